#include "meterdb/ledger/patterns.h"
#include "meterdb/state/meter_clocks.h"
#include "support/ledger_fixture.h"

namespace bridge::test {

class Ledger : public LedgerFixture {
protected:
    static constexpr auto Monthly = meterdb::ReportPlan::Step::Monthly;
    static Bytes units(std::uint32_t present, std::uint32_t due, std::string_view dueDay)
    {
        return counted("046E", present) + counted("446E", due) + dated("426C", dayOf(dueDay));
    }
    /// A telegram on each day from the first of January, of what `totalOn` gives.
    std::string patternsOf(int days, const std::function<std::optional<std::uint32_t>(int)>& totalOn)
    {
        const Address meter = meterNumber(++m_meters);
        const Day first = dayOf("2030-01-07") + Days(140 * m_meters); // a Monday
        for (int day = 0; day < days; ++day) {
            setCalendar(first + Days(day) + 12h);
            if (const auto total = totalOn(day))
                hearNow(meter, litres(*total));
        }
        std::vector<std::string> names;
        read([&](meterdb::LedgerReader& reader, const auto& stays) {
            for (const auto& found : patternsIn(reader.coursesOf(stays.back()).at(0), meter, first + Days(days)))
                names.emplace_back(nameOf(found.pattern));
        });
        return joined(names, " ");
    }

