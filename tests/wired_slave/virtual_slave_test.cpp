#include "support/line_fixture.h"

namespace bridge::test {

class VirtualSlave : public LineFixture {
protected:
    using Parts = std::vector<Bytes>;
    const Bytes ownNumber = hex("0C78 45230100");
};

TEST_F(VirtualSlave, AnswersWithItsOwnAddressAndAccessNumber)
{
    hear(from(Water, 99).plain(litres(7)));
    EXPECT_EQ(ask(hex("10 7B 01 7C 16")),
              hex("68 16 16 68 08 01 72 21436587 7452 05 07 00 00 0000 0413 07000000 0F CA 16"));
    EXPECT_EQ(ask(reqUd2(1)).at(15), 1);
}

TEST_F(VirtualSlave, FallsSilentPastTheAgeLimit)
{
    hear(from(Water).plain(litres(7)));
    advance(1440min);
    EXPECT_EQ(ask(selecting(Water)), Acknowledged);
    advance(1s);
    for (const Bytes& request : {reqUd2(253), reqUd2(1), sndNke(1), sndUd(1, 0x50), selecting(Water)})
        EXPECT_EQ(ask(request), Silence);
    set(Setting::AgeLimit, 0);
    EXPECT_EQ(ask(sndNke(1)), Acknowledged);
}

TEST_F(VirtualSlave, IsSilentWithoutATelegramEvenWithNoAgeLimit)
{
    put(Water);
    set(Setting::AgeLimit, 0);
    EXPECT_EQ(ask(sndNke(1)), Silence);
    EXPECT_EQ(ask(selecting(Water)), Silence);
}

TEST_F(VirtualSlave, GivesTheAgeRssiAndStatusOfTheTelegramServed)
{
    set(Setting::InformationField, 3);
    set(Setting::StatusByte, 1);
    hear(wmbus::Composer{.meter = Water, .status = 0x04}.plain(litres(7)), wmbus::Rssi{-71});
    advance(30min);
    hear(from(Water).telegram(hex("74 01FF0000")), wmbus::Rssi{-100});
    const Bytes answer = ask(reqUd2(1));
    EXPECT_EQ(recordsIn(answer), ownNumber + hex("0275 1E00 01FD71 1D") + litres(7) + hex("0F"));
    EXPECT_EQ(answer.at(16), 0x04);
}

TEST(WiredRssi, StaysInItsRange)
{
    EXPECT_EQ(wired::wiredRssi(std::nullopt), 0);
    EXPECT_EQ(wired::wiredRssi(wmbus::Rssi{-140}), 1);
    EXPECT_EQ(wired::wiredRssi(wmbus::Rssi{-1}), 63);
}

TEST_F(VirtualSlave, SplitsBetweenRecordsAndStartsEachPartWithTheInformationField)
{
    set(Setting::InformationField, 1);
    Bytes first;
    for (std::uint32_t value = 0; value < 38; ++value)
        append(first, litres(value));
    hear(from(Water).plain(first + litres(38) + hex("1F 0102")));
    EXPECT_EQ(partsOf(1), (Parts{ownNumber + first + hex("1F"), ownNumber + litres(38) + hex("0F 0102")}));
}

TEST_F(VirtualSlave, UsesTwoContainersForManufacturerDataThatFitsNoFrame)
{
    const Bytes telegram = from(Water).telegram(hex("78 0F") + Bytes(240, 0x55));
    hear(telegram);
    EXPECT_EQ(partsOf(1),
              (Parts{ownNumber + hex("0DFD3B BF") + Bytes(telegram.begin(), telegram.begin() + 191) + hex("1F"),
                     ownNumber + hex("0DFD3B 3D") + Bytes(61, 0x55) + hex("0F")}));
}

TEST_F(VirtualSlave, SendsTheTelegramAsReceivedInContainerMode)
{
    put(Water, {.key = RightKey});
    set(Setting::WiredMode, 1);
    const Bytes telegram = from(Water).mode5(litres(1));
    hear(telegram);
    EXPECT_EQ(partsOf(1), Parts{ownNumber + hex("0DFD3B 1F") + telegram + hex("0F")});
}

TEST_F(VirtualSlave, PastAddress250AnswersOnlyBySelection)
{
    for (std::uint32_t number = 1; number <= 251; ++number)
        hear(from(meterNumber(number)).plain(litres(number)));
    EXPECT_EQ(ask(selecting(meterNumber(251))), Acknowledged);
    EXPECT_EQ(ask(reqUd2(253)).at(5), 253);
}

} // namespace bridge::test
