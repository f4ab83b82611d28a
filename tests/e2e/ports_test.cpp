#include "e2e/rig.h"

#include <termios.h>
#include <thread>

namespace bridge::test {

class PortsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void everyKindOfPortServesTheSameMeter()
    {
        const Scratch devices;
        const FakeSerial serial(devices / "tty");
        Box box({"--install", "--slave", "serial:" + devices / "tty"});
        box.hear(from(Water).plain(litres(42)));
        QCOMPARE_BYTES(box.master().read(Water), litres(42) + hex("0F"));
        QCOMPARE_BYTES(Peer::connectTo(box.readOnlyPort()).read(Water), litres(42) + hex("0F"));
        QCOMPARE_BYTES(Peer::openTerminal(box.scratch / "bus").read(Water), litres(42) + hex("0F"));
        QCOMPARE_BYTES(serial.read(Water), litres(42) + hex("0F"));
        QCOMPARE_BYTES(serial.ask(reqUd2(254)), Collision);
    }

    void aNewConnectionStartsWithTheLastSelection()
    {
        Box box;
        box.hear(from(Water).plain(litres(42)));
        for (int round = 0; round < 1000; ++round) {
            QCOMPARE_BYTES(Peer::connectTo(box.readOnlyPort()).ask(selecting(Water)), Acknowledged);
            QCOMPARE_BYTES(Peer::connectTo(box.readOnlyPort()).ask(sndNke(253)), Acknowledged);
        }
    }

    void commandsSentBackToBackAreAllAcknowledged()
    {
        constexpr std::size_t Count = 300;
        Box box;
        Bytes commands;
        for (std::size_t index = 0; index < Count; ++index)
            append(commands, sndUd(251, 0x51, named("age", index % 2 == 0 ? "0100" : "0200")));
        const Peer master = Peer::connectTo(box.adminPort());
        master.send(commands);
        Bytes received;
        for (Bytes more{0}; !more.empty() && received.size() < Count; append(received, more))
            more = master.receiveSome(Patience);
        QCOMPARE_BYTES(received, Bytes(Count, 0xE5));
    }

    void aNewBaudRateReachesTheSerialPortAndSurvivesARestart()
    {
        const Scratch devices;
        const FakeSerial serial(devices / "tty");
        Box box({"--slave", "serial:" + devices / "tty"});
        QCOMPARE(serial.speed(), unsigned{B2400});
        QCOMPARE_BYTES(serial.ask(sndUd(251, 0xBD)), Acknowledged);
        QVERIFY(eventually([&] { return serial.speed() == B9600; }));
        box.kill();
        const FakeSerial another(devices / "tty2");
        box.start({"--slave", "serial:" + devices / "tty2"});
        QCOMPARE(another.speed(), unsigned{B9600});
    }

    void aBreakEndsAnAnswerOnASerialPort()
    {
        const Scratch devices;
        const FakeSerial serial(devices / "tty");
        Box box({"--slave", "serial:" + devices / "tty"});
        box.command({"settings", "set", "baud", "300"});
        QVERIFY(eventually([&] { return serial.speed() == B300; }));
        serial.send(reqUd2(251));
        Bytes received = serial.receiveSome(Patience);
        serial.send(hex("00"));
        for (Bytes more = received; !more.empty(); append(received, more))
            more = serial.receiveSome(500ms);
        QVERIFY(!received.empty() && received.size() < 222);
        QCOMPARE_BYTES(serial.ask(sndNke(251)), Acknowledged);
    }

    void aSerialPortThatComesLateOrComesBackIsUsed()
    {
        const Scratch devices;
        Box box({"--slave", "serial:" + devices / "tty"});
        QVERIFY_HAS(box.log(), "no such device");
        for (int plugged = 0; plugged < 2; ++plugged) {
            const FakeSerial serial(devices / "tty");
            QVERIFY(eventually([&] { return serial.speed() == B2400; }));
            QCOMPARE_BYTES(serial.ask(sndNke(251)), Acknowledged);
        }
    }

    void hexdumpTakesOverSerialPortsAndLeavesTcp()
    {
        const Scratch devices;
        const FakeSerial serial(devices / "tty");
        Box box({"--install", "--slave", "serial:" + devices / "tty"});
        box.command({"settings", "set", "hexdump", "info", "hexdump-baud", "19200"});
        QVERIFY(eventually([&] { return serial.speed() == B19200; }));
        QVERIFY(serial.staysSilent(sndNke(251)));
        box.hearText("0;x;0;0;0; -61;Cb;" + toHex(from(Water).plain(litres(1))) + ";\r\n");
        QCOMPARE(asText(serial.receiveSome(Patience)), "87654321; TST;05;07;00; -61;Cb;\r\n");
        QCOMPARE_BYTES(box.master().read(Water), litres(1) + hex("0F"));
        box.command({"settings", "set", "hexdump", "off"});
        QCOMPARE_BYTES(serial.ask(sndNke(251)), Acknowledged);
    }

    void oneScanFindsWirelessAndWiredMeters()
    {
        const Scratch devices;
        const FakeSerial bus(devices / "tty");
        Box box({"--install", "--master", "serial:" + devices / "tty"});
        box.hear(from(meterNumber(21000000)).plain(litres(1)));
        // The first shares a digit with the wireless meter, the second is slow, and all other addresses are silent.
        const std::map<Address, Duration> delays{{meterNumber(22000000), 0ms}, {meterNumber(50000000), 120ms}};
        const std::jthread meters([&](const std::stop_token& stop) {
            std::optional<Address> selected;
            while (!stop.stop_requested()) {
                const Bytes request = bus.receive(50ms);
                if (request.size() > 10) {
                    const std::string mask =
                        MeterId{static_cast<std::uint32_t>(littleEndian(ByteView(request).subspan(7, 4)))}.text();
                    selected.reset();
                    for (const auto& entry : delays)
                        if (entry.first.id.text().starts_with(mask.substr(0, mask.find('F'))))
                            selected = entry.first;
                }
                if (request.empty() || !selected)
                    continue;
                std::this_thread::sleep_for(delays.at(*selected));
                bus.send(request.size() > 10
                             ? Acknowledged
                             : wired::Frame{0x08, 7, 0x72, onWire(*selected) + Bytes(4) + litres(5)}.encode());
            }
        });
        const Finished scan =
            runProgram({"read", fmt::format("tcp:{}", box.readOnlyPort()), "--scan", "--json", "--timeout", "600"});
        QStringList found;
        for (const auto slave : scan.array())
            found << slave[u"id"].toString();
        QVERIFY2(found == QStringList({"00012345", "21000000", "22000000", "50000000"}),
                 (scan.out + scan.err + box.log()).c_str());
    }

    void aPortInUseIsAClearError()
    {
        const Box box;
        const Finished second =
            runProgram({"run", "--state", box.scratch / "other", "--slave", fmt::format("tcp:{}", box.adminPort())});
        QCOMPARE(second.exitCode, 1);
        QVERIFY_HAS(second.err, "already in use");
        const std::string file = box.scratch.write("precious", "data");
        QCOMPARE(runProgram({"run", "--state", box.scratch / "other", "--slave", "pty:" + file}).exitCode, 1);
        QCOMPARE(contentOf(file), "data");
    }
};

const bool PortsAdded = addSuite<PortsTest>("ports");

} // namespace bridge::test

#include "ports_test.moc"
