#include "meterdb/store/database.h"
#include "meterdb/store/schema.h"
#include "meterdb/store/store.h"
#include "support/receiver_fixture.h"
#include "support/scratch.h"

#include <random>

namespace bridge::test {

class Storing : public ReceiverFixture {
protected:
    static constexpr Instant Filled{1000h};

    Storing()
    {
        store = [this](meterdb::StoreJob job) {
            job.deltas.front().clock = {now, {}, "boot", 1s};
            return disk.write(job);
        };
        receiver.markAllUnsaved();
    }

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
        ASSERT_EQ(change([](meterdb::Draft& draft) {
                      return draft.putExpected({MeterId::fromNumber(44)}, {.key = OtherKey});
                  }),
                  "");
        hear(from(Water, 7).mode7(litres(1)), wmbus::Rssi{-71}, wmbus::RadioMode::Cb);
        hear(from(Heat).plain(litres(2)));
        hear(from(Heat, 2).plain(litres(3) + hex("025B1400")));
        hear(from(Gas).telegram(wmbus::fullFrame(litres(4))));
        hear(from(Gas).telegram(wmbus::compactFrame(litres(5))));
        receiver.noteRadioRestart();
        receiver.noteWiredMeter({200});
        save();
    }

    void save()
    {
        committer.saveEverything([](const meterdb::Commit& commit) { EXPECT_EQ(commit.cause, ""); });
    }

    static std::optional<std::string> expectFilled(const std::filesystem::path& path)
    {
        auto loaded = meterdb::Store(path).load().value();
        meterdb::Receiver reopened(100);
        reopened.apply(std::move(loaded.state), Filled);
        const meterdb::MeterList& meters = reopened.meters();
        EXPECT_EQ(reopened.settings().number(Setting::AgeLimit), 90);
        EXPECT_EQ(reopened.settings().value(Setting::GlobalKey), config::SettingValue(OtherKey));
        EXPECT_EQ(reopened.valueOf(Setting::RadioRestarts, Filled), config::SettingValue(1));
        EXPECT_TRUE(reopened.reservedPrimaries(reopened.settings())[200]);
        EXPECT_EQ(meters.expected().at({MeterId::fromNumber(44)}).key, OtherKey);
        if (meters.size() != 3)
            throw std::runtime_error("meters are missing");

        const meterdb::Meter& water = *meters.find(Water);
        EXPECT_EQ(water.setup, (meterdb::MeterSetup{.key = RightKey,
                                                    .primary = PrimaryAddress{17},
                                                    .wireId = MeterId::fromNumber(5),
                                                    .locked = true,
                                                    .name = "Küche"}));
        EXPECT_EQ(water.heard.trust.counter, 7);
        const meterdb::Reading& reading = water.heard.readings.at(0);
        EXPECT_EQ(reading.records, litres(1));
        EXPECT_EQ(reading.heard.at, Filled + 1us);
        EXPECT_EQ(reading.reception.mode, wmbus::RadioMode::Cb);
        EXPECT_EQ(reading.reception.rssi.value().dBm, -71);

        const meterdb::Meter& heat = *meters.find(Heat);
        EXPECT_TRUE(heat.setup.container && heat.setup.keepsLayouts && heat.setup.adapter == meterNumber(9));
        EXPECT_EQ(heat.heard.readings.size(), 2);
        EXPECT_EQ(meters.find(Gas)->heard.readings.at(0).records, litres(5));
        return loaded.warning;
    }

    Scratch folder;
    meterdb::Store disk{folder.path()};
};

TEST_F(Storing, EverythingComesBack)
{
    fill();
    EXPECT_EQ(expectFilled(folder.path()), std::nullopt);
    if (const char* sample = std::getenv("WRITE_STORE_SAMPLE"))
        std::filesystem::copy_file(disk.file(), sample);
}

TEST_F(Storing, TheSampleOfEachVersionOpensWholeAndTakesChanges)
{
    for (int version = 1; version <= meterdb::schema::currentVersion(); ++version) {
        const Scratch old;
        old.write("store.db", contentOf(fmt::format(SOURCE_DIR "/tests/samples/store-{}.db", version)));
        EXPECT_EQ(meterdb::Database(old / "store.db").queryNumber("PRAGMA user_version"), version);
        EXPECT_EQ(expectFilled(old.path()), std::nullopt);
        EXPECT_TRUE(meterdb::Store(old.path()).write({{meterdb::Delta()}}));
        EXPECT_EQ(expectFilled(old.path()), std::nullopt);
    }
}