    const Address allocator = meterNumber(33, 0x08);
    const Address next = meterNumber(22222222);

private:
    std::uint32_t m_meters = 0;
};

TEST_F(Ledger, AUnitThatIsInstalledInMarchHasJanuary)
{
    on("2030-03-10", Water,
       litres(5000) + counted("4413", 1000) + dated("426C", dayOf("2029-12-31")) + counted("8401 13", 1500) +
           dated("8201 6C", dayOf("2030-02-01")) + counted("C401 13", 1900) + counted("8402 13", 9999) +
           dated("8202 6C", dayOf("2030-03-12")));
    EXPECT_EQ(report("2030-01-01", "2030-02-28", Monthly), "1.000..1.500=0.500, 1.500..=no-end");
    setCalendar(dayOf("2030-03-20"));
    EXPECT_EQ(report("2030-03-12", "2030-03-12"), "5.000..=no-end") << "a date that was two days ahead";
}

TEST_F(Ledger, OneReadingIsNotBothEndsOfAPeriod)
{
    on("2030-03-10", Water, litres(5000));
    on("2030-03-11", Water, litres(5100));
    setCalendar(dayOf("2030-03-20"));
    EXPECT_EQ(report("2030-03-10", "2030-03-10"), "..5.000=no-start");
    EXPECT_EQ(report("2030-03-11", "2030-03-11"), "5.000..5.100=0.100");
    EXPECT_EQ(report("2030-03-12", "2030-03-13"), "5.100..=no-end");
}

TEST_F(Ledger, ACompactProfileGivesItsMonthsAndAClockThatIsOutGivesNone)
{
    const Bytes profile = litres(5000) + counted("8404 13", 4000) + dated("8204 6C", dayOf("2030-03-01")) +
                          hex("8D04 93 13 06 72FE 6400 C800");
    on("2030-03-10", Water, profile);
    hearNow(next, profile + clockRecord(calendar + Days(9)));
    EXPECT_EQ(report("2030-01-01", "2030-02-28", Monthly), "3.700..3.900=0.200, 3.900..4.000=0.100");
}

TEST_F(Ledger, ADateWithoutAYearIsNotThisYearsOnTheDayItself)
{
    on("2030-12-31", Water, litres(5000) + counted("4413", 1000) + hex("426C FFFC"));
    on("2031-01-01", Water, litres(5001) + counted("4413", 1000) + hex("426C FFFC"), 20min);
    EXPECT_EQ(report("2030-12-01", "2030-12-31"), "..5.000=no-start");
    on("2031-01-02", Water, litres(5100) + counted("4413", 5002) + hex("426C FFFC"));
    EXPECT_EQ(report("2030-12-01", "2030-12-31"), "..5.002=no-start");
}

TEST_F(Ledger, AnAllocatorWithASlowClockRestartsOnlyOnce)
{
    on("2030-11-30", allocator, units(900, 0, "2029-12-31"));
    on("2031-01-01", allocator, units(1186, 0, "2029-12-31"), 10min);
    on("2031-01-02", allocator, units(9, 1187, "2030-12-31"));
    on("2031-01-31", allocator, units(310, 1187, "2030-12-31"));
    EXPECT_EQ(report("2030-12-01", "2031-01-31", Monthly), "900..1187=287, 0..310=310");
}

TEST_F(Ledger, WhetherAnAllocatorRestartedIsUnknownUntilAnotherYearShowsIt)
{
    on("2030-06-30", allocator, units(1500, 1400, "2029-12-31"));
    EXPECT_EQ(report("2030-01-01", "2030-06-30"), "1400..1500=no-start");
    on("2031-01-20", allocator, units(2300, 2200, "2030-12-31"));
    EXPECT_EQ(report("2030-01-01", "2030-06-30"), "1400..1500=100");
}

TEST_F(Ledger, AWrapIsCountedAndAResetIsNotEvenIfTheTotalRecovers)
{
    for (const auto& [day, wrapping, reset] : {std::tuple("2030-01-31", 99'999'900, 950'000),
                                               {"2030-02-27", 50, 10},
                                               {"2030-02-28", 100, 20},
                                               {"2030-03-31", 200, 960'000}}) {
        on(day, next, litres(wrapping));
        hearNow(Water, litres(reset));
    }
    EXPECT_EQ(report("2030-02-01", "2030-03-31"), "99999.900..0.200=0.300wrapped, 950.000..960.000=went-back");
}

TEST_F(Ledger, AFalseTotalSpoilsOnlyThePeriodsThatEndThere)
{
    for (const auto& [day, total] : {std::pair("2030-01-31", 5000),
                                     {"2030-02-27", 6000},
                                     {"2030-02-28", 4000},
                                     {"2030-03-01", 6100},
                                     {"2030-03-31", 7000}})
        on(day, Water, litres(total));
    EXPECT_EQ(report("2030-02-01", "2030-03-31", Monthly), "5.000..4.000=went-back, 4.000..7.000=went-back");
    EXPECT_EQ(report("2030-02-01", "2030-03-31"), "5.000..7.000=2.000");
}

TEST_F(Ledger, ADeletedNeighbourStaysOffTheBill)
{
    const Address neighbour = meterNumber(87654321, 0x08);
    put(meterdb::ExpectedId{Water.id}, {.name = "A"});
    for (const auto& [day, total] : {std::pair("2030-01-31", 1000), {"2030-02-28", 3000}}) {
        on(day, neighbour, litres(9 * total));
        hearNow(Water, litres(total));
    }
    change([&](meterdb::Draft& draft) { return deleteMeter(draft, neighbour); });
    put(Water, {.name = "A"});
    setCalendar(dayOf("2030-03-10"));
    put(Water, {.name = "B"});
    EXPECT_EQ(report("2030-02-01", "2030-02-28"), "B 1.000..3.000=2.000");
    exchange(Water, next);
    EXPECT_EQ(report("2030-02-01", "2030-02-28"), "B 1.000..3.000=2.000");
}

TEST_F(Ledger, ARealMeterIsNotHiddenByAnotherOfItsIdAndName)
{
    const Address warm = meterNumber(87654321, 0x06);
    const Address successor{Water.id, Water.manufacturer, 0x77, Water.medium};
    put(Water, {.name = "A"});
    put(warm, {.name = "A"});
    for (const auto& [day, total] : {std::pair("2030-01-31", 1000), {"2030-02-28", 3000}}) {
        on(day, warm, litres(2 * total));
        hearNow(Water, litres(total));
    }
    setCalendar(dayOf("2030-03-10"));
    change([&](meterdb::Draft& draft) { return deleteMeter(draft, warm); });
    EXPECT_EQ(exchange(Water, successor), "");
    hearNow(Water, litres(3000));
    EXPECT_EQ(report("2030-02-01", "2030-02-28"), "A 2.000..6.000=4.000, A 1.000..3.000=2.000");
}

TEST_F(Ledger, AnAllocatorWhoseDueDateWasMovedCountsOnAtTheOldOne)
{
    on("2030-01-02", allocator, units(5, 900, "2029-12-31"));
    on("2030-07-02", allocator, units(1, 500, "2030-06-30"));
    on("2031-01-01", allocator,
       units(406, 500, "2030-06-30") + counted("8401 6E", 401) + dated("8201 6C", dayOf("2030-12-31")));
    on("2031-01-31", allocator, units(600, 500, "2030-06-30"));
    on("2029-11-30", allocator, counted("046E", 610));
    setCalendar(dayOf("2031-02-01"));
    EXPECT_EQ(report("2031-01-01", "2031-01-31"), "401..600=199");
    EXPECT_EQ(report("2029-12-01", "2029-12-31"), "..900=no-start");
}

TEST_F(Ledger, AnExchangeKeepsTheOldAllocatorsDueValue)
{
    on("2030-11-30", allocator, units(900, 0, "2029-12-31"));
    on("2030-12-31", allocator, units(0, 1187, "2030-12-31"), 23h + 58min);
    setCalendar(dayOf("2031-01-02"));
    exchange(allocator, next);
    EXPECT_EQ(report("2030-12-01", "2030-12-31"), "900..1187=287");
}

TEST_F(Ledger, OneStartWithAWrongClockSpoilsNoPeriod)
{
    put(allocator, {.name = "A"});
    on("2030-11-28", allocator, units(900, 0, "2029-12-31"));
    on("2030-12-01", allocator, units(930, 0, "2029-12-31"));
    on("2031-01-20", allocator, units(200, 1187, "2030-12-31"));
    on("2030-11-30", allocator, counted("046E", 210));
    change([&](meterdb::Draft& draft) { return deleteMeter(draft, allocator); });
    setCalendar(dayOf("2031-01-21"));
    EXPECT_EQ(report("2030-12-01", "2030-12-31"), "A 930..1187=257");

    on("2031-01-31", Water, litres(2000), 8h);
    setCalendar(dayOf("2031-02-01") + 9h);
    on("2031-01-31", Water, litres(3000));
    setCalendar(dayOf("2031-02-02"));
    EXPECT_EQ(report("2031-01-31", "2031-01-31"), "..3.000=no-start");
}

TEST_F(Ledger, AStoredValueOutsideTheTotalsAroundItIsPassedOver)
{
    on("2030-01-28", Water, litres(9000));
    on("2030-01-31", Water, litres(9500));
    on("2030-02-05", Water, litres(9900) + counted("4413", 1000) + dated("426C", dayOf("2030-01-31")));
    EXPECT_EQ(report("2030-01-29", "2030-01-31"), "9.000..9.500=0.500");
}

TEST_F(Ledger, OnlyOurOwnMetersAreReportedAfterTheirDeletion)
{
    put(Water, {.name = "A"});
    for (const auto& [day, total] : {std::pair("2030-01-31", 1000), {"2030-02-28", 3000}}) {
        on(day, Water, litres(total));
        hearNow(next, litres(2 * total));
    }
    for (const Address& meter : {Water, next})
        change([=](meterdb::Draft& draft) { return deleteMeter(draft, meter); });
    EXPECT_EQ(report("2030-02-01", "2030-02-28"), "A 1.000..3.000=2.000");
    on("2030-03-31", Water, litres(4000));
    hearNow(next, litres(7000));
    EXPECT_EQ(report("2030-02-01", "2030-03-31"), "2.000..7.000=5.000, A 1.000..4.000=3.000");
    EXPECT_TRUE(file.forget([&](const Address& meter) { return meter == Water; }).value());
    EXPECT_EQ(report("2030-02-01", "2030-02-28"), "2.000..6.000=4.000");
}

TEST_F(Ledger, OfTwoPassesThroughTheSameDaysTheLongerIsRight)
{
    const auto run = [&](std::string_view first, int days, std::uint32_t total) {
        for (int day = 0; day < days; ++day)
            on(isoText(Date(dayOf(first) + Days(day))), Water, litres(total + 10 * day));
    };
    run("2030-01-01", 20, 1000);
    run("2030-01-10", 2, 1200); // two days with a clock that is behind
    run("2030-01-23", 3, 1220);
    EXPECT_EQ(report("2030-01-11", "2030-01-25"), "1.090..1.240=0.150");
    run("2030-02-05", 2, 1250); // and two with one that is ahead
    run("2030-01-28", 12, 1270);
    EXPECT_EQ(report("2030-02-06", "2030-02-06"), "1.350..1.360=0.010");
}

TEST_F(Ledger, TheDaysShowWhatNoTelegramDoes)
{
    EXPECT_EQ(patternsOf(30, [](int day) { return 100 * day; }), "");
    EXPECT_EQ(patternsOf(30, [](int day) { return 9000 + 100 * day - (day > 25 ? 2000 : 0); }), "went-back");
    EXPECT_EQ(patternsOf(30, [](int day) { return 100 * day + (day > 25 ? 20'000 : 0); }), "jumped");
    EXPECT_EQ(patternsOf(30, [](int day) { return 100 * day + 600 * std::max(0, day - 27); }), "high-use");
    EXPECT_EQ(patternsOf(40, [](int day) { return 100 * std::min(day, 10); }), "standing-still");
    EXPECT_EQ(patternsOf(15, [](int day) { return day % 7 < 5 ? std::optional(100 * day) : std::nullopt; }),
              "rests-at-weekends");
}

TEST_F(Ledger, MetersContradictTheCalendarOnlyIfTheyAgree)
{
    using Opinion = meterdb::MeterClocks::Opinion;
    const auto judge = [&](std::initializer_list<std::chrono::seconds> offsets) {
        meterdb::MeterClocks clocks;
        for (std::uint32_t number = 1; const auto offset : offsets) {
            const Address address = meterNumber(number++);
            hearNow(address, litres(1) + clockRecord(calendar + offset));
            clocks.note(address, *meter(address).heard.newest());
        }
        return clocks.judge(std::chrono::local_seconds(calendar.time_since_epoch()), now);
    };
    EXPECT_EQ(judge({0h, -1h, 900h}), Opinion::Confirm);
    EXPECT_EQ(judge({5h, 5h, 5h}), Opinion::Silent);
    EXPECT_EQ(judge({30h, 30h, 31h, 0h}), Opinion::Contradict);
    EXPECT_EQ(judge({-3000h, -900h, -9000h, 0h}), Opinion::Silent);
}

} // namespace bridge::test
