#include "meterdb/hearing/several_radios.h"
#include "support/samples.h"

#include <gtest/gtest.h>

namespace bridge::test {

TEST(SeveralRadios, ACopyIsOneFromAnotherRadioWithinAMinute)
{
    meterdb::CopyFilter copies;
    const Bytes telegram = from(Water).plain(litres(1));
    EXPECT_FALSE(copies.note(telegram, 0, Instant(50s)).isCopy);
    EXPECT_TRUE(copies.note(telegram, 1, Instant(51s)).isCopy);
    EXPECT_TRUE(copies.note(telegram, 1, Instant(52s), [](const auto&) { return true; }).isCopy);
    EXPECT_TRUE(copies.note(telegram, 2, Instant(109s)).isCopy);
    EXPECT_FALSE(copies.note(telegram, 3, Instant(111s)).isCopy);
    EXPECT_TRUE(copies.note(telegram, 0, Instant(112s)).isCopy);
    EXPECT_FALSE(copies.note(telegram, 0, Instant(113s)).isCopy); // the meter has sent it again
    EXPECT_FALSE(copies.note(from(Water).plain(litres(2)), 1, Instant(113s)).isCopy);
}

TEST(SeveralRadios, AMetersRadiosAreThoseOfTheLastDayTheStrongestFirst)
{
    meterdb::Coverage coverage;
    coverage.note(Water, "attic", wmbus::Rssi{-50}, Instant());
    coverage.note(Water, "stick", std::nullopt, Instant(2h));
    coverage.note(Water, "cellar", wmbus::Rssi{-95}, Instant(2h));
    coverage.note(Water, "stairs", wmbus::Rssi{-99}, Instant(2h));
    coverage.note(Water, "stairs", wmbus::Rssi{-70}, Instant(3h));
    coverage.note(Gas, "yard", wmbus::Rssi{-60}, Instant(3h));
    std::vector<std::string> radios;
    for (const auto& link : coverage.of(Water, Instant(25h)))
        radios.push_back(*link.radio);
    EXPECT_EQ(radios, (std::vector<std::string>{"stairs", "cellar", "stick"}));
}

} // namespace bridge::test
