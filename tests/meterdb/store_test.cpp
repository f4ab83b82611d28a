#include "meterdb/change/config_entries.h"
#include "meterdb/change/salvaging.h"
#include "meterdb/store/backup.h"
#include "support/store_fixture.h"

namespace bridge::test {

using meterdb::Database;
using meterdb::Draft;

class Storing : public StoreFixture {
protected:
    static constexpr Instant Filled{1000h};

    /// Something of every kind that a store holds. The samples were written by this, so it may only grow with a new
    /// version.
    void fill()
    {
        set(Setting::AgeLimit, 90);
        set(Setting::GlobalKey, OtherKey);
        put(Water, {.key = RightKey,
                    .primary = PrimaryAddress{17},
                    .wireId = MeterId::fromNumber(5),
                    .locked = true,
                    .name = "Küche"});
        put(Heat, {.adapter = meterNumber(9), .container = true, .keepsLayouts = true});
        put(meterdb::ExpectedId{MeterId::fromNumber(44)}, {.key = OtherKey});
        hear(from(Water, 7).mode7(litres(1)), wmbus::Rssi{-71}, wmbus::RadioMode::Cb);
        hear(from(Heat).plain(litres(2)));
        hear(from(Heat, 2).plain(litres(3) + hex("025B1400")));
        hear(from(Gas).telegram(wmbus::fullFrame(litres(4))));
        hear(from(Gas).telegram(wmbus::compactFrame(litres(5))));
        receiver.noteRadioRestart();
        receiver.noteWiredMeter({200});
        save();
    }

    static void expectFilled(const meterdb::Receiver& reopened)
    {
        const meterdb::MeterList& meters = reopened.meters();
        EXPECT_EQ(reopened.settings().number(Setting::AgeLimit), 90);
        EXPECT_EQ(reopened.settings().value(Setting::GlobalKey), config::SettingValue(OtherKey));
        EXPECT_EQ(reopened.valueOf(Setting::RadioRestarts, Filled), config::SettingValue(1));
        EXPECT_TRUE(reopened.observations().wiredPrimaries[200]);
        EXPECT_EQ(meters.expected().at({MeterId::fromNumber(44)}).key, OtherKey);
        if (meters.size() != 3)
            throw std::runtime_error("meters are missing");

        const meterdb::Meter& water = *meters.find(Water);
        EXPECT_EQ(water.setup, (meterdb::MeterSetup{.key = RightKey,
                                                    .primary = PrimaryAddress{17},
                                                    .wireId = MeterId::fromNumber(5),
                                                    .locked = true,
                                                    .name = "Küche",
                                                    .isConfirmed = true,
                                                    .slot = water.setup.slot,
                                                    .hasGivenPrimary = water.setup.hasGivenPrimary}));
        EXPECT_EQ(meters.slots().holderOf(water.setup.slot), meterdb::MeterHandle(Water));
        EXPECT_EQ(water.heard.trust.counter, 7);
        EXPECT_EQ(water.heard.trust.proof.value().macSize, 8);
        const meterdb::Reading& reading = water.heard.readings.at(0);
        EXPECT_EQ(reading.records, litres(1));
        EXPECT_EQ(reading.heard.at, Filled + 1us);
        EXPECT_EQ(reading.reception.mode, wmbus::RadioMode::Cb);
        EXPECT_EQ(reading.reception.rssi.value().dBm, -71);

        const meterdb::Meter& heat = *meters.find(Heat);
        EXPECT_TRUE(heat.setup.container && heat.setup.keepsLayouts && heat.setup.adapter == meterNumber(9));
        EXPECT_EQ(heat.heard.readings.size(), 2);
        EXPECT_EQ(meters.find(Gas)->heard.readings.at(0).records, litres(5));
    }

    /// Gives what the start found.
    static std::string expectFilled(const Scratch& in)
    {
        const Reopened start(in.path(), Filled);
        expectFilled(start.receiver);
        return start.findings;
    }

    static std::string sample(int version)
    {
        return contentOf(fmt::format(SOURCE_DIR "/tests/samples/store-{}.db", version));
    }

    static std::size_t placeOf(ByteView part, const std::string& content) { return content.find(asText(part)); }

    Bytes backup() const
    {
        meterdb::Snapshot snapshot = receiver.snapshot();
        snapshot.clock = meterdb::SavedClock{{now, {}, "boot", 1s}};
        return meterdb::toBackup(snapshot).value();
    }

    void rot(const std::string& name, ByteView part) const
    {
        const std::string content = contentOf(folder / name);
        folder.write(name, flipped(content, placeOf(part, content) + 3));
    }

