#include "app/radios/stick_support.h"
#include "app/radios/threaded_driver.h"
#include "base/text.h"
#include "e2e/rig.h"
#include "support/modulator.h"

namespace bridge::test {

class SdrTest : public QObject {
    Q_OBJECT

    /// A launcher under which `script` is rtl_sdr.
    static Words withRtlSdr(const Scratch& scratch, const std::string& script)
    {
        std::filesystem::permissions(scratch.write("rtl_sdr", "#!/bin/sh\n" + script),
                                     std::filesystem::perms::owner_all);
        return {"env", "PATH=" + scratch / "" + ":/usr/bin:/bin"};
    }

    static std::string twoMeters()
    {
        Recording recording(1.6e6, 868.75e6);
        recording.pause(0.01).send(from(Water).plain(litres(41)), {wmbus::RadioMode::Cb});
        recording.send(from(Heat).plain(litres(42)), {wmbus::RadioMode::S}).pause(0.02);
        return std::string(asText(recording.samples()));
    }

private Q_SLOTS:
    void aRecordingIsReadByAWiredMaster()
    {
        const Scratch scratch;
        const std::string radio = "iq:" + scratch.write("air.cu8", twoMeters()) + ",rate=1600000,centre=868750000";
        const Box filtered({"--install", "--radio", radio});
        QVERIFY(eventually([&] { return filtered.status().value("radios")[1]["state"] == "ended"; }));
        QCOMPARE_BYTES(filtered.master().read(Water), litres(41) + hex("0F"));
        QVERIFY(filtered.master().read(Heat).empty());

        const Box all({"--install", "--radio", radio + ",mode=all"});
        QVERIFY(eventually([&] { return all.master().read(Heat) == litres(42) + hex("0F"); }));
        QCOMPARE(std::ranges::count(runProgram({"sniff", "--radio", radio}).out, '\n'), 2);
    }

    void aGainThatIsTooHighIsToldButNotOneLoudMeter()
    {
        const Scratch scratch;
        for (const int frames : {1, 40}) {
            Recording recording(1.6e6, 868.75e6);
            for (int index = 0; index < frames; ++index)
                recording.pause(0.002).send(from(Water).plain(litres(1)), {.snrDb = 40});
            const std::string path = scratch.write("air.cu8", std::string(asText(recording.samples())));
            const Box box({"--radio", "iq:" + path + ",rate=1600000,centre=868750000"});
            QVERIFY(eventually([&] { return box.status().value("radios")[1]["state"] == "ended"; }));
            QVERIFY(box.status().value("radios")[1]["clipped_samples"].toInt() > 4000 * frames);
            QCOMPARE(contains(box.command({"status"}).out, "the gain is too high"), frames > 1);
            QCOMPARE(contains(box.command({"check"}).out, "gain is too high"), frames > 1);
            box.command({"status", "--clear-counters"});
            QCOMPARE(box.status().value("radios")[1]["clipped_samples"].toInt(-1), 0);
        }
    }

    void theStickIsStartedAndTunedBySettings()
    {
        const Scratch scratch;
        const std::string script = fmt::format("echo \"$@\" >{}\ncat {}\nexec sleep 600\n", scratch / "arguments",
                                               scratch.write("air.cu8", twoMeters()));
        Box box;
        box.stop();
        box.start({"--radio", "rtlsdr,device=1,gain=33.8,ppm=-12"}, withRtlSdr(scratch, script));
        QVERIFY(eventually([&] { return box.master().read(Water) == litres(41) + hex("0F"); }));
        QCOMPARE(contentOf(scratch / "arguments"), "-d 1 -f 868750000 -s 1600000 -g 33.8 -p -12 -\n");

        QCOMPARE(box.command({"settings", "set", "frequency-trim", "100"}).exitCode, 0);
        QVERIFY(eventually([&] { return contentOf(scratch / "arguments").find("-f 868753815") != std::string::npos; }));
    }

