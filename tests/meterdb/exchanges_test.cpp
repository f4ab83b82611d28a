#include "meterdb/change/restoring.h"
#include "meterdb/ledger/restored_exchanges.h"
#include "support/ledger_fixture.h"

#include <random>

namespace bridge::test {

class Exchanges : public LedgerFixture {
protected:
    using Draft = meterdb::Draft;
    using Handle = meterdb::MeterHandle;

    /// Flat A's meter, until the fifth of February.
    void useWater()
    {
        put(Water, {.name = "A"});
        on("2030-01-31", Water, litres(1000));
        on("2030-02-05", Water, litres(2000));
    }
    std::string undo(const Handle& successor)
    {
        return changeUnconfirmed([&](Draft& draft) { return undoExchange(draft, successor).map([](const auto&) {}); });
    }
    std::string correct(const Handle& successor, const meterdb::Options& facts)
    {
        return changeUnconfirmed([&](Draft& draft) {
            return correctExchange(draft, successor, meterdb::ExchangeFacts::read(facts).value());
        });
    }
    std::string putRight(const Handle& wrong, const Handle& right)
    {
        return change([&](Draft& draft) { return correctId(draft, wrong, right, {}); });
    }
    void insist(const Handle& old, const Handle& successor, const meterdb::MeterEdit& edit = {})
    {
        const Date today = std::chrono::floor<Days>(calendar);
        EXPECT_EQ(change([&](Draft& draft) { return replaceMeter(draft, old, successor, edit, {}, today); }), "");
    }
    /// But for the last totals that the meters have sent.
    std::map<Handle, meterdb::MeterSetup> list()
    {
        const Draft draft(receiver, now);
        std::map<Handle, meterdb::MeterSetup> all;
        for (const Handle& one : receiver.meters().handles())
            (all[one] = draft.list().setupOf(one).value()).totalWhenItLeft.reset();
        return all;
    }
    std::string february() { return report("2030-02-01", "2030-02-28"); }
    std::string withoutTotal()
    {
        std::vector<std::string> ids;
        forEachRow({{dayOf("2030-02-01"), dayOf("2030-02-28")}}, [&](const meterdb::ReportRow& row) {
            if (row.isMissing)
                ids.push_back(row.stay->meter.id.text());
        });
        return joined(ids, " ");
    }
    /// The ids that the meter's own months are summed from.
    std::string lineOf(MeterId id)
    {
        std::vector<std::string> ids;
        read([&](const auto&, const std::vector<meterdb::Stay>& all) {
            for (const auto& stay : withPredecessors(all, [&](const meterdb::Stay& one) { return one.meter.id == id; }))
                ids.push_back(stay.meter.id.text());
        });
        return joined(ids, " ");
    }

    struct Backup {
        meterdb::Snapshot snapshot;
        Bytes days;
    };
    Backup backUp()
    {
        write();
        Backup backup{receiver.snapshot(), {}};
        for (meterdb::LedgerFile::BackupPlace place; !place.isAtEnd;)
            append(backup.days, file.takeForBackup(place).value());
        return backup;
    }
    std::vector<meterdb::Listed> listed()
    {
        std::vector<meterdb::Listed> all;
        for (const Handle& one : receiver.meters().handles())
            all.push_back(bookkeeper.listed(one));
        return all;
    }
    static std::vector<meterdb::Listed> listedIn(const Backup& backup)
    {
        std::vector<meterdb::Listed> all;
        for (const auto& [address, meter] : backup.snapshot.setup.meters)
            all.push_back({address, {}, meter.setup.predecessor});
        return all;
    }
    /// Gives the ledger's warnings.
    std::string restore(const Backup& backup)
    {
        EXPECT_EQ(change([&](Draft& draft) { return meterdb::restore(draft, backup.snapshot, {now}); }), "");
        write();
        return joined(restoreDays(file, backup.days, listed()).value(), "\n");
    }
    /// Leaves a unit that knows only the backup from before an exchange, and gives the one from after it.
    Backup moveToNewUnit()
    {
        useWater();
        const Backup before = backUp();
        exchange(Water, next, {{"final", "2.5"}, {"initial", "0"}});
        on("2030-02-10", next, litres(100));
        Backup after = backUp();
        restore(before);
        EXPECT_TRUE(file.forget([](const Address&) { return true; }));
        restore(before);
        setCalendar(dayOf("2030-02-16") + 12h);
        return after;
    }

