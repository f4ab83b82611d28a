#include "meterdb/change/config_entries.h"
#include "support/receiver_fixture.h"

namespace bridge::test {

using meterdb::Draft;

class Committing : public ReceiverFixture {
protected:
    Committing()
    {
        store = [this](const meterdb::StoreJob& job) {
            jobs.push_back(job);
            return meterdb::StoreReport{diskIsFull ? failure("disk full") : Result<>(),
                                        readingsFail && job.readings ? failure("bad sector") : Result<>()};
        };
        runFor(2s);
        jobs.clear();
    }

    std::vector<meterdb::StoreJob> jobs;
    bool diskIsFull = false;
    bool readingsFail = false;
};

TEST_F(Committing, AChangeShowsOnlyOnceItIsStored)
{
    storeIsSlow = true;
    set(Setting::AgeLimit, 5);
    EXPECT_EQ(receiver.settings().number(Setting::AgeLimit), 1440);
    finishWrite();
    EXPECT_EQ(receiver.settings().number(Setting::AgeLimit), 5);
}

TEST_F(Committing, ARefusedChangeLeavesNothingBehind)
{
    EXPECT_THAT(
        change([](Draft& draft) {
            return meterdb::putMeter(draft, Water, {}).and_then([&] { return draft.set(Setting::Language, 7); });
        }),
        HasSubstr("language"));
    EXPECT_FALSE(isInstalled(Water));
    EXPECT_TRUE(jobs.empty());
}

TEST_F(Committing, AChangeToTheSameValueWearsNoFlash)
{
    set(Setting::AgeLimit, 1440);
    EXPECT_TRUE(jobs.empty());
}

TEST_F(Committing, AMeterFromTheAirDoesNotTakeTheAddressOfOneBeingAdded)
{
    storeIsSlow = true;
    put(Water);
    hear(from(Heat).plain(litres(2)));
    finishWrite();
    EXPECT_EQ(meter(Water).setup.primary->value, 1);
    EXPECT_EQ(meter(Heat).setup.primary->value, 2);
    EXPECT_EQ(kept(Heat), litres(2));
}

TEST_F(Committing, ANewMeterIsSavedWithinASecondAndReadingsInTheirTurn)
{
    hear(from(Water).plain(litres(1)));
    runFor(300ms);
    ASSERT_EQ(jobs.size(), 1U);
    EXPECT_EQ(std::get<meterdb::SetupUpdate>(jobs[0].setup).meters.at(0).second->setup.primary->value, 1);
    hear(from(Water).plain(litres(2)));
    runFor(9min);
    ASSERT_EQ(jobs.size(), 2U);
    EXPECT_TRUE(jobs[1].upkeep == meterdb::StoreJob::Upkeep::UpdateCopy && !jobs[1].readings);
    runFor(1min);
    ASSERT_EQ(jobs.size(), 3U);
    EXPECT_EQ(jobs[2].readings.value().readings.heard.size(), 1U);
    EXPECT_EQ(committer.deadline(), std::nullopt) << "with nothing to save, nothing wakes up";
}

TEST_F(Committing, AFullDiskRefusesChangesAndIsCaughtUpWith)
{
    diskIsFull = true;
    hear(from(Water).plain(litres(1)));
    EXPECT_THAT(change([](Draft& draft) { return draft.set(Setting::AgeLimit, 5); }), HasSubstr("disk full"));
    EXPECT_EQ(receiver.settings().number(Setting::AgeLimit), 1440);
    EXPECT_EQ(committer.trouble(), "disk full");
    diskIsFull = false;
    runFor(10s);
    EXPECT_EQ(committer.trouble(), std::nullopt);
    EXPECT_TRUE(std::get<meterdb::Setup>(jobs.back().setup).meters.contains(Water));
}

TEST_F(Committing, AnAddressThatCannotBeStoredIsWithheldUntilItIs)
{
    put(meterdb::ExpectedId{Gas.id}, {.primary = PrimaryAddress{9}});
    diskIsFull = true;
    hear(from(Water).plain(litres(1)));
    committer.poll();
    hear(from(Heat).plain(litres(1)));
    hear(from(Gas).plain(litres(1)));
    runFor(1min);
    EXPECT_FALSE(meter(Water).wirePrimary() || meter(Heat).wirePrimary());
    EXPECT_EQ(meter(Gas).wirePrimary(), PrimaryAddress{9});
    diskIsFull = false;
    runFor(6s);
    EXPECT_EQ(meter(Water).wirePrimary(), PrimaryAddress{1});
    EXPECT_EQ(meter(Heat).wirePrimary(), PrimaryAddress{2});
}

TEST_F(Committing, ReadingsThatCannotBeSavedHoldUpNoChangeAndAreNotTriedInALoop)
{
    readingsFail = true;
    hear(from(Water).plain(litres(1)));
    runFor(5min);
    EXPECT_THAT(committer.lesserTrouble().value_or(""), HasSubstr("readings cannot be saved: bad sector"));
    EXPECT_LE(jobs.size(), 3U);
    set(Setting::AgeLimit, 5);
    EXPECT_EQ(meter(Water).wirePrimary(), PrimaryAddress{1});
    readingsFail = false;
    runFor(10min);
    EXPECT_EQ(committer.lesserTrouble(), std::nullopt);
    EXPECT_TRUE(jobs.back().readings.value().replacesAll);
}

TEST_F(Committing, TheCopyFollowsWithinHalfAMinuteEvenIfCommandsNeverPause)
{
    for (int second = 0; second < 62; ++second) {
        set(Setting::AgeLimit, second + 1);
        runFor(500ms);
    }
    EXPECT_EQ(std::ranges::count(jobs, meterdb::StoreJob::Upkeep::UpdateCopy, &meterdb::StoreJob::upkeep), 1);
}

TEST_F(Committing, OnlyTheWireLeavesTheConfigurationTagStanding)
{
    const auto tag = [&] { return receiver.settings().number(Setting::ConfigurationTag); };
    set(Setting::ConfigurationTag, 77);
    change([](Draft& draft) { return draft.set(Setting::Language, 1); }, meterdb::Origin::Wire);
    set(Setting::Language, 1);
    hear(from(Heat).plain(litres(1)));
    EXPECT_EQ(tag(), 77);
    put(Water);
    EXPECT_EQ(tag(), 0);
}

TEST_F(Committing, TheConfigFileAppliesOnlyWhatWasEdited)
{
    const auto start = [&](std::int64_t inFile) {
        change([&](Draft& draft) { return meterdb::adoptConfigFile(draft, {{Setting::AgeLimit, inFile}}); });
        return receiver.settings().number(Setting::AgeLimit);
    };
    EXPECT_EQ(start(10), 10);
    set(Setting::AgeLimit, 20);
    EXPECT_EQ(start(10), 20);
    EXPECT_EQ(start(30), 30);
}

} // namespace bridge::test
