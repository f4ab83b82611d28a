#include "e2e/web_client.h"

#include <fcntl.h>
#include <sys/stat.h>

namespace bridge::test {

class ClockTest : public QObject {
    Q_OBJECT

    static Bytes answerWith(std::uint32_t value) { return litres(value) + hex("0F"); }

    /// Only the calendar follows the rule in the file; uptime goes on as it is.
    static Words withCalendar(const Box& box, const std::string& rule)
    {
        ::mkfifo((box.scratch / "steps").c_str(), 0600);
        return {"env",
                std::string("LD_PRELOAD=") + KERNEL_SHIM + " " + FAKETIME_LIBRARY,
                "SHIM_CLOCK_STEPS=" + box.scratch / "steps",
                "FAKETIME_DONT_FAKE_MONOTONIC=1",
                "FAKETIME_NO_CACHE=1",
                "FAKETIME_TIMESTAMP_FILE=" + box.scratch.write("calendar", rule + "\n")};
    }

    static void restart(Box& box, const std::string& calendar)
    {
        box.stop();
        box.start({}, withCalendar(box, calendar));
    }

    static void stepCalendar(const Box& box, const std::string& rule)
    {
        withCalendar(box, rule);
        const Descriptor steps(::open((box.scratch / "steps").c_str(), O_WRONLY | O_CLOEXEC));
        QVERIFY(writeAll(steps.number(), Bytes{1}).has_value());
    }

    static qint64 hoursOld(const Box& box, const Address& meter)
    {
        return box.command({"meters", "show", meter.text(), "--json"}).object().value("age_s").toInteger(-3600) / 3600;
    }

private Q_SLOTS:
    void anUnsetClockTakesTheBrowsersTimeAndASetOneDoesNot()
    {
        Box box;
        const std::string token = bearer(box, {"page", "--admin"});
        box.stop();
        box.start({"--web", "tcp:127.0.0.1:0"}, withCalendar(box, "-30y"));
        const auto offer = [&](const std::string& time) {
            return askWeb(box.lastPort(), "POST /api/v1/clock/confirm", token,
                          fmt::format(R"({{"time": "{}"}})", time));
        };
        QCOMPARE(box.status()["clock_is_set"], false);
        QCOMPARE(offer("1999-01-01T00:00:00Z").code, 422);
        QVERIFY_HAS(offer("2041-05-15T12:00:00.250Z").body, R"("clock_is_set":true)");
        QVERIFY_HAS(offer("2042-05-15T12:00:00Z").body, "clock-is-set");
        QVERIFY_HAS(box.command({"status"}).out, "2041-05-1");
    }

    void eachStepForwardAgesWhatWasHeardBeforeTheStartAndNothingElse()
    {
        Box box;
        box.hear(from(Water).plain(litres(1)));
        restart(box, "+0");
        box.hear(from(Heat).plain(litres(2)));
        stepCalendar(box, "+5h");
        QVERIFY(eventually([&] { return hoursOld(box, Water) == 5; }));
        stepCalendar(box, "+48h");
        QVERIFY(eventually([&] { return hoursOld(box, Water) == 48; }));
        QVERIFY(box.master().staysSilent(reqUd2(1)));
        stepCalendar(box, "-400d");
        QCOMPARE_BYTES(box.master().read(Heat), answerWith(2));
        QCOMPARE(hoursOld(box, Water), 48);
    }

    void anOldReadingStaysOldWhenTheClockGoesBack()
    {
        Box box;
        box.hear(from(Water).plain(litres(1)));
        for (const char* calendar : {"+2d", "+0", "@1970-01-01 12:00:00"}) {
            restart(box, calendar);
            QVERIFY2(box.master().staysSilent(reqUd2(1)), calendar);
        }
        box.hear(from(Water, 2).plain(litres(2)));
        QCOMPARE_BYTES(box.master().read(Water), answerWith(2));
    }

    void aReadingWaitsUntilTheCalendarCanTellItsAge()
    {
        Box box;
        box.hear(from(Water).plain(litres(1)));
        for (const char* calendar : {"@1970-01-01 12:00:00", "@1970-01-02 12:00:00"}) {
            restart(box, calendar);
            QVERIFY2(box.master().staysSilent(reqUd2(1)), calendar);
        }
        QVERIFY_HAS(box.command({"meters", "list"}).out, "age unknown");
        QVERIFY_HAS(box.command({"status"}).out, "their age is unknown");
        stepCalendar(box, "+3h");
        QVERIFY(eventually([&] { return hoursOld(box, Water) == 3; }));
        QCOMPARE_BYTES(box.master().read(Water), answerWith(1));
    }

    void aCalendarThatWasALittleBehindCatchesUpUnannounced()
    {
        Box box;
        box.hear(from(Water).plain(litres(1)));
        restart(box, "-3");
        QVERIFY(eventually([&] { return hoursOld(box, Water) == 0; }));
    }
};

const bool ClockAdded = addSuite<ClockTest>("clock");

} // namespace bridge::test

#include "clock_test.moc"
