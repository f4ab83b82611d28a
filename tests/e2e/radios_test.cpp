#include "app/radios/device_list.h"
#include "e2e/rig.h"
#include "support/radio_models.h"

#include <mutex>
#include <thread>

namespace bridge::test {

/// A simulated device on a pseudo-terminal, for as long as this lives.
class PluggedIn {
public:
    PluggedIn(SimulatedRadio& device, const std::string& path)
        : m_device(device), m_port(path), m_thread([this](const std::stop_token& stop) { serve(stop); })
    {
    }

    bool hears(wmbus::ModeSet modes)
    {
        return eventually([&] {
            const std::scoped_lock lock(m_mutex);
            return m_device.hearing() == modes;
        });
    }

    void transmit(const Bytes& telegram, int dBm)
    {
        const std::scoped_lock lock(m_mutex);
        m_port.send(m_device.frame(telegram, dBm));
    }

private:
    void serve(const std::stop_token& stop)
    {
        while (!stop.stop_requested()) {
            const Bytes fromHost = m_port.receiveSome(5ms);
            const std::scoped_lock lock(m_mutex);
            m_port.send(m_device.exchange(fromHost, Instant(std::chrono::duration_cast<Duration>(
                                                        std::chrono::steady_clock::now().time_since_epoch()))));
        }
    }

    SimulatedRadio& m_device;
    FakeSerial m_port;
    std::mutex m_mutex;
    std::jthread m_thread;
};

class RadiosTest : public QObject {
    Q_OBJECT

    static QJsonValue radioOf(const Box& box) { return box.status().value("radios")[1]; }
    static bool isListening(const Box& box)
    {
        return eventually([&] { return radioOf(box)["state"] == "listening"; });
    }

private Q_SLOTS:
    void aTelegramReachesTheMasterAlsoAfterUnplugging_data()
    {
        QTest::addColumn<std::size_t>("index");
        for (std::size_t index = 0; index < RadioModels.size(); ++index)
            QTest::newRow(RadioModels[index].name) << index;
    }

    void aTelegramReachesTheMasterAlsoAfterUnplugging()
    {
        QFETCH(std::size_t, index);
        const RadioModel& model = RadioModels[index];
        const auto device = model.make();
        const Scratch devices;
        const Box box({"--install", "--radio", model.driver + (":" + devices / "tty")});
        box.master().ask(sndUd(251, 0x51, named("tdf", "03")));
        int flashWrites = 0;
        for (const std::uint32_t round : {1U, 2U}) {
            QVERIFY(eventually([&] { return radioOf(box)["state"] == "waiting"; }));
            flashWrites = device->flashWrites;
            device->powerCycle();
            PluggedIn plugged(*device, devices / "tty");
            QVERIFY2(isListening(box) && plugged.hears(model.forTC), box.log().c_str());
            plugged.transmit(from(Water).plain(litres(round)), -84);
            const Bytes expected =
                hex("0C78 45230100 0275 0000 01FD71") + hex(model.givesRssi ? "17" : "00") + litres(round) + hex("0F");
            QVERIFY(eventually(
                [&] { return recordsIn((box.master().send(reqUd2(1)), box.master().receive(100ms))) == expected; }));
        }
        QCOMPARE(device->flashWrites, flashWrites);
        QCOMPARE(device->violations, Words());
    }

    void theWirelessModeTakesEffectAtOnceAndStatusTellsOfASubstitute()
    {
        SimulatedRadiocrafts module(1);
        const Scratch devices;
        PluggedIn plugged(module, devices / "tty");
        const Box box({"--radio", "radiocrafts:" + devices / "tty"});
        QVERIFY(isListening(box));
        QVERIFY_HAS(box.command({"status"}).out, "cannot do mode T+C, and uses the nearest, T");
        QCOMPARE_BYTES(box.master().ask(sndUd(251, 0x51, named("wmo", "00"))), Acknowledged);
        QVERIFY(plugged.hears(wmbus::ModeS));
    }