    void aStickListensOnlyWithSamplesAndIsRestartedWhenTheyStop()
    {
        const Scratch scratch;
        const std::string script = fmt::format(
            "cd {}\necho >>starts\nuntil rm go; do sleep 0.05; done\necho samples\nexec sleep 600\n", scratch / "");
        Box box;
        box.stop();
        box.start({"--radio", "rtlsdr"}, withRtlSdr(scratch, script));
        const auto radio = [&] { return box.status().value("radios")[1]; };
        QVERIFY(radio()["state"] != "listening");
        scratch.write("go", "");
        QVERIFY(eventually([&] { return radio()["state"] == "listening"; }));
        QVERIFY(eventually([&] { return contentOf(scratch / "starts").size() >= 2; }));
        QVERIFY(radio()["state"] != "listening");
        QVERIFY_HAS(radio()["problem"].toString().toStdString(), "no samples for 5 s");
    }

    void whyAStickCannotBeOpenedReachesStatus()
    {
        const Scratch scratch;
        const std::string script =
            "printf 'Found 1 device(s):\\nKernel driver is active\\n1\\n2\\n3\\nFailed to open\\n' >&2; exit 1";
        Box box;
        box.stop();
        box.start({"--radio", "rtlsdr"}, withRtlSdr(scratch, script));
        QVERIFY(
            eventually([&] { return contains(box.command({"status"}).out, "blacklist the module dvb_usb_rtl28xxu"); }));
    }

    void aStickThatThisRtlSdrCannotTuneIsWarnedOf()
    {
        const Scratch root;
        for (const auto& [name, value] : {std::pair{"idVendor", "0bda"},
                                          {"idProduct", "2838"},
                                          {"manufacturer", "RTLSDRBlog"},
                                          {"product", "Blog V4"}})
            root.write(std::string("sys/bus/usb/devices/1-1/") + name, value);
        app::AttachedDevice stick = app::attachedDevices(root.path()).at(0);
        const auto restorePath = qScopeGuard([path = qgetenv("PATH")] { qputenv("PATH", path); });
        qputenv("PATH", QByteArray::fromStdString(root / ""));
        QVERIFY_HAS(app::stickWarning(stick), "not installed");
        withRtlSdr(root, "# knows the Blog V4");
        QCOMPARE(app::stickWarning(stick), "");
        withRtlSdr(root, "# version 0.6.0");
        QVERIFY_HAS(app::stickWarning(stick), "cannot tune");
        stick.isBlogV4 = false;
        QCOMPARE(app::stickWarning(stick), "");
    }

    void aLiveStreamThatOutrunsTheDemodulatorLosesSamplesAndARecordingWaits()
    {
        struct Counter : wmbus::Driver {
            std::size_t& bytes;
            explicit Counter(std::size_t& total) : bytes(total) {}
            void receive(ByteView more, Instant /*now*/) override { bytes += more.size(); }
        };
        struct Source : app::Channel {
            bool paused = false;
            Source() : Channel({}) {}
            bool pause(bool wanted) override
            {
                paused = wanted;
                return true;
            }
        };
        constexpr std::size_t Piece = 64000;
        constexpr int Pieces = 100;
        for (const Duration interval : {20ms, 1ms}) {
            std::size_t demodulated = 0;
            std::size_t dropped = 0;
            Source source;
            app::ThreadedDriver driver(std::make_unique<Counter>(demodulated), {}, source, 3.2e6, [] {});
            // The event loop stands still, so no job is ever seen to finish.
            for (int index = 0; index < Pieces; ++index)
                driver.receive(Bytes(Piece), Instant(index * interval));
            for (const auto& skipped : driver.takeOutput().skipped)
                dropped += 2 * skipped.times;
            const bool isLive = interval == 20ms;
            QCOMPARE(source.paused, !isLive);
            QVERIFY(QTest::qWaitFor([&] { return !driver.isBusy(); }, 20000));
            QCOMPARE(demodulated + dropped, Pieces * Piece);
            QVERIFY(isLive ? demodulated <= app::ThreadedDriver::LongestQueue + Piece : dropped == 0);
        }
    }
};

const bool SdrAdded = addSuite<SdrTest>("sdr");

} // namespace bridge::test

#include "sdr_test.moc"