    const Address next = meterNumber(22222222);
    const Address neighbour = meterNumber(22222229);
    const meterdb::ExpectedId mistyped{neighbour.id};
};

TEST_F(Exchanges, AnExchangeCanBeEnteredLateAndCorrected)
{
    put(Water, {.name = "A"});
    on("2030-01-31", Water, litres(500'000));
    on("2030-02-09", Water, litres(501'000));
    hearNow(next, litres(20));
    on("2030-02-15", next, litres(700));
    EXPECT_THAT(exchange(Water, next, {{"final", "501200"}}), HasSubstr("which last sent 501.000"));
    EXPECT_EQ(exchange(Water, next, {{"on", "2030-02-10"}}), "");
    on("2030-02-28", next, litres(2020));
    hearNow(Water, litres(777'000));
    EXPECT_EQ(report("2030-02-01", "2030-02-28"), "A 500.000..501.000=1.000, A 0.020..2.020=2.000");
    change([&](meterdb::Draft& draft) {
        return correctExchange(draft, next, {.final = wmbus::Decimal{5012, -1}, .initial = wmbus::Decimal()});
    });
    EXPECT_EQ(report("2030-02-01", "2030-02-28"), "A 500.000..501.2=1.200, A 0..2.020=2.020");

    on("2030-03-31", next, litres(3020));
    forEachRow({{dayOf("2030-03-01"), dayOf("2030-03-31")}, meterdb::ReportPlan::Step::Monthly},
               [](const meterdb::ReportRow& row) { EXPECT_EQ(row.monthBefore.value().text(), "3.220"); });
}

TEST_F(Exchanges, ASuccessorThatIsOnlyExpectedBeginsWithItsFirstTotalAndSaysWhatIsMissing)
{
    put(Water, {.name = "A"});
    on("2030-01-31", Water, litres(500'000));
    setCalendar(dayOf("2030-02-10"));
    EXPECT_EQ(exchange(Water, meterdb::ExpectedId{next.id}), "");
    on("2030-02-20", next, litres(20));
    on("2030-02-28", next, litres(50));
    EXPECT_EQ(report("2030-02-01", "2030-02-28"), "A 500.000..500.000=0.000partial, A 0.020..0.050=0.030partial");
}

TEST_F(Exchanges, AMeterWithADeadRadioHasItsTypedReadings)
{
    const meterdb::ExpectedId dead{MeterId{0x44444444}};
    on("2030-01-31", Water, litres(1000));
    setCalendar(dayOf("2030-02-10"));
    exchange(Water, dead, {{"final", "2.5"}, {"initial", "0"}});
    setCalendar(dayOf("2030-03-10"));
    EXPECT_THAT(exchange(dead, next, {{"final", "6"}}), HasSubstr("only mistyped"));
    change([&](meterdb::Draft& draft) {
        return replaceMeter(draft, dead, next, {}, {{}, wmbus::Decimal{6}, wmbus::Decimal()});
    });
    on("2030-03-31", next, litres(700));
    on("2030-04-02", meterNumber(44444444), litres(6000)); // as it is carried away
    EXPECT_EQ(report("2030-02-01", "2030-03-31"), "1.000..2.5=1.500, 0..6=6, 0..0.700=0.700");
}

TEST_F(Exchanges, AnUndoLeavesNoTraceWhateverTheNewMeterWas)
{
    const Address pickedUp = meterNumber(71);
    const Address inUse = meterNumber(72);
    const meterdb::ExpectedId spare{meterNumber(73).id};
    put(inUse, {.name = "A"});
    put(spare, {.key = OtherKey});
    on("2030-01-31", inUse, litres(7000));
    hearNow(pickedUp, litres(9000));
    useWater();
    put(Water, {.wireId = MeterId{0x4711}, .locked = true});
    on("2030-02-28", Water, litres(3000));
    hearNow(inUse, litres(7500));
    hearNow(pickedUp, litres(9900));
    setCalendar(dayOf("2030-03-01"));
    const auto before = std::tuple(list(), february(), withoutTotal());
    const Address sameId{Water.id, Water.manufacturer, 0x77, Water.medium};
    for (const Handle& wrong : std::vector<Handle>{mistyped, next, pickedUp, inUse, spare, sameId}) {
        SCOPED_TRACE(meterdb::textOf(wrong));
        insist(Water, wrong);
        EXPECT_EQ(correct(wrong, {{"on", "2030-02-10"}, {"final", "3.5"}, {"initial", "0"}}), "");
        EXPECT_NE(february(), std::get<1>(before));
        setCalendar(calendar + 24h);
        EXPECT_EQ(undo(wrong), "");
        EXPECT_EQ(std::tuple(list(), february(), withoutTotal()), before);
    }
    EXPECT_THAT(undo(Water), HasSubstr("has replaced no other"));
}

TEST_F(Exchanges, AMistypedMeterThatWasHeardIsUndoneAndTheRightOneEntered)
{
    useWater();
    exchange(Water, mistyped, {{"final", "2.1"}});
    on("2030-02-10", neighbour, litres(50'000));
    hearNow(Water, litres(2100));
    on("2030-02-28", next, litres(700));
    EXPECT_EQ(undo(neighbour), "");
    EXPECT_EQ(exchange(Water, next, {{"on", "2030-02-05"}, {"final", "2.1"}, {"initial", "0"}}), "");
    EXPECT_EQ(february(), "A 1.000..2.1=1.100, A 0..0.700=0.700");
    EXPECT_EQ(lineOf(next.id), "22222222 87654321");
}

TEST_F(Exchanges, AMeterThatIsBackAndNotYetHeardHasItsOneRowAndItsFinalReadingIsChecked)
{
    useWater();
    exchange(Water, mistyped);
    EXPECT_THAT(correct(mistyped, {{"final", "2500"}}), HasSubstr("which last sent 2.000 m³"));
    undo(mistyped);
    setCalendar(dayOf("2030-02-07"));
    EXPECT_EQ(report("2030-02-01", "2030-02-05"), "A 1.000..2.000=1.000");
    EXPECT_EQ(withoutTotal(), "");
    EXPECT_THAT(exchange(Water, next, {{"final", "2500"}}), HasSubstr("which last sent 2.000 m³"));
}

TEST_F(Exchanges, TheLastTwoAreUndoneInTurn)
{
    useWater();
    exchange(Water, Gas);
    const auto before = list();
    exchange(Gas, mistyped);
    exchange(mistyped, next);
    for (const Handle& successor : std::vector<Handle>{next, mistyped})
        EXPECT_EQ(undo(successor), "");
    EXPECT_EQ(meter(Gas).setup.fitted, before.at(Gas).fitted);
    EXPECT_EQ(list().size(), 1U);
    EXPECT_THAT(undo(Gas), HasSubstr("too far back"));
}

TEST_F(Exchanges, AnUndoGivesTheOldKeyBackAndAsksBeforeTheNewOneGoes)
{
    put(Water, {.key = RightKey, .name = "A"});
    insist(Water, next, {.key = OtherKey});
    EXPECT_THAT(undo(next), HasSubstr("this would delete the key of meter " + next.text()));
    EXPECT_EQ(change([&](Draft& draft) { return undoExchange(draft, next).map([](const auto&) {}); }), "");
    hear(from(Water, 2).mode5(litres(2)));
    EXPECT_EQ(kept(Water), litres(2));
}

TEST_F(Exchanges, AMeterThatHasHadAnotherPlaceSinceDoesNotComeBack)
{
    useWater();
    put(Gas, {.name = "B"});
    exchange(Water, next);
    exchange(Gas, Water);
    EXPECT_THAT(undo(next), HasSubstr("has another place"));
    setCalendar(dayOf("2030-02-10"));
    exchange(Water, mistyped);
    EXPECT_THAT(undo(next), HasSubstr("'meters replace --undo 22222229'"));
    for (const Handle& successor : std::vector<Handle>{mistyped, Water, next})
        EXPECT_EQ(undo(successor), "");
    EXPECT_EQ(report("2030-02-01", "2030-02-05"), "A 1.000..2.000=1.000");
}

TEST_F(Exchanges, AnUndoOutlastsTheDaysOfAnEarlierBackup)
{
    useWater();
    exchange(Water, next, {{"final", "9"}});
    write();
    meterdb::LedgerFile::BackupPlace place;
    const Bytes backup = file.takeForBackup(place).value();
    undo(next);
    on("2030-02-28", Water, litres(3000));
    ASSERT_TRUE(file.join(backup));
    EXPECT_EQ(february(), "A 1.000..3.000=2.000");
}

TEST_F(Exchanges, ARestoreTakesOneBackAndTellsItsReadings)
{
    useWater();
    const Backup before = backUp();
    exchange(Water, next, {{"final", "9"}, {"initial", "0"}});
    const Backup after = backUp();
    EXPECT_THAT(restore(before), HasSubstr("'meters replace 87654321 22222222 --on 2030-02-05 --final 9 --initial 0'"));
    on("2030-02-28", Water, litres(3000));
    EXPECT_EQ(february(), "A 1.000..3.000=2.000");

    EXPECT_EQ(restore(after), "");
    EXPECT_EQ(correct(next, {{"final", "2.5"}}), "");
    hearNow(next, litres(700));
    EXPECT_EQ(february(), "A 1.000..2.5=1.500, A 0..0.700=0.700");
    EXPECT_EQ(restore(after), "");
    EXPECT_EQ(february(), "A 1.000..2.5=1.500, A 0..0.700=0.700");
}

TEST_F(Exchanges, ANewUnitTakesTheBackupsFromBeforeAndAfterOne)
{
    EXPECT_EQ(restore(moveToNewUnit()), "");
    on("2030-02-28", next, litres(700));
    EXPECT_EQ(february(), "A 1.000..2.5=1.500, A 0..0.700=0.700");
}

TEST_F(Exchanges, OneThatTwoUnitsWereToldOfCountsOnce)
{
    const Backup after = moveToNewUnit();
    change([&](Draft& draft) { return deleteMeter(draft, Water); });
    put(Water, {.name = "A"});
    exchange(Water, next, {{"final", "2.6"}});
    hearNow(next, litres(300));
    for (int times = 0; times < 2; ++times) {
        EXPECT_EQ(restore(after), "");
        on("2030-02-28", next, litres(700));
        EXPECT_EQ(february(), "A 1.000..2.6=1.600, A 0..0.700=0.700");
    }
}

TEST_F(Exchanges, ARestoreTellsWhatOneThatWasEnteredAnewLacks)
{
    useWater();
    exchange(Water, next, {{"final", "2.5"}});
    const Backup after = backUp();
    undo(next);
    exchange(Water, next);
    EXPECT_THAT(restore(after), HasSubstr("right, use 'meters replace 87654321 22222222 --on 2030-02-05 --final 2.5'"));
}

TEST_F(Exchanges, ABackupFromBeforeTheOldMeterWasHeardCostsNoDays)
{
    const meterdb::ExpectedId entry{Water.id};
    put(entry, {.name = "A"});
    const Backup before = backUp();
    useWater();
    exchange(Water, next);
    on("2030-02-28", next, litres(700));
    restore(before);
    EXPECT_EQ(exchange(entry, next, {{"on", "2030-02-05"}, {"final", "2.5"}, {"initial", "0"}}), "");
    EXPECT_EQ(february(), "A 1.000..2.5=1.500, A 0..0.700=0.700");
}

TEST_F(Exchanges, AMeterLeavesItsPlaceBeforeItGetsAnother)
{
    useWater();
    put(Gas, {.name = "B"});
    exchange(Water, next);
    for (const char* name : {"A", "", "B"}) {
        put(next, {.name = name});
        EXPECT_THAT(exchange(Gas, next), HasSubstr("'meters replace --undo " + next.text()));
    }
    put(next, {.name = ""});
    on("2030-02-06", next, litres(0));
    on("2030-02-28", next, litres(700));
    EXPECT_EQ(february(), "A 1.000..2.000=1.000, A 0.000..0.700=0.700");
}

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

TEST_F(Exchanges, TheOldMeterAsSuccessorIsASecondExchangeAndNeedsAYes)
{
    useWater();
    hearNow(next, litres(0));
    exchange(Water, next);
    on("2030-02-10", next, litres(300));
    EXPECT_THAT(exchange(next, meterdb::ExpectedId{Water.id}), HasSubstr("'meters replace --undo " + next.text()));
    insist(next, meterdb::ExpectedId{Water.id});
    on("2030-02-11", Water, litres(5000));
    on("2030-02-28", Water, litres(5500));
    EXPECT_EQ(february(), "A 1.000..2.000=1.000, A 0.000..0.300=0.300, A 5.000..5.500=0.500");
}

TEST_F(Exchanges, AMeterThatWasNeverHeardLeavesAGapThatIsShown)
{
    useWater();
    exchange(Water, mistyped);
    setCalendar(dayOf("2030-02-20"));
    Draft draft(receiver, now);
    must(replaceMeter(draft, mistyped, next, {}));
    EXPECT_THAT(draft.warnings(), testing::Contains(HasSubstr("then 'meters replace --undo 22222229'")));
    exchange(mistyped, next, {{"initial", "0"}});
    EXPECT_EQ(withoutTotal(), "22222229");
}

TEST_F(Exchanges, NoDayLiesBeforeAnEarlierExchangeOrAfterALaterOne)
{
    useWater();
    put(Gas, {.name = "B"});
    exchange(Water, next);
    setCalendar(dayOf("2030-02-20"));
    EXPECT_THAT(exchange(next, Heat, {{"on", "2030-02-04"}}), HasSubstr("only put in on 2030-02-05"));
    EXPECT_THAT(exchange(Gas, Water, {{"on", "2030-02-04"}}), HasSubstr("only taken out on 2030-02-05"));
    EXPECT_EQ(exchange(Gas, Water, {{"on", "2030-02-10"}}), "");
    EXPECT_THAT(correct(next, {{"on", "2030-02-11"}}), HasSubstr("put in elsewhere on 2030-02-10"));
    EXPECT_EQ(correct(next, {{"on", "2030-02-08"}}), "");
    exchange(next, Heat);
    EXPECT_THAT(correct(Heat, {{"on", "2030-02-07"}}), HasSubstr("only put in on 2030-02-08"));
    EXPECT_EQ(correct(Heat, {{"on", "2030-02-08"}}), "");
}

TEST_F(Exchanges, ACorrectionFindsItsOwnExchangeThoughTheOldMeterHasHadAnother)
{
    useWater();
    put(Gas, {.name = "B"});
    exchange(Water, next);
    exchange(Gas, Water);
    on("2030-02-10", Water, litres(4000));
    exchange(Water, mistyped);
    EXPECT_EQ(correct(next, {{"final", "2.5"}}), "");
    EXPECT_THAT(february(), testing::AllOf(HasSubstr("A 1.000..2.5=1.500"), HasSubstr("..4.000=")));
}

TEST_F(Exchanges, AMetersOwnMonthsAreThoseOfItsLastPlaceThoughItHasNoNameOrIsNotHeard)
{
    on("2030-01-31", Water, litres(1000));
    hearNow(Gas, litres(1000));
    hearNow(next, litres(0));
    insist(Water, next);
    on("2030-02-10", next, litres(500));
    insist(next, mistyped);
    setCalendar(dayOf("2030-02-12"));
    insist(Gas, meterdb::ExpectedId{next.id});
    EXPECT_EQ(lineOf(next.id), "22222222 " + Gas.id.text());
    on("2030-02-20", next, litres(600));
    EXPECT_EQ(lineOf(next.id), "22222222 " + Gas.id.text());

    hearNow(neighbour, litres(9000));
    insist(neighbour, Heat);
    insist(Heat, meterNumber(5));
    EXPECT_EQ(lineOf(meterNumber(5).id), "00000005 " + Heat.id.text() + " 22222229 22222222 87654321");
}

TEST_F(Exchanges, ACorrectedIdIsNoExchangeThoughANeighbourAnsweredToIt)
{
    put(mistyped, {.key = RightKey, .name = "A"});
    hear(from(neighbour, 1, OtherKey).mode5(litres(9)));
    on("2030-01-31", Water, litres(1000));
    on("2030-02-10", Water, litres(2000));
    EXPECT_EQ(putRight(neighbour, meterNumber(72)), "");
    EXPECT_EQ(putRight(meterNumber(72), Water), "");
    EXPECT_EQ(report("2030-02-01", "2030-02-10"), "A 1.000..2.000=1.000");

    exchange(Water, mistyped);
    EXPECT_THAT(putRight(mistyped, next), HasSubstr("'meters replace 87654321 " + next.text() + " --on 2030-02-10'"));
}

} // namespace bridge::test
