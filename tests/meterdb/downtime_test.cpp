#include "support/receiver_fixture.h"

namespace bridge::test {

using meterdb::ClockMark;
using meterdb::Downtime;

const std::chrono::sys_time<Duration> Noon(500'000h);
const std::chrono::sys_time<Duration> Epoch;
const ClockMark LastSave{Instant(100h), Noon, "first boot", 10h};

TEST(Downtime, IsNeverNegativeAndIsKnownFromUptimeWhenTheCalendarFails)
{
    EXPECT_EQ(LastSave.timeUntil({{}, Noon + 3h, "second boot", 20s}), 3h);
    EXPECT_EQ(LastSave.timeUntil({{}, Noon - 3h, "first boot", 12h}), 2h);
    EXPECT_EQ(LastSave.timeUntil({{}, Epoch, "a boot in 1970", 20s}), 0s);
}

TEST(Downtime, GrowsWhenTheCalendarIsSetForward)
{
    Downtime downtime({LastSave}, {{}, Noon + 1min, "second boot", 20s});
    EXPECT_EQ(downtime.start(), Instant(100h + 1min));
    EXPECT_FALSE(downtime.doubt());
    const ClockMark corrected{downtime.start() + 10s, Noon + 48h + 10s, "second boot", 30s};
    EXPECT_EQ(downtime.follow(corrected).at(0).more, 48h - 1min);
    EXPECT_TRUE(downtime.follow(corrected).empty());
}

TEST(Downtime, StaysInDoubtThroughRestartsUntilTheCalendarIsSet)
{
    const Downtime first({LastSave}, {{}, Epoch + 20s, "second boot", 20s});
    ASSERT_TRUE(first.doubt());
    const meterdb::SavedClock saved{{first.start() + 5min, Epoch + 320s, "second boot", 320s}, first.doubt()};

    Downtime second(saved, {{}, Epoch + 1h, "third boot", 1h});
    EXPECT_TRUE(second.follow({second.start() + 1h, Epoch + 2h, "third boot", 2h}).empty());
    EXPECT_TRUE(second.doubt());
    const Instant set = second.start() + 2h;
    const Duration more = second.follow({set, Noon + 720h, "third boot", 3h}).at(0).more;
    EXPECT_EQ(set - (LastSave.at - more), 720h) << "the age of what was heard at the last good save";
    EXPECT_FALSE(second.doubt());
}

TEST(Downtime, ADateThatWasWronglyFarAheadPutsNoLaterReadingsInDoubt)
{
    const Downtime first({LastSave}, {{}, Noon - 9000h, "second boot", 20s});
    const meterdb::SavedClock saved{{first.start() + 1h, Noon - 8999h, "second boot", 1h}, first.doubt()};
    const Downtime second(saved, {{}, Noon - 8998h, "third boot", 20s});
    EXPECT_EQ(second.doubt().value().until, first.start());
    EXPECT_EQ(second.start(), first.start() + 2h);
}

TEST(Downtime, CannotBeToldByACalendarThatWasNeverSetUnlessTheBootIsTheSame)
{
    const ClockMark unset{Instant(1h), Epoch + 1h, "first boot", 1h};
    EXPECT_TRUE(Downtime({unset}, {{}, Epoch + 2h, "second boot", 2h}).doubt());
    EXPECT_FALSE(Downtime({unset}, {{}, Epoch + 2h, "first boot", 2h}).doubt());
}

class Ages : public ReceiverFixture {
protected:
    Ages()
    {
        hear(from(Water).plain(litres(1)));
        start = now += 1min;
        hear(from(Heat).plain(litres(2)));
    }
    meterdb::Service serviceOf(const Address& address) const { return receiver.serving(now).serviceOf(meter(address)); }

    Instant start;
};

TEST_F(Ages, ACalendarThatIsSetLateAgesOnlyWhatWasHeardBeforeTheStart)
{
    receiver.addDowntime(48h, start);
    EXPECT_EQ(serviceOf(Water), meterdb::Service::TooOld);
    EXPECT_EQ(serviceOf(Heat), meterdb::Service::Records);
}

TEST_F(Ages, AReadingOfUnknownAgeIsServedOnlyWithoutAnAgeLimit)
{
    receiver.setAgeUnknownUntil(start);
    EXPECT_EQ(serviceOf(Water), meterdb::Service::AgeUnknown);
    EXPECT_EQ(serviceOf(Heat), meterdb::Service::Records);
    set(Setting::AgeLimit, 0);
    EXPECT_EQ(serviceOf(Water), meterdb::Service::Records);
    EXPECT_EQ(receiver.serving(now).ageOf(meter(Water).heard.last->at), std::nullopt);
}

} // namespace bridge::test
