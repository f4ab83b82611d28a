#include "base/text.h"
#include "e2e/rig.h"

namespace bridge::test {

class HistoryTest : public QObject {
    Q_OBJECT

    /// Only the calendar is faked, so that the time line does not see the same jump twice.
    static void restartAt(Box& box, const std::string& localTime)
    {
        box.stop();
        Words launcher = withFakeTime("@" + localTime);
        launcher.insert(launcher.end(), {"TZ=CET-1", "FAKETIME_DONT_FAKE_MONOTONIC=1"});
        box.start({}, launcher);
    }
    static std::string daysOf(const Box& box)
    {
        std::vector<std::string> days;
        for (const auto entry : box.command({"meters", "history", "87654321", "--json"}).array()) {
            const QJsonObject day = entry.toObject();
            days.push_back(fmt::format("{} {} {}", day["date"].toString().mid(5).toStdString(), day["total"].toDouble(),
                                       day["exact_consumption"].toString("-").toStdString()));
        }
        return joined(days, ", ");
    }
    static bool hasFile(const Box& box) { return std::filesystem::exists(box.state() + "/ledger.db"); }

private Q_SLOTS:
    void aMetersSumsIncludeTheOneBeforeIt()
    {
        Box box;
        const auto hearOn = [&](const std::string& day, const Address& meter, std::uint32_t value) {
            box.stop();
            box.start({}, withFakeTime("@" + day + " 12:00:00"));
            box.hear(from(meter).plain(litres(value)));
        };
        const auto octoberOfWater = [&] {
            const QJsonArray sums =
                box.command({"report", "--month", "2040-10", "--meter", Water.id.text(), "--rows", "names", "--json"})
                    .array();
            return sums.size() == 1 ? sums[0]["consumption"] : QJsonValue();
        };
        const Address elsewhere = meterNumber(55555555);
        hearOn("2040-09-30", Gas, 1000);
        box.hear(from(elsewhere).plain(litres(5000)));
        hearOn("2040-10-15", Gas, 1500);
        box.command({"meters", "replace", Gas.text(), Water.text(), "--initial", "0"});
        hearOn("2040-10-31", Water, 200);
        box.hear(from(elsewhere).plain(litres(9000)));
        QCOMPARE(octoberOfWater(), 0.7);

        // A meter that was moved has the sums of its last place.
        hearOn("2040-11-15", elsewhere, 9500);
        box.command({"meters", "set", Water.text(), "--name", "First"});
        box.command({"meters", "set", elsewhere.text(), "--name", "Second"});
        box.command({"meters", "replace", Water.text(), "77777777"});
        box.command({"meters", "replace", elsewhere.text(), Water.text()});
        QCOMPARE(octoberOfWater(), 4.0);
    }

    void aMetersOwnAgeDecidesTheDay()
    {
        Box box;
        restartAt(box, "2040-02-01 00:30:00");
        box.hear(from(Water, 1).plain(litres(1000) + hex("0175 32")));
        box.hear(from(Water, 2).plain(litres(1100) + hex("0175 28")));
        box.hear(from(Water, 3).plain(litres(1500) + hex("0175 05")));
        QCOMPARE(daysOf(box), "01-31 1.1 -, 02-01 1.5 0.400");
    }

    void theDemosAlarmsAndFurtherValuesReachEachCommand()
    {
        const Box box({"--install", "--radio", "demo"});
        QVERIFY(eventually([&] { return box.command({"meters", "list", "--alarm", "--json"}).array().size() == 2; }));
        box.command({"meters", "set", "10000007", "--name", "Flat 7"});
        QVERIFY_HAS(box.command({"meters", "list", "--alarm"}).out, "ALARM leak");
        QVERIFY_HAS(box.command({"check"}).out, "Flat 7: leak since 20");
        QVERIFY_HAS(box.command({"meters", "alarms", "40000005"}).out, "goes on  battery");
        QCOMPARE(box.command({"meters", "alarms", "--json"}).array().size(), 2);
        QVERIFY_HAS(box.command({"meters", "show", "30000008"}).out, "cooling energy");
        QVERIFY_HAS(box.command({"meters", "export"}).out, ",leak\r\n");
        const std::string read = runProgram({"read", fmt::format("tcp:127.0.0.1:{}", box.adminPort())}).out;
        QVERIFY_HAS(read, "ALARM leak");
        QVERIFY_HAS(read, "energy t2");
        QVERIFY_HAS(runProgram({"decode", toHex(from(Water).plain(litres(1) + hex("01FD17 01")))}).out,
                    "alarms      other");
    }

