// One fault at a time, in every file and all over it.
#include "support/store_fixture.h"

#include <random>

namespace bridge::test {

class Damage : public StoreFixture, public testing::WithParamInterface<const char*> {
protected:
    static constexpr std::uint32_t Meters = 60;

    /// Files with a past: meters came, changed and went. All was saved a minute ago, and then the power failed.
    Damage()
    {
        set(Setting::AgeLimit, 600);
        for (std::uint32_t number = 1; number <= Meters + 5; ++number)
            put(meterNumber(number), {.key = OtherKey, .name = "Not yet"});
        save();
        for (std::uint32_t number = 1; number <= Meters; ++number) {
            const Key key(litres(number) + litres(~number) + hex("01020304"));
            put(meterNumber(number), {.key = key, .name = fmt::format("Flat {}", number)});
            hear(from(meterNumber(number), number, key).mode7(litres(number)));
            advance(1min);
        }
        for (std::uint32_t number = Meters + 1; number <= Meters + 5; ++number)
            change([=](meterdb::Draft& draft) { return meterdb::deleteMeter(draft, meterNumber(number)); });
        put(meterdb::ExpectedId{Water.id}, {.key = RightKey, .primary = PrimaryAddress{200}});
        save();
        runFor(1min);
        intact = files();
    }

    /// Gives how many readings are left.
    std::size_t startWith(const std::string& damaged)
    {
        auto contents = intact;
        contents[GetParam()] = damaged;
        lay(other, contents);
        const Reopened start(other.path(), now);
        const meterdb::MeterList& meters = start.receiver.meters();
        EXPECT_EQ(start.receiver.configuration(), receiver.configuration());
        EXPECT_EQ(meters.expected(), receiver.meters().expected());
        EXPECT_EQ(meters.size(), Meters);
        std::size_t readings = 0;
        meters.forEach([&](const meterdb::Meter& found) {
            const meterdb::Meter& truth = meter(found.address);
            EXPECT_TRUE(found.setup == truth.setup && found.heard.trust.proof == truth.heard.trust.proof);
            for (const meterdb::Reading& reading : found.heard.readings) {
                EXPECT_EQ(reading.records, truth.heard.newest()->records);
                EXPECT_EQ(start.clock.value().mark.at - reading.heard.at, now - 1min - truth.heard.newest()->heard.at);
                ++readings;
            }
            return true;
        });
        EXPECT_TRUE(readings == Meters || contains(start.findings, "readings.db")) << "a loss must be told";
        EXPECT_TRUE(readings == Meters || GetParam() == std::string("readings.db"));
        return readings;
    }

    std::map<std::string, std::string> intact;
    Scratch other;
};
INSTANTIATE_TEST_SUITE_P(In, Damage, testing::Values("store.db", "store.db-wal", "store.good.db", "readings.db"));

TEST_P(Damage, AFlippedBitCostsAtMostReadings)
{
    constexpr std::size_t Headers = 160;
    constexpr std::size_t PageHeader = 16;
    const std::string whole = intact.at(GetParam());
    std::mt19937 random(1);
    std::size_t tried = 0;
    std::size_t costMoreThanOne = 0;
    for (std::size_t at = 0; at < whole.size() && !HasFailure(); ++at) {
        const bool isStructure = at < Headers || at % 4096 < PageHeader;
        const unsigned everyNth = whole[at] != 0 ? 12 : 100;
        for (unsigned bit = 0; bit < 8; ++bit) {
            if (random() % (isStructure ? 3 : 8 * everyNth) != 0)
                continue;
            SCOPED_TRACE(fmt::format("bit {} of byte {}", bit, at));
            costMoreThanOne += startWith(flipped(whole, at, bit)) < Meters - 1 ? 1 : 0;
            ++tried;
        }
    }
    EXPECT_GT(tried, 400U);
    EXPECT_LT(costMoreThanOne, tried / 50) << "only the row of the clock takes the others with it";
}

TEST_P(Damage, ALostSectorCostsAtMostReadings)
{
    const std::string whole = intact.at(GetParam());
    for (const std::size_t size : {512, 4096}) {
        for (std::size_t at = 0; at < whole.size() && !HasFailure(); at += size) {
            SCOPED_TRACE(fmt::format("{} bytes at {}", size, at));
            const std::size_t lost = std::min(size, whole.size() - at);
            for (const char filler : {'\0', '\xFF'})
                startWith(std::string(whole).replace(at, lost, lost, filler));
            startWith(whole.substr(0, at));
        }
    }
}

} // namespace bridge::test
