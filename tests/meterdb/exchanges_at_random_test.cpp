#include "support/exchange_fixture.h"

#include <random>

namespace bridge::test {

/// The model: flat N uses N litres a day. Each slip is mended as the manual says, so every sum must be whole and true.
class ExchangesAtRandom : public Exchanges, public testing::WithParamInterface<unsigned> {
protected:
    struct Fitting {
        std::uint32_t flat;
        Address old;
        Address successor;
        meterdb::Options facts;
    };
    struct Flat {
        Address meter;
        std::uint32_t total = 0;
    };

    static std::string nameOf(std::uint32_t flat) { return fmt::format("Flat {}", flat); }
    void passDay()
    {
        setCalendar(calendar + 24h);
        for (auto& [number, flat] : flats)
            hearNow(flat.meter, litres(flat.total += number));
    }
    void enter(const Fitting& one)
    {
        const auto facts = meterdb::ExchangeFacts::read(one.facts).value();
        EXPECT_EQ(change([&](Draft& draft) { return replaceMeter(draft, one.old, one.successor, {}, facts); }), "");
    }
    void exchangeIn(std::uint32_t flat)
    {
        const Flat old = std::exchange(flats[flat], {meterNumber(++lastId)});
        const std::string final = wmbus::Decimal{old.total, -3}.text();
        made.push_back({flat,
                        old.meter,
                        flats[flat].meter,
                        {{"on", isoText(std::chrono::floor<Days>(calendar))}, {"final", final}, {"initial", "0"}}});
        enter(made.back());
    }
    void keepBackup() { backups.emplace_back(backUp(), made.size()); }
    void restoreAny()
    {
        const auto& [backup, known] = backups[random() % backups.size()];
        write();
        const auto foreseen = foreseeRestore(file, backup.days, listedIn(backup), listed()).value();
        for (const meterdb::LaterExchange& one : foreseen)
            EXPECT_EQ(one.refusal, "");
        restore(backup);
        for (const Fitting& one : std::span(made).subspan(known))
            enter(one);
    }
    void slipIn(std::uint32_t flat)
    {
        const Address wrong = meterNumber(++lastId);
        const Address meter = flats[flat].meter;
        switch (random() % 5) {
        case 0:
            enter({flat, meter, wrong, {{"final", "77"}}});
            EXPECT_EQ(undo(wrong), "");
            return;
        case 1: put(meter, {.name = "Mistake"}); break;
        case 2: change([&](Draft& draft) { return deleteMeter(draft, meter); }); break;
        case 3: undo(meter); break;
        default: enter({flat, meter, wrong, {{"final", "77"}}});
        }
        restoreAny();
    }

    std::mt19937 random{GetParam()};
    std::map<std::uint32_t, Flat> flats;
    std::vector<Fitting> made;
    std::vector<std::pair<Backup, std::size_t>> backups;
    std::uint32_t lastId = 100;
};

TEST_P(ExchangesAtRandom, EachNameHasItsTrueSum)
{
    setCalendar(dayOf("2030-01-30") + 12h);
    for (std::uint32_t flat = 1; flat <= 2; ++flat)
        put((flats[flat] = {meterNumber(flat), 500}).meter, {.name = nameOf(flat)});
    passDay();
    keepBackup();
    for (int day = 1; day < 28; ++day) {
        passDay();
        const std::uint32_t flat = 1 + random() % 2;
        const auto what = random() % 4;
        what == 0 ? exchangeIn(flat) : what == 1 ? keepBackup() : slipIn(flat);
    }
    passDay();
    std::map<std::string, long> sums;
    forEachRow({{dayOf("2030-02-01"), dayOf("2030-02-28")}}, [&](const meterdb::ReportRow& row) {
        sums[row.stay->name] += row.use.whole() ? std::lround(row.use.whole()->approximate() * 1000) : -1'000'000;
    });
    EXPECT_EQ(sums, (decltype(sums){{nameOf(1), 28}, {nameOf(2), 56}})) << february();
}

INSTANTIATE_TEST_SUITE_P(Seeds, ExchangesAtRandom, testing::Range(0U, 12U));

} // namespace bridge::test