    void eachDaysLastTotalIsKeptAndAGapStaysAGap()
    {
        Box box;
        restartAt(box, "2040-01-30 23:59:57");
        box.hear(from(Water).plain(litres(1000)));
        box.hear(from(Water).plain(litres(2000)));
        box.hear(from(Water).plain(hex("4113 01")));
        QVERIFY(eventually([&] { return hasFile(box); }));
        box.hear(from(Water).plain(litres(2500)));
        QCOMPARE(daysOf(box), "01-30 2 -, 01-31 2.5 0.500");

        restartAt(box, "2040-02-03 08:00:00");
        box.hear(from(Water).plain(litres(4000)));
        box.hear(from(Gas).plain(litres(1)));
        QCOMPARE(daysOf(box), "01-30 2 -, 01-31 2.5 0.500, 02-03 4 -");
        QVERIFY_HAS(box.command({"meters", "history", "87654321"}).out, "for 2 days");

        const Finished monthsEnd = box.command({"meters", "export", "--at", "2040-01-31"});
        QVERIFY_HAS(monthsEnd.out, ",water,good,2040-01-3");
        QVERIFY_HAS(monthsEnd.out, ",,2.500,,,");
        QVERIFY_HAS(monthsEnd.out, ",gas,not-heard,,,,");
        QVERIFY_HAS(monthsEnd.err, "no total of 2040-01-31 is kept for 1 meter");
        QVERIFY_LACKS(box.command({"meters", "export", "--at", "2040-02-01"}).out, "good");
        QVERIFY_HAS(box.command({"meters", "export", "--at", "2040-02-04"}).err, "has not come yet");
        QVERIFY_HAS(box.command({"meters", "export", "--at", "31.1.2040"}).err, "is no date");

        box.stop();
        box.command({"meters", "delete", "87654321"});
        restartAt(box, "2040-02-04 08:00:00");
        box.hear(from(Water).plain(litres(5000)));
        QCOMPARE(daysOf(box), "01-30 2 -, 01-31 2.5 0.500, 02-03 4 -, 02-04 5 1.000");
        box.command({"meters", "delete", "87654321", "--forget"});
        box.hear(from(Water).plain(litres(6000)));
        QCOMPARE(daysOf(box), "02-04 6 -");
        QVERIFY_HAS(box.command({"meters", "delete", "1234", "--forget"}).err, "no such meter");
        box.command({"factory-reset", "--yes"});
        QVERIFY(eventually([&] { return !hasFile(box); }));
    }

    void nothingIsRecordedWhileTheClockIsUnset()
    {
        Box box;
        restartAt(box, "1970-01-02 08:00:00");
        box.hear(from(Water).plain(litres(1000)));
        QCOMPARE(daysOf(box), "");
        restartAt(box, "2040-02-03 08:00:00");
        box.hear(from(Water).plain(litres(2000)));
        QCOMPARE(daysOf(box), "02-03 2 -");
    }

    void aTotalOutlivesAStartWithoutAClockANewKeyAndARestore()
    {
        Box box;
        restartAt(box, "2040-01-29 23:00:00");
        box.hear(from(Water).plain(litres(1000)));
        restartAt(box, "1970-01-02 08:00:00");
        box.hear(from(Water).plain(litres(1500)));

        restartAt(box, "2040-01-30 12:00:00");
        box.command({"meters", "set", "87654321", "--key", RightKey.reveal()});
        box.command({"settings", "set", "history-days", "5"});
        box.command({"backup", box.scratch / "backup"});
        box.command({"settings", "set", "history-days", "760"});
        box.hear(from(Water).mode5(litres(2000)));
        box.command({"meters", "set", "87654321", "--key", OtherKey.reveal()});
        QCOMPARE(daysOf(box), "01-29 1 -, 01-30 2 1.000");

        restartAt(box, "2040-02-20 12:00:00");
        box.command({"meters", "set", "87654321", "--key", RightKey.reveal()});
        box.hear(from(Water).mode5(litres(3000)));
        QCOMPARE(box.command({"restore", box.scratch / "backup", "--yes"}).exitCode, 0);
        QCOMPARE(daysOf(box), "01-29 1 -, 01-30 2 1.000, 02-20 3 -");

        restartAt(box, "2040-01-29 00:00:01");
        box.hear(from(Water).mode5(litres(4000)));
        restartAt(box, "2040-02-21 12:00:00");
        QCOMPARE(daysOf(box), "01-29 1 -, 01-30 2 1.000, 02-20 3 -");
    }