    Scratch other;
};

TEST_F(Storing, EverythingComesBack)
{
    fill();
    EXPECT_EQ(expectFilled(folder), "");
    if (const char* name = std::getenv("WRITE_STORE_SAMPLE"))
        std::ofstream(name, std::ios::binary) << asText(backup());
}

TEST_F(Storing, TheSampleOfEachVersionOpensWholeAsAStoreAndAsABackup)
{
    for (int version = 1; version <= meterdb::Head::PresentVersion; ++version) {
        lay(other, {{"store.db", sample(version)}});
        EXPECT_EQ(Database(other / "store.db", Database::Use::Inspect).queryNumber("PRAGMA user_version"), version);
        expectFilled(other);
        Reopened(other.path(), Filled).save(Filled);
        EXPECT_EQ(expectFilled(other), "");
        EXPECT_EQ(Database(other / "store.db", Database::Use::Inspect).queryNumber("PRAGMA user_version"), 2);

        receiver.load(meterdb::fromBackup(asBytes(sample(version))).value().snapshot, Filled);
        expectFilled(receiver);
    }
}

TEST_F(Storing, InVersion1ADamagedTelegramOrVersionFieldCostsNoKey)
{
    const std::string whole = sample(1);
    const std::string damaged = flipped(whole, placeOf(from(Heat).plain(litres(2)), whole) + 17);
    lay(other, {{"store.db", damaged}, {"store.good.db", damaged}});
    const Reopened start(other.path(), Filled);
    EXPECT_THAT(start.findings, HasSubstr("some readings are lost"));
    EXPECT_EQ(start.receiver.meters().find(Water)->setup.key, RightKey);
    EXPECT_EQ(start.receiver.meters().find(Heat)->heard.readings.size(), 1U);
    const auto recovered = meterdb::fromBackup(asBytes(damaged)).value();
    EXPECT_TRUE(recovered.setupIsWhole && recovered.lostReadings);

    constexpr std::size_t VersionField = 60;
    for (unsigned bit = 0; bit < 32; ++bit) {
        lay(other, {{"store.db", flipped(whole, VersionField + bit / 8, bit % 8)}});
        expectFilled(other);
    }
}

TEST_F(Storing, ANewerVersionIsRefusedUntouched)
{
    fill();
    disk.reset();
    Database(folder / "store.db", Database::Use::Write).executeScript("PRAGMA user_version = 1000");
    const auto before = files();
    EXPECT_THAT(meterdb::Store(folder.path()).load().error(), HasSubstr("from a newer wmbus-bridge"));
    EXPECT_EQ(files(), before);

    Database nextVersion(folder / "store.db", Database::Use::Write);
    nextVersion.executeScript("PRAGMA user_version = 3");
    nextVersion.execute("UPDATE rows SET sealed = ? WHERE kind = 0", {meterdb::sealRow({}, 9, hex("0300"))});
    EXPECT_THAT(meterdb::Store(folder.path()).load().error(), HasSubstr("format version 3"));
}

TEST_F(Storing, EitherCopyRepairsTheOtherAndTheDamagedFileIsKept)
{
    fill();
    disk.reset();
    for (const std::string name : {"store.db", "store.good.db"}) {
        const std::string whole = contentOf(folder / name);
        int number = 0;
        for (const std::string& damaged : {std::string(5000, 'x'), whole.substr(0, whole.size() / 2),
                                           flipped(whole, placeOf(RightKey.bytes(), whole))}) {
            folder.write(name, damaged);
            const std::string keptAs = fmt::format("{}.damaged-{}", name, ++number);
            EXPECT_THAT(expectFilled(folder), HasSubstr(keptAs));
            Reopened(folder.path(), Filled).save(Filled);
            EXPECT_EQ(contentOf(folder / keptAs), damaged);
            EXPECT_EQ(expectFilled(folder), "");
        }
    }
}

TEST_F(Storing, TwoDamagedCopiesMakeOneWhole)
{
    fill();
    disk.reset();
    rot("store.db", RightKey.bytes());
    rot("store.good.db", asBytes("age-limit"));
    EXPECT_THAT(expectFilled(folder), HasSubstr("nothing is lost"));
}

TEST_F(Storing, ARowThatIsLostInBothCopiesCostsThatRow)
{
    fill();
    disk.reset();
    for (const char* name : {"store.db", "store.good.db"})
        rot(name, RightKey.bytes());
    const Reopened start(folder.path(), Filled);
    EXPECT_THAT(start.findings, HasSubstr("meters may be missing: 3 could be saved"));
    EXPECT_EQ(start.receiver.meters().find(Water), nullptr);
    EXPECT_EQ(start.receiver.meters().find(Gas)->heard.readings.at(0).records, litres(5));
}

TEST_F(Storing, WithNothingLeftItStartsEmptyAndKeepsBothFiles)
{
    lay(folder, {{"store.db", "rubbish"}, {"store.good.db", "more rubbish"}});
    EXPECT_THAT(joined(disk->load().value().findings, ""), HasSubstr("0 could be saved, and the settings are lost"));
    fill();
    EXPECT_EQ(expectFilled(folder), "");
    EXPECT_EQ(contentOf(folder / "store.db.damaged-1"), "rubbish");
    EXPECT_EQ(contentOf(folder / "store.good.db.damaged-1"), "more rubbish");
}

TEST_F(Storing, WhatRotsWhileItRunsIsFoundWithinHoursAndWrittenAnewFromMemory)
{
    fill();
    for (const auto& [name, part] : {std::pair{"store.db", toBytes(OtherKey.bytes())},
                                     {"store.good.db", toBytes(OtherKey.bytes())},
                                     {"readings.db", from(Water, 7).mode7(litres(1))}}) {
        disk.emplace(folder.path()); // else SQLite's cache would write the page back as it was
        std::ignore = disk->load();
        rot(name, part);
        for (int save = 0; save < 7; ++save) {
            hear(from(Gas).telegram(wmbus::compactFrame(litres(5))));
            runFor(10min);
        }
        EXPECT_THAT(findings, HasSubstr(name + std::string(" was damaged")));
        EXPECT_EQ(expectFilled(folder), "") << name;
    }
    EXPECT_FALSE(committer.trouble() || committer.lesserTrouble());
}

TEST_F(Storing, AChangeThatComesUponDamageIsStoredAllTheSame)
{
    fill();
    disk.emplace(folder.path());
    std::ignore = disk->load();
    rot("store.db", RightKey.bytes());
    put(Water, {.name = "Bad"});
    EXPECT_THAT(findings, HasSubstr("written anew from memory"));
    EXPECT_EQ(Reopened(folder.path(), now).receiver.meters().find(Water)->setup.name, "Bad");
}

TEST_F(Storing, AProofOutlivesTheReadingsAndIsClearedWithoutThem)
{
    fill();
    auto withoutReadings = files();
    withoutReadings.erase("readings.db");
    lay(other, withoutReadings);
    Reopened start(other.path(), now);
    EXPECT_THAT(start.findings, HasSubstr("readings.db was missing"));
    EXPECT_EQ(start.receiver.hear({from(Water).mode5(litres(7))}, {now}).outcome, meterdb::Outcome::WeakMac);

    put(Water, {.key = RightKey});
    lay(other, files());
    EXPECT_EQ(Reopened(other.path(), now).receiver.hear({from(Water, 1).mode7(litres(2))}, {now}).outcome,
              meterdb::Outcome::Kept);
}

TEST_F(Storing, AfterAFactoryResetNoFileHoldsAKey)
{
    change([](Draft& draft) { return meterdb::adoptConfigFile(draft, {{Setting::GlobalKey, RightKey}}); });
    fill();
    folder.write("store.db.damaged-1", contentOf(folder / "store.db"));
    put(Heat, {.key = RightKey});
    change([](Draft& draft) {
        draft.factoryReset();
        return Result<>();
    });
    for (const auto& [name, content] : files())
        for (const Key& key : {RightKey, OtherKey})
            EXPECT_TRUE(placeOf(key.bytes(), content) == std::string::npos && !contains(content, key.reveal())) << name;
    const Reopened start(folder.path(), now);
    EXPECT_EQ(start.findings, "");
    EXPECT_EQ(start.receiver.meters().sizeWithExpected(), 0U);
}

TEST_F(Storing, WhatIsSalvagedOfABackupDeletesNothingAndGetsItsAddressesBack)
{
    fill();
    const std::string whole(asText(backup()));
    const auto recovered = meterdb::fromBackup(asBytes(flipped(whole, placeOf(OtherKey.bytes(), whole)))).value();
    ASSERT_FALSE(recovered.setupIsWhole);
    change([](Draft& draft) { return meterdb::deleteMeter(draft, Water); });
    put(meterNumber(1), {.primary = PrimaryAddress{17}});

    EXPECT_EQ(change([&](Draft& draft) { return meterdb::salvage(draft, recovered.snapshot.setup); }), "");
    EXPECT_EQ(meter(Water).setup.key, RightKey);
    EXPECT_EQ(receiver.meters().atPrimary({17}), std::vector{&meter(Water)});
    EXPECT_TRUE(meter(meterNumber(1)).setup.primary);
    EXPECT_EQ(receiver.meters().expected().size(), 1U);
}

TEST_F(Storing, SalvagingUndoesNothingThatWasSetUpSince)
{
    put(Gas, {.key = OtherKey});
    fill();
    const meterdb::Setup old = receiver.wholeSetup();
    put(Gas, {.key = RightKey});
    change([](Draft& draft) { return meterdb::replaceMeter(draft, Water, meterNumber(1), {}); });
    set(Setting::AgeLimit, 30);
    set(Setting::GlobalKey, RightKey);

    EXPECT_EQ(change([&](Draft& draft) { return meterdb::salvage(draft, old); }), "");
    EXPECT_EQ(meter(Gas).setup.key, RightKey);
    EXPECT_EQ(receiver.meters().atPrimary({17}), std::vector{&meter(meterNumber(1))});
    EXPECT_EQ(receiver.settings().number(Setting::AgeLimit), 30);
    EXPECT_EQ(receiver.settings().globalKey(), RightKey);
}

} // namespace bridge::test
