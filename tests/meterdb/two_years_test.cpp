// A building that runs for two years, and knows what each of its meters has really counted.
#include "support/ledger_fixture.h"

#include <random>

namespace bridge::test {
namespace {

using meterdb::Source;

struct SimulatedMeter {
    Address address;
    std::string flat;
    std::chrono::seconds drift{};
    bool restsAtWeekends = false;
    bool storesMonths = false;
    /// Of an allocator.
    bool restarts = false;
    std::uint64_t dial = 0;

    std::uint64_t used = 0;
    std::pair<Day, std::uint64_t> due = {};
    std::pair<Day, std::uint64_t> monthly = {};
    /// What it had counted in all when each reading was taken.
    std::map<std::pair<Day, Source>, std::uint64_t> truth = {};

    bool isAllocator() const { return address.medium == 0x08; }

    /// For two hours up to `time`.
    void count(CalendarTime time, std::uint64_t amount)
    {
        const Day ownDay = std::chrono::floor<Days>(time + drift - 2h);
        const Date next = std::chrono::floor<Days>(time + drift);
        if (next != ownDay && next.day() == std::chrono::day(1)) {
            truth[{ownDay, Source::Stored}] = used;
            monthly = {ownDay, dial};
            due = next.month() == std::chrono::January ? monthly : due;
            dial = restarts && due == monthly ? 0 : dial;
        }
        used += amount;
        dial = (dial + amount) % 100'000'000;
    }

    Bytes records(CalendarTime time) const
    {
        const std::string vif = isAllocator() ? "6E" : "13";
        Bytes all = counted("04" + vif, dial) + clockRecord(time + drift);
        // Some spell a month's end as the next one's first day.
        const Days spelling(address.id.digits % 2);
        if (due.first != Day())
            all = all + counted("44" + vif, due.second) + dated("426C", due.first + spelling);
        return storesMonths && monthly.first != Day()
                   ? all + counted("C408" + vif, monthly.second) + dated("C2086C", monthly.first + spelling)
                   : all;
    }
};

} // namespace

class TwoYears : public LedgerFixture, public testing::WithParamInterface<unsigned> {
protected:
    static constexpr Day First = std::chrono::year(2029) / 12 / 20;
    static constexpr int Length = 755;

