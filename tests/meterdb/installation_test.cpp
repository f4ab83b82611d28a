#include "meterdb/meter_name.h"
#include "support/properties.h"
#include "support/receiver_fixture.h"

namespace bridge::test {

using meterdb::Draft;
using meterdb::Outcome;

class Installation : public ReceiverFixture {
protected:
    Installation() : ReceiverFixture(3) {}
    Outcome hearFrom(const Address& address) { return hear(from(address).plain(litres(1))); }
    int primaryOf(const Address& address) const { return meter(address).setup.primary.value().value; }
};

TEST_F(Installation, AWindowEndsByItselfAndCountsItsMinutesUp)
{
    change([](Draft& draft) { return draft.startInstallation(2min); });
    advance(61s);
    EXPECT_EQ(receiver.valueOf(Setting::InstallLeft, now), config::SettingValue(1));
    EXPECT_EQ(hearFrom(Water), Outcome::Installed);
    advance(59s);
    EXPECT_EQ(hearFrom(Heat), Outcome::NotInstalled);
    EXPECT_EQ(hearFrom(Water), Outcome::Kept);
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
    change([](Draft& draft) { return draft.deleteMeter(Water); });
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
    change([](Draft& draft) { return draft.lockAllMeters(true); });
    EXPECT_EQ(hearFrom(meterNumber(6)), Outcome::ListFull);
}

TEST_F(Installation, FifoWorksOnlyInContinuousInstallation)
{
    for (const Address& address : {Water, Heat, Gas})
        hearFrom(address);
    set(Setting::Fifo, 1);
    change([](Draft& draft) { return draft.startInstallation(5min); });
    EXPECT_EQ(hearFrom(meterNumber(4)), Outcome::ListFull);
    EXPECT_THAT(change([](Draft& draft) { return draft.putMeter(meterNumber(4), {}); }), HasSubstr("full"));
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
    change([](Draft& draft) { return draft.putExpected({Water.id}, {.key = RightKey, .primary = PrimaryAddress{1}}); });
    hearFrom(Heat);
    set(Setting::InstallContinuous, 0);
    EXPECT_EQ(hear(from(Water).mode5(litres(3))), Outcome::Installed);
    EXPECT_EQ(kept(Water), litres(3));
    EXPECT_EQ(primaryOf(Water), 1);
    EXPECT_EQ(primaryOf(Heat), 2);
    EXPECT_TRUE(receiver.meters().expected().empty());
}

TEST_F(Installation, AnAmbiguousNameListsItsCandidates)
{
    hearFrom(Water);
    hearFrom(meterNumber(87654321, 0x06));
    EXPECT_THAT(resolveMeter("87654321", receiver.meters()).error(),
                HasSubstr("87654321.TST.05.06, 87654321.TST.05.07"));
    EXPECT_EQ(resolveMeter("87654321.TST.05.07", receiver.meters()).value(), meterdb::MeterHandle(Water));
    EXPECT_THAT(resolveMeter("87654321.ABC", receiver.meters()).error(), HasSubstr("no meter"));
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
