#include "meterdb/change/config_entries.h"
#include "meterdb/change/restoring.h"
#include "meterdb/change/salvaging.h"
#include "meterdb/meters/meter_name.h"
#include "meterdb/store/backup.h"
#include "support/store_fixture.h"

namespace bridge::test {

class Restoring : public StoreFixture {
protected:
    using Draft = meterdb::Draft;
    using ExpectedId = meterdb::ExpectedId;

    Restoring()
    {
        put(Water, {.key = RightKey, .name = "Flat 1"});
        hear(from(Water).mode5(litres(1)));
    }

    void salvage(const meterdb::Setup& setup)
    {
        ASSERT_EQ(change([&](Draft& draft) { return meterdb::salvage(draft, setup); }), "");
    }

    void restore(const meterdb::Snapshot& backup)
    {
        ASSERT_EQ(change([&](Draft& draft) { return meterdb::restore(draft, backup, {now}); }), "");
    }

    static meterdb::Snapshot withoutSlots(meterdb::Snapshot backup)
    {
        backup.setup.highestSlot = {};
        for (auto& [address, stored] : backup.setup.meters)
            stored.setup.slot = {};
        return backup;
    }
};

TEST_F(Restoring, ASalvageAddsTheConnectionsThatAreLacking)
{
    using Kind = config::Connection::Kind;
    meterdb::Setup file = receiver.wholeSetup();
    file.configuration->connections = {
        {Kind::Radio, "a"}, {Kind::Radio, "b"}, {Kind::Master, "c"}, {Kind::Broker, "d"}};
    change([](Draft& draft) {
        draft.configuration().connections = {{Kind::Radio, "a"}, {Kind::Master, "e"}};
        return Result<>();
    });
    salvage(file);
    EXPECT_EQ(receiver.configuration().connections,
              (std::vector<config::Connection>{
                  {Kind::Radio, "a"}, {Kind::Master, "e"}, {Kind::Radio, "b"}, {Kind::Broker, "d"}}));
}

TEST_F(Restoring, ABackupWithoutSlotsGetsThoseThatThisUnitGave)
{
    hear(from(Gas).plain(litres(1)));
    const meterdb::Snapshot backup = withoutSlots(receiver.snapshot());
    change([](Draft& draft) { return meterdb::deleteMeter(draft, Gas); });
    restore(backup);
    EXPECT_EQ(meter(Gas).setup.slot.number, 2U);

    put(Heat, {.slot = meterdb::Slot{7}});
    put(Water, {.slot = meterdb::Slot{5}});
    change([](Draft& draft) { return meterdb::deleteMeter(draft, Gas); });
    restore(backup);
    EXPECT_EQ(meter(Water).setup.slot.number, 5U);
    EXPECT_EQ(meter(Gas).setup.slot.number, 8U);
}

TEST_F(Restoring, ABackupWithoutSlotsIsNumberedAsAnUpgradeAfterTheListWasMadeAnew)
{
    put(Gas);
    const meterdb::Snapshot backup = withoutSlots(receiver.snapshot());
    change([](Draft& draft) { return draft.startInstallation({.deletesAllMeters = true}); });
    put(Gas);
    put(Water);
    restore(backup);
    EXPECT_EQ(meter(Water).setup.slot.number, 1U);
}

TEST_F(Restoring, ABackupHoldsWhatAnUndoNeeds)
{
    const ExpectedId unheard{{0x77}, Water.manufacturer};
    const meterdb::ExchangeFacts facts{std::chrono::year(2030) / 2 / 5, wmbus::Decimal{25, -1}, wmbus::Decimal()};
    put(Gas);
    change([&](Draft& draft) { return replaceMeter(draft, Water, unheard, {}, facts); });
    change([&](Draft& draft) { return replaceMeter(draft, unheard, Gas, {}); });
    ASSERT_EQ(meter(Gas).setup.beforeExchange.size(), 2U);
    meterdb::Snapshot whole = receiver.snapshot();
    whole.clock = meterdb::SavedClock{{now}};
    const auto read = meterdb::fromBackup(meterdb::toBackup(whole).value());
    EXPECT_EQ(read.value().snapshot.setup.meters.at(Gas).setup, meter(Gas).setup);
}

TEST_F(Restoring, ASalvageUndoesNoExchangeAndEndsAStandIn)
{
    put(Gas);
    const meterdb::Setup file = receiver.wholeSetup();
    change([](Draft& draft) { return replaceMeter(draft, Gas, Heat, {}); });
    change([](Draft& draft) { return deleteMeter(draft, Water); });
    put(ExpectedId{Water.id}, {.key = RightKey, .primary = PrimaryAddress{5}, .name = "Flat 1"});
    const Address neighbour = meterNumber(87654321, 0x08);
    hear(from(neighbour).plain(litres(9)));
    salvage(file);
    EXPECT_FALSE(isInstalled(Gas) || isInstalled(neighbour));
    EXPECT_EQ(meter(Heat).setup.slot.number, 2U);
    EXPECT_EQ(meter(Water).setup.primary, PrimaryAddress{5});
}

TEST_F(Restoring, ASalvageTakesNoMeterForExchangedThatWasNot)
{
    put(Gas, {.name = "Flat 1"});
    put(Heat, {.name = "Flat 2"});
    const meterdb::Setup file = receiver.wholeSetup();
    change([](Draft& draft) {
        draft.factoryReset();
        return Result<>();
    });
    put(Heat, {.name = "Flat 2"});
    put(Gas, {.name = "Flat 1"});
    change([](Draft& draft) { return replaceMeter(draft, Heat, meterNumber(7), {}); });
    put(Heat);
    salvage(file);
    EXPECT_EQ(meter(Water).setup.key, RightKey);
    EXPECT_EQ(meter(Heat).setup.name, "");
}

TEST_F(Restoring, AFormerStandInGetsNoEntryBack)
{
    const Address neighbour = meterNumber(87654322, 0x08);
    put(ExpectedId{Heat.id}, {.key = RightKey, .name = "Flat 2"});
    put(neighbour, {.keyIsFor = ExpectedId{Heat.id}}); // a row of an export without keys
    const meterdb::Setup file = receiver.wholeSetup();
    hear(from(Heat).mode5(litres(1)));
    hear(from(neighbour).plain(litres(9)));
    salvage(file);
    EXPECT_EQ(meter(Heat).setup.name, "Flat 2");
    EXPECT_EQ(meter(neighbour).setup.name, "");
}

TEST_F(Restoring, ASalvageKeepsTheDaysAndTheIdentityOfAUnitInUse)
{
    meterdb::Setup other{meterdb::Configuration{config::Settings({0x99}, OtherKey)}};
    other.configuration->settings.set(Setting::HistoryDays, 10);
    other.configuration->settings.set(Setting::AgeLimit, 10);
    other.meters[Gas] = {};
    salvage(other);
    EXPECT_EQ(receiver.settings().number(Setting::HistoryDays), 760);
    EXPECT_EQ(receiver.settings().number(Setting::AgeLimit), 10);
    EXPECT_EQ(receiver.settings().digits(Setting::SecondaryAddress).text(), "00012345");
}

TEST_F(Restoring, ASalvageLeavesNoEntryOutOfReach)
{
    put(ExpectedId{Heat.id}, {.name = "Flat 2"});
    meterdb::Setup file;
    file.meters[Heat] = {{.key = RightKey}};
    file.expected[{Water.id}] = {.key = OtherKey, .name = "Flat 9"};
    salvage(file);
    EXPECT_EQ(meter(Heat).setup.name, "Flat 2");
    EXPECT_EQ(meter(Heat).setup.key, RightKey);
    EXPECT_EQ(meter(Water).setup.name, "Flat 1");
    ASSERT_EQ(receiver.meters().expected().size(), 1U);
    for (const meterdb::MeterHandle& listed : receiver.meters().handles())
        EXPECT_EQ(resolveMeter(meterdb::textOf(listed), listed, receiver.meters()), listed);
}

TEST_F(Restoring, AConfigEntryThatWasEditedAfterARestoreApplies)
{
    const CalendarTime restoredAt{1000s};
    const auto startAfterRestore = [&](Setting setting, std::int64_t value, CalendarTime editedAt) {
        change([&](Draft& draft) {
            meterdb::outrankConfigFile(draft, restoredAt);
            return Result<>();
        });
        change([&](Draft& draft) { return meterdb::adoptConfigFile(draft, {{setting, value}}, editedAt); });
        return receiver.settings().number(setting);
    };
    EXPECT_EQ(startAfterRestore(Setting::AgeLimit, 5, restoredAt - 1s), 1440);
    EXPECT_EQ(startAfterRestore(Setting::AgeLimit, 6, restoredAt), 6);
    EXPECT_EQ(startAfterRestore(Setting::HistoryDays, 900, restoredAt + 1s), 900);
}

TEST_F(Restoring, AfterAFactoryResetTheConfigFileAppliesWhereNothingWasSetSince)
{
    const auto start = [&] {
        change([](Draft& draft) {
            return meterdb::adoptConfigFile(
                draft, {{Setting::AgeLimit, 5}, {Setting::HistoryDays, 900}, {Setting::GlobalKey, RightKey}},
                CalendarTime{1000s});
        });
        return receiver.settings().number(Setting::AgeLimit);
    };
    const auto reset = [&] {
        change([](Draft& draft) {
            draft.factoryReset();
            return Result<>();
        });
    };
    const meterdb::Snapshot backup = receiver.snapshot();
    start();
    reset();
    set(Setting::HistoryDays, 1000);
    EXPECT_EQ(start(), 5);
    EXPECT_EQ(receiver.settings().globalKey(), RightKey);
    EXPECT_EQ(receiver.settings().number(Setting::HistoryDays), 1000);
    set(Setting::AgeLimit, 1440);
    EXPECT_EQ(start(), 1440);
    reset();
    restore(backup);
    EXPECT_EQ(start(), 1440);
    reset();
    salvage(backup.setup);
    EXPECT_EQ(start(), 1440);
}

TEST_F(Restoring, AFactoryResetIsNotStoredWithTheHistoryLeft)
{
    save();
    folder.write("history.db", "days");
    change([](Draft& draft) {
        draft.factoryReset();
        return Result<>();
    });
    EXPECT_FALSE(files().contains("history.db"));
}

} // namespace bridge::test