    void aTelegramHeardByTwoRadiosCountsOnce()
    {
        const Scratch files;
        const std::string log = files.write("log", toHex(from(Water).plain(litres(1))) + "\n");
        const Box box({"--install", "--radio", "hex:" + log, "--radio", "hex:" + log});
        QVERIFY(eventually([&] { return box.status().value("radios")[2]["state"] == "ended"; }));
        QCOMPARE(box.status().value("telegrams").toObject(), QJsonObject({{"installed", 1}}));
    }

    void aWrongDriverIsNamed()
    {
        SimulatedCul stick;
        const Scratch devices;
        const PluggedIn plugged(stick, devices / "tty");
        const Finished sniffed = runProgram({"sniff", "--radio", "amber:" + devices / "tty"});
        QCOMPARE(sniffed.exitCode, 1);
        QVERIFY_HAS(sniffed.err, "'amber' at 9600 baud: wrong driver");
    }

    void aCommandIsRestartedAndGetsNoShell()
    {
        const Box box({"--install", "--radio", "exec:echo " + toHex(from(Water).plain(litres(1)))});
        QVERIFY(eventually([&] { return radioOf(box)["telegrams"].toInt() >= 2; }));
        QVERIFY_HAS(runProgram({"sniff", "--radio", "exec:sh -c 'echo no stick >&2; exit 3'"}).err,
                    "exited with 3, saying: no stick");
        QVERIFY_HAS(runProgram({"sniff", "--radio", "exec:no-such-program"}).err, "not installed");
    }

    void aSilentRadioIsRestartedAndCounted()
    {
        Box box;
        box.stop();
        box.start({"--radio", "exec:sleep 1000000"}, withFakeTime("+0 x1000"));
        QVERIFY(eventually([&] { return box.status().value("radio_restarts").toInt() >= 2; }));
        QVERIFY_HAS(box.log(), "no telegram for 30 minutes");
        box.stop();
        QVERIFY(box.command({"settings", "get", "rrc"}).out != "0\n");
    }

    void devicesAreListedWithStablePaths()
    {
        const Scratch root;
        const auto plug = [&](const std::string& tty, const char* vendor, const char* product, const char* name) {
            root.write("sys/usb/" + tty + "/idVendor", vendor);
            root.write("sys/usb/" + tty + "/idProduct", product);
            root.write("sys/usb/" + tty + "/product", name);
            root.write("sys/usb/" + tty + "/port/x", "");
            root.write("sys/class/tty/" + tty + "/x", "");
            std::filesystem::create_symlink(root / ("sys/usb/" + tty + "/port"),
                                            root / ("sys/class/tty/" + tty + "/device"));
        };
        plug("ttyACM0", "04b4\n", "0003\n", "iU891A\n");
        plug("ttyUSB0", "0403\n", "6001\n", "nanoCUL\n");
        plug("ttyUSB1", "0403\n", "6001\n", "FT232R\n");
        plug("ttyUSB2", "1234\n", "5678\n", "Modem\n");
        root.write("sys/class/tty/tty1/x", "");
        std::filesystem::create_directories(root / "dev/serial/by-id");
        std::filesystem::create_symlink("../../ttyACM0", root / "dev/serial/by-id/usb-IMST");
        Words listed;
        for (const app::AttachedDevice& device : app::attachedDevices(root.path()))
            listed.push_back(device.path + " " + device.driver + (device.isGuess ? "?" : ""));
        QCOMPARE(listed, Words({"/dev/serial/by-id/usb-IMST iu891a", "/dev/ttyUSB0 cul", "/dev/ttyUSB1 amber?",
                                "/dev/ttyUSB2 "}));
    }
};

const bool RadiosAdded = addSuite<RadiosTest>("radios");

} // namespace bridge::test

#include "radios_test.moc"
