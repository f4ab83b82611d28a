#include "support/receiver_fixture.h"

namespace bridge::test {

class Slips : public ReceiverFixture {
protected:
    using Draft = meterdb::Draft;
    using ExpectedId = meterdb::ExpectedId;

    Slips()
    {
        put(Water, {.key = RightKey, .name = "Flat 1"});
        hear(from(Water).mode5(litres(1)));
    }

    std::string setKey(const meterdb::MeterHandle& holder, const Key& key,
                       meterdb::Origin origin = meterdb::Origin::Local)
    {
        return changeUnconfirmed([&](Draft& draft) { return meterdb::putMeter(draft, holder, {.key = key}); }, origin);
    }

    std::string putUnconfirmed(const meterdb::MeterHandle& meter, const meterdb::MeterEdit& edit)
    {
        return changeUnconfirmed([&](Draft& draft) { return meterdb::putMeter(draft, meter, edit); });
    }

    std::string replace(const meterdb::MeterHandle& old, const meterdb::MeterHandle& successor,
                        const meterdb::MeterEdit& edit = {})
    {
        return changeUnconfirmed([&](Draft& draft) { return replaceMeter(draft, old, successor, edit); });
    }

    std::string putRight(const meterdb::MeterHandle& mistyped, const meterdb::MeterHandle& right)
    {
        return changeUnconfirmed([&](Draft& draft) { return correctId(draft, mistyped, right, {}); });
    }
};

TEST_F(Slips, AWorkingKeyIsReplacedOnlyWithConsentOrByTheWire)
{
    EXPECT_EQ(setKey(Water, OtherKey),
              "this would replace the key that opens meter 87654321.TST.05.07 by one that does not");
    EXPECT_EQ(meter(Water).setup.key, RightKey);
    EXPECT_EQ(setKey(Water, OtherKey, meterdb::Origin::Wire), "");
    EXPECT_EQ(setKey(Water, RightKey), "");
}

TEST_F(Slips, AFullAddressWithAnotherKeyLeavesAnEntryItsNameAndKey)
{
    put(meterdb::ExpectedId{Gas.id}, {.key = RightKey, .name = "Flat 2"});
    const Address other = meterNumber(11000003, 0x07);
    EXPECT_EQ(setKey(other, OtherKey, meterdb::Origin::Wire), "");
    hear(from(Gas).mode5(litres(1)));
    EXPECT_EQ(meter(other).setup.name + "|" + meter(Gas).setup.name, "|Flat 2");
}

TEST_F(Slips, AMeterThatHasANewKeyTakesItWithoutAQuestion)
{
    hear(from(Water, 2, OtherKey).mode5(litres(2)));
    EXPECT_EQ(setKey(Water, OtherKey), "");
    EXPECT_EQ(kept(Water), litres(2));
}

TEST_F(Slips, AnAdaptersKeyIsGuardedThoughNoMeterNamesIt)
{
    const Address adapter = meterNumber(555, 0x37);
    const Bytes longHeader = hex("72") + onWire(Heat) + hex("01 00 0000") + litres(7);
    for (const meterdb::MeterHandle& holder : {meterdb::MeterHandle(ExpectedId{adapter.id}), {adapter}}) {
        put(holder, {.key = RightKey});
        hear(from(adapter).linkEncrypted(longHeader));
        EXPECT_THAT(setKey(holder, OtherKey), HasSubstr("opens meter " + Heat.text()));
    }
}

TEST_F(Slips, TheGlobalKeyAndTheDaysAreGuardedToo)
{
    set(Setting::GlobalKey, RightKey);
    hear(from(Heat).mode5(litres(1)));
    EXPECT_THAT(changeUnconfirmed([](Draft& draft) { return draft.set(Setting::GlobalKey, Key::random()); }),
                HasSubstr("global key that opens meter " + Heat.text()));
    EXPECT_THAT(changeUnconfirmed([](Draft& draft) { return draft.set(Setting::HistoryDays, 76); }),
                HasSubstr("older than 76 days"));
    EXPECT_EQ(changeUnconfirmed([](Draft& draft) { return draft.set(Setting::HistoryDays, 800); }), "");
}

TEST_F(Slips, AnotherFlatsMeterIsNoSuccessorByAnyOfItsNames)
{
    const auto replaceBy = [&](const meterdb::MeterHandle& successor) {
        return change([&](Draft& draft) { return meterdb::replaceMeter(draft, Water, successor, {}); });
    };
    put(ExpectedId{Heat.id}, {.key = RightKey, .name = "Flat 2"});
    EXPECT_THAT(replaceBy(ExpectedId{Heat.id}), HasSubstr("'Flat 2'"));
    EXPECT_THAT(replaceBy(Heat), HasSubstr("'Flat 2'"));
    hear(from(meterNumber(87654322, 0x08), 1, OtherKey).mode5(litres(1)));
    EXPECT_THAT(replaceBy(Heat), HasSubstr("'Flat 2'"));
}

TEST_F(Slips, AFullAddressWithAWrongVersionDoesNotUseUpAnEntry)
{
    set(Setting::InstallContinuous, 0);
    for (const auto& [real, key] : {std::pair(Heat, std::optional(RightKey)), {Gas, std::nullopt}}) {
        const Address guessed{real.id, real.manufacturer, 0x77, real.medium};
        const Address twin{real.id, real.manufacturer, real.version, 0x0A};
        const auto send = [key = key](const Address& sender) {
            return key ? from(sender).mode5(litres(1)) : from(sender).plain(litres(1));
        };
        put(ExpectedId{real.id}, {.key = key, .name = "Flat 2"});
        put(guessed, {.primary = PrimaryAddress{real.medium}});
        hear(send(twin));
        EXPECT_FALSE(isInstalled(twin));
        EXPECT_EQ(hear(send(real)), meterdb::Outcome::Installed);
        EXPECT_EQ(meter(real).setup.name, "Flat 2");
        EXPECT_EQ(meter(real).setup.primary, PrimaryAddress{real.medium});
        EXPECT_FALSE(meter(real).setup.standsInFor);
        EXPECT_EQ(hear(send(guessed)), meterdb::Outcome::NotInstalled);
        EXPECT_FALSE(isInstalled(guessed));
    }
}

TEST_F(Slips, AWrongMediumOrMakerGivesAnEntryUpAfterADayToTheDeviceThatItsKeyOpens)
{
    for (const auto& [real, guessed] :
         {std::pair(Heat, Address{Heat.id, Heat.manufacturer, Heat.version, 0x0A}),
          {Gas, Address{Gas.id, Address::parse("00000001.XYZ.01.07")->manufacturer, Gas.version, Gas.medium}}}) {
        put(ExpectedId{real.id}, {.key = RightKey, .name = "Flat 2"});
        EXPECT_EQ(setKey(guessed, RightKey, meterdb::Origin::Wire), "");
        hear(from(real, 1).mode5(litres(1)));
        advance(23h);
        hear(from(real, 2).mode5(litres(2)));
        EXPECT_FALSE(isInstalled(real));
        advance(1h);
        hear(from(real, 3).mode5(litres(3)));
        EXPECT_EQ(meter(real).setup.name, "Flat 2");
        EXPECT_EQ(kept(real), litres(3));
        EXPECT_FALSE(isInstalled(guessed));
    }
}

TEST_F(Slips, AMeterInUseIsASuccessorOnlyWithConsentOrItsKey)
{
    put(Heat, {.key = RightKey});
    put(Gas);
    EXPECT_THAT(replace(Water, Heat), HasSubstr("this would move meter " + Heat.text()));
    EXPECT_THAT(replace(Gas, Water), HasSubstr("as 'Flat 1'"));
    EXPECT_EQ(replace(Water, Heat, {.key = RightKey}), "");
    const ExpectedId spare{{0x77}};
    put(spare, {.key = OtherKey});
    EXPECT_EQ(replace(Heat, spare), "");
}

TEST_F(Slips, AStandInWithAKeyOfItsOwnKeepsTheEntryOnlyIfThatIsSaid)
{
    const Key own = Key::random();
    const Address other = meterNumber(87654322, 0x08);
    put(ExpectedId{Heat.id}, {.key = RightKey, .primary = PrimaryAddress{7}, .name = "Flat 2"});
    hear(from(other, 1, own).mode5(litres(9)));
    EXPECT_THAT(setKey(other, own), HasSubstr("only stands in for 'Flat 2'"));
    EXPECT_THAT(setKey(other, own, meterdb::Origin::Wire), HasSubstr("only stands in for 'Flat 2'"));
    put(other, {.key = own, .name = "Shop"});
    hear(from(Heat).mode5(litres(1)));
    EXPECT_EQ(meter(Heat).setup, (meterdb::MeterSetup{.key = RightKey,
                                                      .primary = PrimaryAddress{7},
                                                      .name = "Flat 2",
                                                      .isConfirmed = true,
                                                      .slot = {2},
                                                      .hasGivenPrimary = true}));
    EXPECT_EQ(meter(other).setup,
              (meterdb::MeterSetup{
                  .key = own, .primary = PrimaryAddress{2}, .name = "Shop", .isConfirmed = true, .slot = {3}}));
    EXPECT_EQ(kept(other), litres(9));
}

TEST_F(Slips, AMeterThatSomeoneHasSetUpIsInUseAndOneThatWasPickedUpIsNot)
{
    const Address withoutPrimary = meterNumber(7);
    const Address pickedUp = meterNumber(8);
    put(ExpectedId{Heat.id}, {.name = "Flat 1"});
    put(ExpectedId{Gas.id}, {.primary = PrimaryAddress{9}});
    put(withoutPrimary, {.key = RightKey, .primary = std::optional<PrimaryAddress>()});
    for (const Address& one : {Heat, Gas, withoutPrimary, pickedUp})
        hear(from(one).plain(litres(1)));
    for (const Address& one : {Heat, Gas, withoutPrimary})
        EXPECT_THAT(replace(Water, one), HasSubstr("this would move meter " + one.text()));
    EXPECT_EQ(replace(Water, pickedUp), "");
    put(meterNumber(9), {.key = OtherKey, .name = "Flat 1"});
    EXPECT_EQ(replace(pickedUp, meterNumber(9)), "") << "it was entered beforehand";
}

TEST_F(Slips, ACorrectedIdKeepsAllThatWasSet)
{
    const ExpectedId mistyped{{0x77}};
    const Address adapter = meterNumber(555, 0x37);
    put(mistyped, {.key = OtherKey, .adapter = adapter, .wireId = MeterId{0x4711}});
    EXPECT_THAT(putRight(Water, Gas), HasSubstr("has given readings"));
    EXPECT_EQ(putRight(mistyped, Gas), "");
    EXPECT_EQ(meter(Gas).setup.key, OtherKey);
    EXPECT_EQ(meter(Gas).setup.adapter, adapter);
    EXPECT_EQ(meter(Gas).setup.wireId, MeterId{0x4711});
    EXPECT_FALSE(meter(Gas).setup.predecessor);
}

TEST_F(Slips, ACorrectedIdKeepsItsOwnKey)
{
    const ExpectedId mistyped{{0x77}};
    const ExpectedId right{{0x78}};
    put(mistyped, {.key = OtherKey, .name = "Flat 9"});
    put(right, {.key = RightKey});
    EXPECT_EQ(putRight(mistyped, right), "");
    EXPECT_EQ(receiver.meters().expected().at(right).key, RightKey);
}

TEST_F(Slips, AStandInIsGuardedByItsMakerAndAgainstANameAlone)
{
    const Address other = meterNumber(87654322, 0x08);
    const ExpectedId byMaker{other.id, other.manufacturer};
    put(ExpectedId{Heat.id}, {.key = RightKey, .name = "Flat 2"});
    hear(from(other, 1, OtherKey).mode5(litres(9)));
    EXPECT_THAT(putUnconfirmed(other, {.key = OtherKey, .keyIsFor = byMaker}), HasSubstr("only stands in"));
    EXPECT_THAT(putUnconfirmed(other, {.name = "Shop"}), HasSubstr("rename the entry 'Flat 2'"));
    EXPECT_EQ(putUnconfirmed(other, {.name = "Flat 3", .keyIsFor = ExpectedId{Heat.id}}), "");
    EXPECT_EQ(putUnconfirmed(other, {.key = OtherKey, .name = "Shop", .keyIsFor = byMaker}), "");
    hear(from(Heat).mode5(litres(1)));
    EXPECT_EQ(meter(other).setup.name + "|" + meter(Heat).setup.name, "Shop|Flat 3");
}

TEST_F(Slips, AKeyUnderTheNameThatAnotherDeviceOfThatIdHoldsIsInDoubt)
{
    put(ExpectedId{Heat.id}, {.name = "Flat 2"});
    hear(from(meterNumber(87654322, 0x08)).plain(litres(9)));
    for (const auto& [name, doubts] : {std::pair("", 1U), {"Flat 2", 1U}, {"Flat 3", 0U}}) {
        Draft draft(receiver, now);
        ASSERT_TRUE(putMeter(draft, Heat, {.key = RightKey, .name = name}));
        EXPECT_EQ(draft.list().keysApartFromNames().size(), doubts) << name;
    }
}

TEST_F(Slips, ACopyOfTheLastMinuteDoesNotMoveTheTotalBack)
{
    const auto telegram = [](std::uint32_t number) { return from(Water, number).mode5(litres(number)); };
    for (std::uint32_t number = 2; number <= 30; ++number)
        hear(telegram(number));
    EXPECT_EQ(hear(telegram(2)), meterdb::Outcome::LateCopy);
    EXPECT_EQ(kept(Water), litres(30));
    EXPECT_EQ(hear(from(Water, 3).mode5(litres(31))), meterdb::Outcome::Kept); // a meter that counts anew
    advance(61s);
    hear(telegram(40));
    EXPECT_EQ(hear(telegram(29)), meterdb::Outcome::Kept);
}

TEST_F(Slips, AGarbledTelegramDoesNotEndTheGuard)
{
    advance(2h);
    hear(from(Water, 2, Key::random()).mode5(litres(2)));
    EXPECT_THAT(setKey(Water, OtherKey), HasSubstr("this would replace the key"));
}

TEST_F(Slips, AnEntryGoesToNoDeviceThatOnlyTheGlobalKeyOpens)
{
    set(Setting::GlobalKey, OtherKey);
    put(ExpectedId{Heat.id}, {.key = RightKey, .name = "Flat 9"});
    hear(from(Heat, 1, OtherKey).mode5(litres(1)));
    EXPECT_EQ(meter(Heat).setup.name, "");
    put(meterNumber(87654322, 0x08), {.key = Key::random(), .name = "Shop"});
    EXPECT_EQ(receiver.meters().expected().at({Heat.id}).name, "Flat 9");
}

} // namespace bridge::test
