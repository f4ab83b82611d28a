#include "base/text.h"
#include "meterdb/meters/meter_name.h"
#include "support/properties.h"
#include "support/receiver_fixture.h"

namespace bridge::test {

using meterdb::Draft;
using meterdb::ExpectedId;
using meterdb::Outcome;

class Installation : public ReceiverFixture {
protected:
    Installation() : ReceiverFixture(3) {}
    Outcome hearFrom(const Address& address) { return hear(from(address).plain(litres(1))); }
    int primaryOf(const Address& address) const { return meter(address).setup.primary.value().value; }

    std::string refusalOf(const meterdb::MeterHandle& meter, const meterdb::MeterEdit& edit)
    {
        return change([&](Draft& draft) { return meterdb::putMeter(draft, meter, edit); });
    }

    std::string warningsOf(const meterdb::Edit& edit)
    {
        std::string all;
        committer.submit(meterdb::Origin::Local, edit,
                         [&](const meterdb::Commit& commit) { all = joined(commit.warnings, "\n"); });
        return all;
    }

    const Address namesake = meterNumber(87654321, 0x08);
};

TEST_F(Installation, AWindowEndsByItselfAndCountsItsMinutesUp)
{
    change([](Draft& draft) { return draft.startInstallation({2min}); });
    advance(61s);
    EXPECT_EQ(receiver.valueOf(Setting::InstallLeft, now), config::SettingValue(1));
    EXPECT_EQ(hearFrom(Water), Outcome::Installed);
    advance(59s);
    EXPECT_EQ(hearFrom(Heat), Outcome::NotInstalled);
    EXPECT_EQ(hearFrom(Water), Outcome::Kept);
}

TEST_F(Installation, AContinuousOneOutlastsAWindow)
{
    set(Setting::InstallContinuous, 1);
    set(Setting::InstallLeft, 1);
    advance(2min);
    EXPECT_EQ(hearFrom(Water), Outcome::Installed);
    set(Setting::InstallLeft, 0);
    EXPECT_EQ(hearFrom(Heat), Outcome::NotInstalled);
}

TEST_F(Installation, FiltersByManufacturerMediumAndRequest)
{
    set(Setting::InstallFilter, config::InstallFilter{Water.manufacturer, 0x07}.packed());
    EXPECT_EQ(hearFrom(Heat), Outcome::FilteredOut);
    EXPECT_EQ(hearFrom({Water.id, {0x1596}, 1, 0x07}), Outcome::FilteredOut);
    set(Setting::InstallMode, 0);
    EXPECT_EQ(hearFrom(Water), Outcome::FilteredOut);
    EXPECT_EQ(hear(wmbus::Composer{.meter = Water, .control = 0x46}.plain(litres(1))), Outcome::Installed);
}

TEST_F(Installation, GivesTheLowestPrimaryAddressThatNobodyElseUses)
{
    set(Setting::PrimaryAddress, 1);
    receiver.noteWiredMeter({2});
    hearFrom(Water);
    hearFrom(Heat);
    change([](Draft& draft) { return meterdb::deleteMeter(draft, Water); });
    hearFrom(Gas);
    EXPECT_EQ(primaryOf(Heat), 4);
    EXPECT_EQ(primaryOf(Gas), 3);
}

TEST_F(Installation, FifoReplacesTheUnlockedMeterHeardLongestAgo)
{
    for (const Address& address : {Water, Heat, Gas, Heat})
        hearFrom(address);
    EXPECT_EQ(hearFrom(meterNumber(4)), Outcome::ListFull);
    set(Setting::Fifo, 1);
    put(Water, {.locked = true});
    hearFrom(meterNumber(4));
    EXPECT_FALSE(isInstalled(Gas));
    put(Water, {.locked = false});
    hearFrom(meterNumber(5));
    EXPECT_FALSE(isInstalled(Water));
    change([](Draft& draft) { return meterdb::lockAllMeters(draft, true); });
    EXPECT_EQ(hearFrom(meterNumber(6)), Outcome::ListFull);
}

TEST_F(Installation, FifoWorksOnlyInContinuousInstallation)
{
    for (const Address& address : {Water, Heat, Gas})
        hearFrom(address);
    set(Setting::Fifo, 1);
    change([](Draft& draft) { return draft.startInstallation({5min}); });
    EXPECT_EQ(hearFrom(meterNumber(4)), Outcome::ListFull);
    EXPECT_THAT(change([](Draft& draft) { return meterdb::putMeter(draft, meterNumber(4), {}); }), HasSubstr("full"));
}

TEST_F(Installation, ASnifferInstallsAndStoresNothing)
{
    hearFrom(Water);
    set(Setting::Hexdump, 3);
    hearFrom(Heat);
    hear(from(Water).plain(litres(2)));
    EXPECT_FALSE(isInstalled(Heat));
    EXPECT_EQ(kept(Water), litres(1));
}

TEST_F(Installation, AnExpectedMeterJoinsAtItsFirstTelegramWithItsKeyAndAddress)
{
    put(ExpectedId{Water.id}, {.key = RightKey, .primary = PrimaryAddress{1}});
    hearFrom(Heat);
    set(Setting::InstallContinuous, 0);
    EXPECT_EQ(hear(from(Water).mode5(litres(3))), Outcome::Installed);
    EXPECT_EQ(kept(Water), litres(3));
    EXPECT_EQ(primaryOf(Water), 1);
    EXPECT_EQ(primaryOf(Heat), 2);
    EXPECT_TRUE(receiver.meters().expected().empty());
}

TEST_F(Installation, AnEntryGoesToTheDeviceThatItsKeyOpens)
{
    put(ExpectedId{Water.id}, {.key = RightKey, .primary = PrimaryAddress{17}, .name = "Flat 17"});
    set(Setting::InstallContinuous, 0);
    hearFrom(namesake);
    EXPECT_EQ(primaryOf(namesake), 17);
    EXPECT_EQ(hear(from(Water).linkEncrypted(wmbus::fullFrame(litres(5)))), Outcome::Installed);
    EXPECT_FALSE(isInstalled(namesake));
    EXPECT_EQ(meter(Water).setup, (meterdb::MeterSetup{.key = RightKey,
                                                       .primary = PrimaryAddress{17},
                                                       .name = "Flat 17",
                                                       .isConfirmed = true,
                                                       .slot = {1},
                                                       .hasGivenPrimary = true}));
    EXPECT_EQ(kept(Water), litres(5));
    EXPECT_EQ(hear(from(namesake).mode5(litres(6))), Outcome::NotInstalled) << "it is the meter's for good";
}

TEST_F(Installation, AlsoIfThatDeviceIsInstalledAlreadyOrTheKeyCameLater)
{
    hearFrom(namesake);
    put(namesake, {.key = RightKey, .name = "Flat 17", .keyIsFor = ExpectedId{Water.id}});
    hearFrom(Water);
    hear(from(Water).mode7(litres(5)));
    EXPECT_EQ(meter(Water).setup.name, "Flat 17");
    EXPECT_EQ(primaryOf(Water), 1);
    EXPECT_EQ(receiver.listener().outcomes()[Outcome::EntryTakenOver], 1U);
}

TEST_F(Installation, AnEntryWithAFullAddressOrAnotherMakerIsNotTakenOver)
{
    put(namesake);
    put(namesake, {.key = RightKey, .keyIsFor = ExpectedId{Water.id}});
    put(ExpectedId{Heat.id, Heat.manufacturer}, {.key = RightKey});
    set(Setting::InstallContinuous, 0);
    hearFrom(Heat);
    EXPECT_EQ(hear(from(Water).mode5(litres(5))), Outcome::NotInstalled);
    EXPECT_EQ(hear(from({Heat.id, {0x1596}, 1, 4}).mode5(litres(5))), Outcome::NotInstalled);
}

TEST_F(Installation, ANamedMeterTakesNoEntryButOneThatWasOnlyAddedInFullDoes)
{
    put(ExpectedId{Water.id}, {.key = RightKey, .primary = PrimaryAddress{17}});
    hearFrom(namesake);
    put(Water, {.key = RightKey, .name = "Another flat"});
    hear(from(Water).mode5(litres(5)));
    EXPECT_EQ(primaryOf(namesake), 17);
    put(Water, {.name = ""});
    hear(from(Water).mode5(litres(5)));
    EXPECT_EQ(primaryOf(Water), 17);
}

TEST_F(Installation, ADeviceThatTheKeyHasFailedOnMustPassTwiceToTakeTheEntry)
{
    put(ExpectedId{Water.id}, {.key = RightKey});
    hearFrom(namesake);
    hear(from(Water, 1, OtherKey).mode5(litres(1)));
    hear(from(Water).mode5(litres(666)));
    EXPECT_TRUE(meter(namesake).setup.key);
    EXPECT_EQ(kept(Water), Bytes());
    hear(from(Water).mode5(litres(2)));
    EXPECT_TRUE(meter(Water).setup.key);
}

TEST_F(Installation, OnlyAMeterSendingDataIsInstalled)
{
    put(ExpectedId{Water.id});
    for (const Byte control : Bytes{0xC4, 0x47, 0x53, 0x40, 0x00})
        for (const Address& sender : {Water, Heat})
            EXPECT_EQ(hear(wmbus::Composer{.meter = sender, .control = control}.plain(litres(1))), Outcome::NoMeter);
    EXPECT_EQ(receiver.meters().size(), 0U);
}

TEST_F(Installation, FifoSparesMetersWithAKeyOrANameAndCountsTheOthers)
{
    set(Setting::Fifo, 1);
    put(Water, {.key = RightKey});
    put(Heat, {.name = "Flat 2"});
    hearFrom(Gas);
    const auto hearing = receiver.hear({from(meterNumber(4)).plain(litres(1))}, {now});
    EXPECT_EQ(hearing.displaced, std::pair(Gas, Outcome::ReplacedByFifo));
    EXPECT_EQ(receiver.listener().outcomes()[Outcome::ReplacedByFifo], 1U);
    put(meterNumber(4), {.name = "Flat 4"});
    EXPECT_EQ(hearFrom(Gas), Outcome::ListFull);
}

TEST_F(Installation, AWireIdIsOneMetersAlone)
{
    put(ExpectedId{{0xABCD}}, {.wireId = Water.id});
    EXPECT_THAT(refusalOf(ExpectedId{{0xABCE}}, {.wireId = Water.id}), HasSubstr("0000ABCD has the id 87654321"));
    EXPECT_THAT(refusalOf(Heat, {.wireId = Water.id}), HasSubstr("already"));
    EXPECT_THAT(refusalOf(Water, {}), HasSubstr("already"));
    EXPECT_THAT(refusalOf(ExpectedId{Water.id}, {}), HasSubstr("already"));
    EXPECT_THAT(refusalOf(Heat, {.wireId = MeterId{0x12345}}), HasSubstr("receiver's own"));
    EXPECT_EQ(hearFrom(Water), Outcome::IdInUse);

    put(Water, {.wireId = Gas.id});
    EXPECT_THAT(refusalOf(Water, {.wireId = std::optional<MeterId>()}), HasSubstr("already"));
    put(ExpectedId{Heat.id});
    EXPECT_THAT(refusalOf(Water, {.wireId = Heat.id}), HasSubstr("already"));
}

TEST_F(Installation, AWireIdIsNotGivenTwiceInOneChange)
{
    EXPECT_THAT(change([](Draft& draft) {
                    return meterdb::putMeter(draft, ExpectedId{{0xABCD}}, {.wireId = Gas.id}).and_then([&] {
                        return meterdb::putMeter(draft, Water, {.wireId = Gas.id});
                    });
                }),
                HasSubstr("already"));
}

TEST_F(Installation, WhoeverMakesSlavesShareAPrimaryAddressIsTold)
{
    const auto giving = [](const meterdb::MeterHandle& meter, Byte primary) {
        return [=](Draft& draft) { return meterdb::putMeter(draft, meter, {.primary = PrimaryAddress{primary}}); };
    };
    receiver.noteWiredMeter({7});
    EXPECT_EQ(warningsOf(giving(ExpectedId{Gas.id}, 5)), "");
    EXPECT_THAT(warningsOf(giving(Water, 5)), HasSubstr("87654321.TST.05.07 and 11000003 share the primary address 5"));
    EXPECT_THAT(warningsOf(giving(Water, 7)), HasSubstr("a wired meter and 87654321"));
    EXPECT_THAT(warningsOf([](Draft& draft) { return draft.set(Setting::PrimaryAddress, 5); }),
                HasSubstr("the receiver and 11000003"));
}

TEST_F(Installation, ASuccessorTakesNameAndPrimaryAddressButNeitherKeyNorWireId)
{
    put(Water, {.key = OtherKey, .primary = PrimaryAddress{9}, .wireId = Gas.id, .locked = true, .name = "Flat 9"});
    hearFrom(Heat);
    put(meterNumber(4), {.name = "Flat 4"});
    const std::vector<meterdb::FormerEntry> before{{Water, meter(Water).setup}, {Heat, meter(Heat).setup}};
    EXPECT_THAT(change([](Draft& draft) { return meterdb::replaceMeter(draft, Water, meterNumber(4), {}); }),
                HasSubstr("Flat 4"));
    EXPECT_THAT(change([](Draft& draft) { return meterdb::replaceMeter(draft, Water, Water, {}); }),
                HasSubstr("itself"));
    EXPECT_EQ(change([](Draft& draft) { return meterdb::replaceMeter(draft, Water, Heat, {}); }), "");
    EXPECT_FALSE(isInstalled(Water));
    EXPECT_EQ(meter(Heat).setup, (meterdb::MeterSetup{.primary = PrimaryAddress{9},
                                                      .locked = true,
                                                      .name = "Flat 9",
                                                      .slot = {1},
                                                      .predecessor = Water.id,
                                                      .beforeExchange = before,
                                                      .hasGivenPrimary = true}));
    EXPECT_EQ(kept(Heat), litres(1));
}

TEST_F(Installation, AnAmbiguousNameListsItsCandidates)
{
    hearFrom(Water);
    hearFrom(meterNumber(87654321, 0x06));
    const auto resolve = [&](const char* text) {
        return resolveMeter(text, meterdb::parseMeterName(text), receiver.meters());
    };
    EXPECT_THAT(resolve("87654321").error(), HasSubstr("87654321.TST.05.06, 87654321.TST.05.07"));
    EXPECT_EQ(resolve("87654321.TST.05.07").value(), meterdb::MeterHandle(Water));
    EXPECT_THAT(resolve("87654321.ABC").error(), HasSubstr("no meter"));
}

RC_GTEST_PROP(PatternIndex, FindsWhatAScanWould, ())
{
    const auto anyAddress = [] { return Address::unpack(littleEndian(anyBytes(8, 8)) & 0x0000013100010001); };
    meterdb::MeterList list;
    std::set<Address> listed;
    for (int step = *rc::gen::inRange(0, 150); step > 0; --step) {
        if (const Address address = anyAddress(); listed.erase(address) != 0)
            list.erase(address);
        else
            listed.insert(list.put(address, {}).address);
    }
    const AddressPattern pattern{anyAddress().packed(), (littleEndian(anyBytes(8, 8)) & 0x1111111111111111) * 15};
    std::set<Address> found;
    list.forEachOnWire(pattern, std::nullopt,
                       [&](const meterdb::Meter& meter) { return found.insert(meter.address).second; });
    std::erase_if(listed, [&](const Address& address) { return !pattern.matches(address); });
    RC_ASSERT(found == listed);
}

} // namespace bridge::test
