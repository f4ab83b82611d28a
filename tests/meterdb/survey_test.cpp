#include "meterdb/hearing/survey.h"
#include "support/receiver_fixture.h"

namespace bridge::test {

TEST(Survey, AFullListOfStrangersKeepsTheStrongestUntilTheyFallSilent)
{
    meterdb::StrangerList list;
    const meterdb::MeterList none;
    const auto note = [&](std::uint32_t number, int dBm, Duration at) {
        list.note(meterNumber(number), wmbus::Rssi{dBm}, wmbus::Verdict::NoKey, Instant(at));
    };
    note(9999, -40, 0s);
    for (std::uint32_t number = 0; number < 2000; ++number)
        note(number, -90, 1s);
    EXPECT_EQ(list.beside(none, Instant(1s)).size(), meterdb::StrangerList::Room);
    EXPECT_EQ(list.beside(none, Instant(1s))[0].address, meterNumber(9999));
    note(5555, -110, 2h);
    EXPECT_EQ(list.beside(none, Instant(25h)).at(0).address, meterNumber(5555));
}

TEST(Survey, ReceptionHasTheMeanAndCountOfEachPeriodOfTheLastDay)
{
    meterdb::ReceptionLog log;
    log.note(Water, wmbus::Rssi{-70}, Instant(0s));
    log.note(Water, wmbus::Rssi{-80}, Instant(1min));
    log.note(Water, {}, Instant(31min));
    const auto samples = log.of(Water, Instant(50min));
    EXPECT_EQ(std::pair(samples[92].telegrams, samples[92].rssi.value().dBm), std::pair(Byte{2}, -75));
    EXPECT_EQ((std::array{samples[93].telegrams, samples[94].telegrams, samples[95].telegrams}),
              (std::array<Byte, 3>{0, 1, 0}));
    log.note(Water, wmbus::Rssi{-60}, Instant(48h));
    const auto later = log.of(Water, Instant(48h));
    EXPECT_EQ(std::ranges::count(later, 0, &meterdb::ReceptionLog::Sample::telegrams), 95);
    EXPECT_EQ(later[95].rssi.value().dBm, -60);
}

} // namespace bridge::test