TEST_F(Storing, ANewerVersionIsRefusedUntouched)
{
    fill();
    meterdb::Database(disk.file().string()).executeScript("PRAGMA user_version = 1000");
    const std::string before = contentOf(disk.file());
    meterdb::Store older(folder.path());
    EXPECT_THAT(older.load().error(), HasSubstr("from a newer wmbus-bridge"));
    EXPECT_FALSE(older.write({{meterdb::Delta{.dropsMeters = true}}}));
    EXPECT_EQ(contentOf(disk.file()), before);
}

TEST_F(Storing, ADamagedStoreIsSetAsideAndItsGoodCopyUsed)
{
    fill();
    const std::string whole = contentOf(disk.file());
    std::string wrongReading = whole;
    wrongReading.at(whole.rfind(asText(from(Heat).plain(litres(2)))) + 17) ^= 1;
    int number = 0;
    for (const std::string& damaged :
         {std::string(), std::string(5000, 'x'), whole.substr(0, whole.size() / 2), wrongReading}) {
        folder.write("store.db", damaged);
        EXPECT_THAT(expectFilled(folder.path()).value_or(""), HasSubstr("last good copy"));
        EXPECT_EQ(contentOf(folder / fmt::format("store.db.damaged-{}", ++number)), damaged);
    }
}

TEST_F(Storing, WithoutAGoodCopyItStartsEmptyAndKeepsBothFiles)
{
    folder.write("store.db", "rubbish");
    folder.write("store.good.db", "more rubbish");
    const auto loaded = disk.load().value();
    EXPECT_THAT(loaded.warning.value_or(""), HasSubstr("starts empty"));
    fill();
    EXPECT_EQ(expectFilled(folder.path()), std::nullopt);
    EXPECT_EQ(contentOf(folder / "store.db.damaged-1"), "rubbish");
    EXPECT_EQ(contentOf(folder / "store.good.db.damaged-1"), "more rubbish");
}

TEST_F(Storing, NoFlippedBitGivesAWrongReadingOrStopsTheStart)
{
    fill();
    const std::string whole = contentOf(disk.file());
    const std::map<Address, Bytes> truth{{Water, litres(1)}, {Gas, litres(5)}};
    std::mt19937 random(1);
    for (std::size_t index = 0; index < whole.size(); ++index) {
        if (whole[index] == 0 || random() % 3 != 0)
            continue;
        std::string damaged = whole;
        damaged[index] = static_cast<char>(damaged[index] ^ 1 << random() % 8);
        folder.write("store.db", damaged);
        auto loaded = meterdb::Store(folder.path()).load();
        std::filesystem::remove(folder / "store.db.damaged-1");
        ASSERT_TRUE(loaded || loaded.error().find("newer") != std::string::npos) << index << ": " << loaded.error();
        meterdb::Receiver reopened(100);
        reopened.apply(loaded ? std::move(loaded->state) : meterdb::Delta(), now);
        reopened.meters().forEach([&](const meterdb::Meter& stored) {
            for (const meterdb::Reading& reading : stored.heard.readings)
                EXPECT_TRUE(stored.address == Heat || !reading.givesReadings() ||
                            (truth.contains(stored.address) && reading.records == truth.at(stored.address)))
                    << index;
            return true;
        });
    }
}

TEST(Downtime, IsNeverNegativeAndIsKnownFromUptimeWhenTheCalendarFails)
{
    const std::chrono::sys_time<Duration> noon(500'000h);
    const meterdb::ClockMark saved{{}, noon, "first boot", 10h};
    EXPECT_EQ(saved.timeUntil({{}, noon + 3h, "second boot", 20s}), 3h);
    EXPECT_EQ(saved.timeUntil({{}, noon - 3h, "first boot", 12h}), 2h);
    EXPECT_EQ(saved.timeUntil({{}, {}, "a boot in 1970", 20s}), 0s);
}

TEST_F(Storing, ACalendarThatIsSetLateAgesOnlyWhatWasHeardBeforeTheStart)
{
    hear(from(Water).plain(litres(1)));
    const Instant start = now += 1min;
    hear(from(Heat).plain(litres(2)));
    receiver.addDowntime(48h, start);
    EXPECT_FALSE(receiver.isAnswering(meter(Water), now));
    EXPECT_TRUE(receiver.isAnswering(meter(Heat), now));
}

} // namespace bridge::test
