#include "support/line_fixture.h"

namespace bridge::test {

class FixedLayout : public LineFixture {
protected:
    using Parts = std::vector<Bytes>;

    FixedLayout() { set(Setting::RecordLayout, 1); }
    void send(const char* records) { hear(from(Water).plain(hex(records))); }
    static Parts answer(const std::string& records) { return {hex(records + "0F")}; }
};

TEST_F(FixedLayout, EachRecordIsAsTheMeterSentItAndAMissingOneKeepsItsPlace)
{
    send("025A 6E00 0C78 01000000 0C14 34120000 0F AABB");
    EXPECT_EQ(partsOf(1), answer("0C14 34120000 4013 406C 003B 025A 6E00 00FD17"));
}

TEST_F(FixedLayout, TheUniformOneRoundsAndMarksWhatIsAbsentOrDoesNotFit)
{
    set(Setting::RecordLayout, 2);
    send("0212 D304 013B FE 025B 4801 06FD17 010000000001");
    EXPECT_EQ(partsOf(1),
              answer("0613 7C0000000000 4613 000000000080 426C FFFF 043B FEFFFFFF 0259 0080 04FD17 00000080 "
                     "8240FD17 0040 06933C 000000000080 2F"));
    hear(from(Gas).mode5(litres(1)));
    EXPECT_EQ(partsOf(2),
              answer("0613 000000000080 4613 000000000080 426C FFFF 043B 00000080 0259 0080 04FD17 00000080 "
                     "8240FD17 0000 06933C 000000000080 2F"));
}

TEST_F(FixedLayout, EachValueLastsUntilItsOwnTelegramIsTooOldAndTheAgeIsThatOfTheOldest)
{
    set(Setting::InformationField, 2);
    send("4113 01 426C 3F3C");
    advance(100min);
    send("013B 05");
    advance(200min);
    send("0113 02");
    EXPECT_EQ(partsOf(1), answer("0C78 45230100 0275 C800 0113 02 4113 01 426C 3F3C 013B 05 005B 00FD17"));
    advance(1141min);
    EXPECT_EQ(partsOf(1), answer("0C78 45230100 0275 3D05 0113 02 4013 406C 013B 05 005B 00FD17"));
    advance(100min);
    EXPECT_EQ(partsOf(1), answer("0C78 45230100 0275 D904 0113 02 4013 406C 003B 005B 00FD17"));
    advance(200min);
    EXPECT_EQ(ask(reqUd2(1)), Silence);
}

TEST_F(FixedLayout, WhatIsKeptForItsMainValuesIsNotServedInTheMetersOwnLayout)
{
    send("4113 01");
    send("0113 02");
    set(Setting::RecordLayout, 0);
    EXPECT_EQ(partsOf(1), answer("0113 02"));
}

TEST_F(FixedLayout, ValuesThatTheMeterCallsTooOldKeepTheirPlacesEmpty)
{
    send("0177 02 0113 05");
    EXPECT_EQ(partsOf(1), answer("0013 4013 406C 003B 005B 00FD17"));
}

TEST_F(FixedLayout, OnlyTelegramsThatAddAValueAreKept)
{
    for (const char* records : {"0113 01", "0114 01", "013B 01", "0112 70 013B 02"})
        send(records);
    EXPECT_EQ(meter(Water).heard.readings.size(), 1U);
}

TEST_F(FixedLayout, AValueFromBeforeTheKeyWorkedIsDropped)
{
    put(Water, {.key = RightKey});
    send("4113 01");
    hear(from(Water).mode5(hex("0113 02")));
    EXPECT_EQ(partsOf(1), answer("0113 02 4013 406C 003B 005B 00FD17"));
}

TEST_F(FixedLayout, RemovingTheKeyRemovesEveryValueThatItOpened)
{
    put(Water, {.key = RightKey});
    hear(from(Water, 1).mode5(hex("4113 01")));
    hear(from(Water, 2).mode5(hex("0113 02")));
    put(Water, {.key = std::optional<Key>()});
    EXPECT_TRUE(receiver.serving(now).mainValuesOf(meter(Water)).values.empty());
    EXPECT_THAT(toHex(partsOf(1).at(0)), HasSubstr("0DFD3B"));
}

TEST_F(FixedLayout, AMistypedKeyThatIsPutRightCostsNoValue)
{
    put(Water, {.key = RightKey});
    hear(from(Water, 1).mode7(hex("0113 02")));
    hear(from(Water, 2).mode7(hex("4113 01")));
    put(Water, {.key = OtherKey});
    put(Water, {.key = RightKey});
    EXPECT_EQ(partsOf(1), answer("0113 02 4113 01 406C 003B 005B 00FD17"));
    EXPECT_EQ(hear(from(Water, 2).mode7(hex("4113 01"))), meterdb::Outcome::Replay);
}

TEST_F(FixedLayout, APlainTotalThatIsNoLongerSentGivesWayToAForwardOne)
{
    send("0113 01");
    advance(11h);
    send("01933B 02");
    EXPECT_EQ(partsOf(1), answer("0113 01 4013 406C 003B 005B 00FD17"));
    advance(2h);
    send("01933B 03");
    EXPECT_EQ(partsOf(1), answer("01933B 03 4013 406C 003B 005B 00FD17"));
}

TEST_F(FixedLayout, ADueValueWithoutItsDateCountsForTheAge)
{
    set(Setting::InformationField, 2);
    send("4113 01");
    advance(5min);
    send("0113 02");
    EXPECT_EQ(partsOf(1), answer("0C78 45230100 0275 0500 0113 02 4113 01 406C 003B 005B 00FD17"));
}

TEST_F(FixedLayout, ContainerModeGoesFirst)
{
    put(Water, {.container = true});
    send("0113 01");
    EXPECT_THAT(toHex(partsOf(1).at(0)), HasSubstr("0DFD3B"));
}

} // namespace bridge::test
