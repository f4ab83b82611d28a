#include "base/text.h"
#include "meterdb/hearing/survey.h"
#include "meterdb/ledger/history_file.h"
#include "support/receiver_fixture.h"
#include "support/scratch.h"

namespace bridge::test {

class History : public testing::Test {
protected:
    static Date day(int number)
    {
        return std::chrono::sys_days(std::chrono::year(2030) / 1 / 1) + std::chrono::days(number);
    }
    static CalendarTime noonOf(int number) { return std::chrono::sys_days(day(number)) + 12h; }
    static meterdb::DayTotal totalOf(const Address& meter, int number, std::uint64_t count)
    {
        return {meter, day(number), noonOf(number), {wmbus::MainQuantity::Volume, wmbus::Decimal{count, -3}}};
    }

    void write(const meterdb::HistoryUpdate& update, int today, int kept = 760)
    {
        const Result<> written = file.write(update, {std::chrono::days(kept), day(today), noonOf(today)});
        ASSERT_TRUE(written) << written.error();
    }
    void fill(int days, const std::vector<Address>& meters)
    {
        meterdb::HistoryUpdate update;
        for (int number = 0; number < days; ++number)
            for (const Address& meter : meters)
                update.add(totalOf(meter, number, number + meter.id.digits % 16 * 1000));
        write(update, days);
    }
    std::string totals(const Address& meter)
    {
        std::vector<std::string> texts;
        std::ranges::transform(file.ofMeter(meter).value(), std::back_inserter(texts),
                               [](const meterdb::DayTotal& total) { return total.total.text(); });
        return joined(texts, " ");
    }

    Scratch folder;
    meterdb::HistoryFile file{folder.path()};
};

TEST_F(History, EachMeterHasItsOwnDaysUntilItIsErased)
{
    fill(3, {Water, Heat});
    EXPECT_EQ(totals(Heat), "2.000 2.001 2.002");
    EXPECT_EQ(file.onDay(day(1), {Gas, Water}).value().at(0).receivedAt, noonOf(1));
    write({.erased = {Heat}}, 3);
    EXPECT_EQ(totals(Heat) + "|" + totals(Water), "|1.000 1.001 1.002");
    EXPECT_EQ(contentOf(folder / "history.db").find("2.001"), std::string::npos);
    write({.erasesAll = true}, 3);
    EXPECT_TRUE(std::filesystem::is_empty(folder.path()));
}

TEST_F(History, OnlyTheKeptDaysStayButAClockThatIsYearsAheadCostsOneDay)
{
    fill(5, {Water});
    write({}, 5, 3);
    EXPECT_EQ(totals(Water), "1.002 1.003 1.004");
    meterdb::HistoryUpdate update;
    update.add(totalOf(Water, 9000, 7));
    write(update, 9001);
    EXPECT_EQ(totals(Water), "1.003 1.004 0.007");
    write({}, 5, 0);
    EXPECT_TRUE(std::filesystem::is_empty(folder.path()));
}

TEST_F(History, AnEarlierTotalOfADayDoesNotReplaceALaterOne)
{
    fill(1, {Water});
    meterdb::DayTotal earlier = totalOf(Water, 0, 5);
    earlier.receivedAt -= 1h;
    meterdb::HistoryUpdate update;
    update.add(earlier);
    write(update, 1);
    EXPECT_EQ(totals(Water), "1.000");
}

TEST_F(History, ADayThatWasWrittenAheadOfTimeGoesWhenTheClockReachesIt)
{
    meterdb::HistoryUpdate update;
    for (const int number : {1, 2}) {
        meterdb::DayTotal early = totalOf(Water, number, number);
        early.receivedAt += 11h;
        update.add(early);
    }
    write(update, 3);
    write({}, 1);
    EXPECT_EQ(totals(Water), "0.001 0.002") << "a clock that only lands in a day may be the wrong one";
    ASSERT_TRUE(file.write({}, {std::chrono::days(760), day(1), noonOf(1) - 12h, true}));
    EXPECT_EQ(totals(Water), "0.002");

    meterdb::DayTotal live = totalOf(Water, 2, 7);
    live.isLive = true;
    update = {};
    update.add(live);
    write(update, 3);
    EXPECT_EQ(totals(Water), "0.007");
}

TEST_F(History, DamageToTheFilesStructureCostsNoRowAndIsTold)
{
    fill(150, {Water, Heat, Gas});
    const std::string whole = contentOf(folder / "history.db");
    const std::string all = totals(Heat);
    int today = 150;
    for (const std::size_t at : {0, 16, 21, 31, 100, 104, 4096 + 11}) {
        std::string damaged = whole;
        damaged[at] ^= 1;
        folder.write("history.db", damaged);
        write({}, ++today);
        EXPECT_EQ(totals(Heat), all) << at;
        EXPECT_THAT(file.takeFinding().value_or(""), HasSubstr("are kept (450)")) << at;
    }
    folder.write("history.db", whole.substr(0, whole.size() - 4096));
    EXPECT_GT(file.ofMeter(Heat).value().size(), 100);
}

TEST_F(History, DamageGivesGapsAndNeverAWrongTotal)
{
    constexpr int Days = 150;
    fill(Days, {Water, Heat, Gas});
    const std::string whole = contentOf(folder / "history.db");
    std::size_t fewest = Days;
    for (std::size_t at = 3; at < whole.size(); at += 97) {
        std::string damaged = whole;
        damaged[at] = static_cast<char>(damaged[at] ^ 1 << at % 8);
        folder.write("history.db", damaged);
        const auto read = file.ofMeter(Heat);
        ASSERT_TRUE(read) << at << read.error();
        for (const meterdb::DayTotal& total : *read) {
            const auto number = (std::chrono::sys_days(total.day) - std::chrono::sys_days(day(0))).count();
            ASSERT_EQ(total.total, totalOf(Heat, 0, 2000 + number).total) << at;
        }
        fewest = std::min(fewest, read->size());
    }
    EXPECT_GT(fewest, Days / 2) << "a leaf costs only its own days";
    EXPECT_THAT(file.takeFinding().value_or(""), HasSubstr("history.db was damaged"));

    folder.write("history.db", std::string(9000, 'x'));
    fill(1, {Water});
    EXPECT_EQ(totals(Water), "1.000");
}

TEST_F(History, ConsumptionIsOnlyToldOfDaysThatFollowEachOther)
{
    EXPECT_EQ(consumptionOn(totalOf(Water, 1, 1500), totalOf(Water, 0, 1000)).value().text(), "0.500");
    EXPECT_FALSE(consumptionOn(totalOf(Water, 2, 1500), totalOf(Water, 0, 1000)));
}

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