    void aClockThatStartsWhereItStoppedGivesThatDayNoLaterTotal()
    {
        Box box;
        restartAt(box, "2040-01-31 20:00:00");
        box.hear(from(Water).plain(litres(1000)));
        box.stop();
        Words launcher = withFakeTime("");
        launcher.back() = "FAKETIME_TIMESTAMP_FILE=" + box.scratch.write("time", "2040-01-31 20:05:00");
        launcher.insert(launcher.end(), {"TZ=CET-1", "FAKETIME_DONT_FAKE_MONOTONIC=1", "FAKETIME_NO_CACHE=1"});
        box.start({}, launcher);
        box.hear(from(Water).plain(litres(1500)));
        QVERIFY(eventually([&] { return daysOf(box) == "01-31 1.5 -"; }));
        std::filesystem::rename(box.scratch.write("later", "2040-02-01 11:00:00"), box.scratch / "time");
        QVERIFY_HAS(box.command({"status"}).out, "2040-02-01T");
        QCOMPARE(daysOf(box), "01-31 1 -, 02-01 1.5 0.500");
    }

    void aDayEndsAtTheZonesMidnightOnBothChangesOfSummerTime()
    {
        Box box;
        box.command({"settings", "set", "time-zone", "Europe/Helsinki"});
        QVERIFY_HAS(box.command({"settings", "set", "time-zone", "Europe/Nowhere"}).err, "no such zone");
        // These times are an hour behind Helsinki's winter time.
        std::uint32_t total = 0;
        for (const char* time :
             {"03-24 22:50", "03-25 21:50", "03-25 22:10", "10-27 21:50", "10-28 22:50", "10-28 23:10"}) {
            restartAt(box, fmt::format("2040-{}:00", time));
            box.hear(from(Water).plain(litres(total += 1000)));
        }
        QCOMPARE(daysOf(box), "03-24 1 -, 03-25 2 1.000, 03-26 3 1.000, 10-27 4 -, 10-28 5 1.000, 10-29 6 1.000");
        QVERIFY_HAS(box.command({"meters", "history", "87654321"}).out, "2040-03-25T23:50:0");
        QVERIFY_HAS(box.command({"status"}).out, "+02:00, Europe/Helsinki");
    }

    void aBoardWithoutAClockWaitsForItToBeConfirmed()
    {
        Box box;
        box.command({"settings", "set", "clock-trust", "confirmed"});
        restartAt(box, "2040-02-01 10:00:00");
        if (box.status()["clock"].toObject()["basis"] == "network")
            QSKIP("this machine keeps network time");
        box.hear(from(Water).plain(litres(1000)));
        QCOMPARE(daysOf(box), "");
        QVERIFY_HAS(box.command({"check"}).out, "clock confirm");
        box.hear(from(Gas).plain(litres(1) + hex("046D 0009 0152")));
        QVERIFY_HAS(box.command({"status"}).out, "most meters' own clocks agree");
        QCOMPARE(daysOf(box), "02-01 1 -");
    }

    void noDayIsClosedWhileTheMetersContradictTheClock()
    {
        Box box;
        restartAt(box, "2040-03-01 10:00:00");
        for (const Address& meter : {Water, Gas, Heat})
            box.hear(from(meter).plain(litres(1000) + hex("046D 0009 0152")));
        QVERIFY_HAS(box.command({"check"}).out, "most meters say that today is 2040-02-01");
        QCOMPARE(daysOf(box), "");
        QCOMPARE(box.command({"clock", "confirm"}).exitCode, 0);
        QCOMPARE(daysOf(box), "03-01 1 -");
    }

    void theFilesLossCostsNothingElseAndZeroDaysKeepNone()
    {
        Box box({"--install", "--radio", "demo"});
        const auto days = [&] { return box.command({"meters", "history", "30000001", "--json"}).array().size(); };
        QVERIFY(eventually([&] { return days() == 101; }));
        box.stop();
        QCOMPARE(days(), 101);
        box.scratch.write("state/ledger.db", std::string(5000, 'x'));
        box.start();
        QCOMPARE(days(), 1);
        QVERIFY_HAS(box.command({"status"}).out, "ledger.db was damaged");
        QVERIFY_HAS(box.command({"status"}).out, "38 installed, 38 answering");
        box.command({"settings", "set", "history-days", "0"});
        QVERIFY(eventually([&] { return !hasFile(box); }));
        QVERIFY_HAS(box.command({"meters", "history", "30000001"}).err, "history-days is 0");
    }
};

const bool HistoryAdded = addSuite<HistoryTest>("history");

} // namespace bridge::test

#include "history_test.moc"