    SimulatedMeter makeMeter(const std::string& flat, bool isAllocator)
    {
        const auto number = static_cast<std::uint32_t>(meters.size() + 1);
        return {.address = meterNumber(number, isAllocator ? 0x08 : 0x07),
                .flat = flat,
                .drift = Minutes(static_cast<int>(dice() % 400) - 200),
                .restsAtWeekends = dice() % 3 == 0,
                .storesMonths = dice() % 2 == 0,
                .restarts = isAllocator && dice() % 4 != 0,
                .dial = isAllocator       ? 0
                        : number % 4 == 1 ? 99'900'000
                                          : dice() % 500'000};
    }

    void exchangeOne(Day today)
    {
        const std::size_t place = dice() % active.size();
        SimulatedMeter& old = meters[active[place]];
        SimulatedMeter& next = meters.emplace_back(makeMeter(old.flat, old.isAllocator()));
        active[place] = meters.size() - 1;
        meterdb::ExchangeFacts facts;
        if (dice() % 2 == 0)
            facts = {{},
                     wmbus::Decimal{old.dial, old.isAllocator() ? 0 : -3},
                     wmbus::Decimal{next.dial, old.isAllocator() ? 0 : -3}};
        old.truth[{today, Source::Typed}] = old.used;
        next.truth[{today, Source::Typed}] = 0;
        ASSERT_EQ(change([&](meterdb::Draft& draft) {
                      return replaceMeter(draft, old.address, meterdb::ExpectedId{next.address.id}, {}, facts);
                  }),
                  "");
    }

    void live(Day today, Days clockError, bool isOff)
    {
        for (CalendarTime time = today + 1h; time < today + 24h; time += 2h) {
            if (!isOff)
                setCalendar(time + clockError);
            const bool isAtWork =
                std::chrono::weekday(today).iso_encoding() < 6 && time > today + 8h && time < today + 18h;
            for (const std::size_t index : active) {
                SimulatedMeter& meter = meters[index];
                meter.count(time, dice() % (meter.isAllocator() ? 3 : 40));
                if (isOff || (meter.restsAtWeekends && !isAtWork) || dice() % 2 == 0)
                    continue;
                hearNow(meter.address, meter.records(time));
                if (clockError == Days(0) &&
                    meterdb::keptMainValuesOf(this->meter(meter.address)).values[0].number()->digits == meter.dial)
                    meter.truth[{today, Source::Heard}] = meter.used;
            }
        }
    }

    void run()
    {
        for (int flat = 0; flat < 12; ++flat) {
            active.push_back(meters.size());
            meters.push_back(makeMeter(fmt::format("Flat {}", flat), flat % 2 == 1));
            put(meters.back().address, {.name = meters.back().flat});
        }
        const int outage = 100 + static_cast<int>(dice() % 100);
        const int behind = 250 + static_cast<int>(dice() % 200);
        const int ahead = 500 + static_cast<int>(dice() % 200);
        for (int number = 0; number < Length; ++number) {
            const auto isIn = [&](int start, int length) { return number >= start && number < start + length; };
            const Days error(isIn(behind, 3) ? -40 : isIn(ahead, 2) ? 20 : 0);
            live(First + Days(number), error, isIn(outage, 20));
            if (number % 97 == 50 && error == Days(0) && !isIn(outage, 20))
                exchangeOne(First + Days(number));
        }
    }

    void expectTrue(const meterdb::ReportRow& row)
    {
        const SimulatedMeter& meter = *std::ranges::find(meters, row.stay->meter, &SimulatedMeter::address);
        const auto truthOf = [&](const meterdb::Entry& reading) {
            const auto found = meter.truth.find({reading.day, reading.source});
            return found != meter.truth.end() ? static_cast<std::int64_t>(found->second) : -1'000'000'000;
        };
        EXPECT_EQ(row.stay->name, meter.flat);
        EXPECT_EQ(row.use.amount->digits, truthOf(*row.end) - truthOf(*row.start))
            << row.stay->meter.text() << " from " << isoText(Date(row.start->day)) << " to "
            << isoText(Date(row.end->day));
    }

    std::minstd_rand dice{GetParam()};
    std::deque<SimulatedMeter> meters;
    std::vector<std::size_t> active;
};

TEST_P(TwoYears, EveryRowIsTrueOrIncompleteAndMonthsAddUpToTheYear)
{
    using enum meterdb::ReportPlan::Step;
    run();
    for (const int year : {2030, 2031}) {
        const meterdb::Period whole{std::chrono::year(year) / 1 / 1, std::chrono::year(year) / 12 / 31};
        std::map<Address, std::optional<std::uint64_t>> sums;
        for (const auto step : {Daily, Monthly, Whole}) {
            int rows = 0;
            int complete = 0;
            forEachRow({whole, step}, [&](const meterdb::ReportRow& row) {
                if (row.isMissing)
                    return;
                ++rows;
                complete += row.use.amount ? 1 : 0;
                row.use.amount ? expectTrue(row) : void();
                auto& sum = sums.emplace(row.stay->meter, 0).first->second;
                if (step == Monthly)
                    sum = sum && row.use.amount ? std::optional(*sum + row.use.amount->digits) : std::nullopt;
                EXPECT_TRUE(step != Whole || !sum || row.use.amount.value_or(wmbus::Decimal()).digits == sum)
                    << row.stay->meter.text();
            });
            EXPECT_GE(complete, rows * (step == Whole ? 100 : 85) / 100) << year << " by " << static_cast<int>(step);
            EXPECT_GE(rows, 12);
        }
    }
}

INSTANTIATE_TEST_SUITE_P(Seeds, TwoYears, testing::Range(1U, 5U));

} // namespace bridge::test
