#include "support/exchange_fixture.h"

namespace bridge::test {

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
