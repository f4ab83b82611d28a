#include "app/ports/lasting_serial.h"
#include "e2e/rig.h"

#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

namespace bridge::test {

/// Serial devices and pseudo-terminals, as Linux has them.
class SerialTest : public QObject {
    Q_OBJECT

    static int unread(const Peer& terminal)
    {
        int count = 0;
        ::ioctl(terminal.descriptor(), FIONREAD, &count);
        return count;
    }

private Q_SLOTS:
    void onlyAMasterGetsDamagedBytes()
    {
        const Scratch devices;
        const FakeSerial slave(devices / "slave");
        const FakeSerial master(devices / "master");
        const Box box({"--slave", "serial:" + devices / "slave", "--master", "serial:" + devices / "master"});
        QCOMPARE(master.inputFlags(), unsigned{INPCK});
        QCOMPARE(slave.inputFlags(), unsigned{INPCK | IGNPAR});
    }

    void aNewSpeedWaitsForTheLastByteAndTheAdapter()
    {
        const Scratch devices;
        const FakeSerial device(devices / "tty");
        app::Clock clock;
        app::LastingSerial serial(devices / "tty", {{300}}, clock, [](ByteView) {});
        const Instant start = clock.now();
        serial.write(Bytes(20));
        const Deadline change = serial.approachFormat({{9600}});
        QVERIFY(change >= start + BaudRate{300}.byteTimes(20) + 16ms);
        QCOMPARE(device.speed(), unsigned{B300});
        QVERIFY(eventually([&] { return !serial.approachFormat({{9600}}); }));
        QCOMPARE(device.speed(), unsigned{B9600});
    }

    void noCommandTakesAPortUnderAnotherNameAndItsHolderIsNamed()
    {
        const Scratch devices;
        const FakeSerial serial(devices / "tty");
        const std::string otherName = std::filesystem::canonical(devices / "tty");
        const Box box({"--slave", "serial:" + devices / "tty"});
        for (const Words& command :
             {Words{"sniff", "--radio", "cul:" + otherName}, {"read", "serial:" + otherName, "1"}})
            QVERIFY_HAS(runProgram(command).err, fmt::format("'wmbus-bridge run' (process {}) is using it", box.pid()));
        QCOMPARE(serial.speed(), unsigned{B2400});
        QCOMPARE_BYTES(serial.ask(sndNke(251)), Acknowledged);
    }

    void aKilledCommandLeavesNoClaimBehind()
    {
        const Scratch devices;
        const FakeSerial serial(devices / "tty");
        QProcess command;
        command.start(PROGRAM, {"read", QString::fromStdString("serial:" + devices / "tty"), "--timeout", "60000"});
        QVERIFY(!serial.receive().empty());
        const Box box({"--slave", "serial:" + devices / "tty"});
        QVERIFY_HAS(box.log(), "'wmbus-bridge read'");
        command.kill();
        command.waitForFinished();
        QVERIFY(eventually([&] { return box.status().value("ports")[3]["state"] == "open at 2400 8E1"; }));
    }

    void aDeviceThatIsGivenTwiceIsNamed()
    {
        const Scratch devices;
        const FakeSerial serial(devices / "tty");
        const Box box({"--slave", "serial:" + devices / "tty", "--master", "serial:" + devices / "tty"});
        QVERIFY_HAS(box.log(), "given twice");
    }

    void theGroupCanOpenAPseudoTerminal()
    {
        const Box box;
        struct stat status {};
        QCOMPARE(::stat((box.scratch / "bus").c_str(), &status), 0);
        QCOMPARE(status.st_mode & 0777, 0660U);
        QCOMPARE(status.st_gid, ::getegid());
    }

    void aPseudoTerminalTakesOneMasterAfterAnother()
    {
        const Box box;
        for (int round = 0; round < 200; ++round) {
            const Peer terminal = Peer::openTerminal(box.scratch / "bus");
            termios options{};
            ::tcgetattr(terminal.descriptor(), &options);
            options.c_cflag |= PARENB;
            ::cfsetspeed(&options, B2400);
            QCOMPARE(::tcsetattr(terminal.descriptor(), TCSANOW, &options), 0);
            QCOMPARE_BYTES(terminal.ask(sndNke(251)), Acknowledged);
        }
    }

    void oneProgramCanReadAPseudoTerminalWhileOthersWrite()
    {
        const Box box;
        const Peer reader = Peer::openTerminal(box.scratch / "bus");
        for (int round = 0; round < 50; ++round) {
            Peer::openTerminal(box.scratch / "bus").send(sndNke(251));
            QCOMPARE_BYTES(reader.receive(), Acknowledged);
        }
    }

    void aPseudoTerminalHoldsNoOldAnswer()
    {
        const Box box;
        for (const bool waitsForIt : {true, false}) {
            {
                const Peer first = Peer::openTerminal(box.scratch / "bus");
                first.send(reqUd2(251));
                QVERIFY(!waitsForIt || eventually([&] { return unread(first) > 0; }));
            }
            QVERIFY(eventually([&] { return box.status().value("ports")[2]["answers"] == (waitsForIt ? 1 : 3); }));
            QCOMPARE_BYTES(Peer::openTerminal(box.scratch / "bus").ask(sndNke(251)), Acknowledged);
        }
    }
};

const bool SerialAdded = addSuite<SerialTest>("serial");

} // namespace bridge::test

#include "serial_test.moc"
