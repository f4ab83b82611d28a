#include "app/panel/framebuffer.h"
#include "e2e/rig.h"
#include "wmbus/demo/building.h"

#include <fcntl.h>
#include <linux/input.h>
#include <sys/stat.h>
#include <termios.h>

namespace bridge::test {

class PanelTest : public QObject {
    Q_OBJECT

    static std::string press(const Box& box, const std::string& keys)
    {
        return box.command({"panel", "--press", keys}).out;
    }

private Q_SLOTS:
    void sevenKeysTakeTheDemoFromEmptyToARead()
    {
        const Box box({"--radio", "demo,interval=1"});
        const Address laundry = Address::parse("60000001.SIM.01.07").value();
        QVERIFY_HAS(press(box, "ok,ok,ok,ok,ok"), "Old New Sum");
        QVERIFY(eventually([&] { return box.status().value("meters")["installed"] == 38; }));
        QVERIFY_HAS(box.command({"panel"}).out, "All        0  38  38");
        QVERIFY_HAS(toHex(box.master().read(laundry)), "0DFD3B");
        QVERIFY_HAS(press(box, "esc,ok,down,ok,ok,up"), "▸60000001");
        std::string keys = "right,right,ok,down,ok";
        for (const Byte pair : toBytes(wmbus::DemoBuilding::laundryKey().bytes()))
            for (const int digit : {pair >> 4, pair & 15})
                for (int step = 0; step <= digit; ++step)
                    keys += step < digit ? ",up" : ",right";
        QVERIFY_HAS(press(box, keys), "Opens last telegram");
        QVERIFY_HAS(press(box, "ok"), "Saved");
        QVERIFY_HAS(runProgram({"read", fmt::format("tcp:{}", box.readOnlyPort()), "60000001"}).out,
                    "volume (storage 1)  104.925 m³");
    }

    void aPictureHasTheDisplaysSize()
    {
        const Box box;
        QCOMPARE(box.command({"panel", "--png", box.scratch / "a.png"}).exitCode, 0);
        QCOMPARE_BYTES(asBytes(contentOf(box.scratch / "a.png").substr(16, 9)), hex("00000080 00000040 01"));
        QVERIFY_HAS(box.command({"panel", "--press", "ok,fire"}).err, "no key 'fire'");
    }

    void aKeypadSteersAFramebuffer_data()
    {
        QTest::addColumn<std::size_t>("depth");
        for (const std::size_t depth : {1, 16, 32})
            QTest::addRow("%zu bits", depth) << depth;
    }

    void aKeypadSteersAFramebuffer()
    {
        QFETCH(std::size_t, depth);
        const Scratch devices;
        const std::string blank(1024 * depth, '\0');
        const std::string display = devices.write("fb", blank);
        ::mkfifo((devices / "keys").c_str(), 0600);
        const Peer keypad = Peer::openTerminal(devices / "keys");
        const Box box({"--config", devices.write("c.toml", fmt::format("[panel]\nframebuffer = '{}'\nkeypad = '{}'",
                                                                       display, devices / "keys"))});
        QVERIFY(eventually([&] { return contentOf(display) != blank; }));
        const std::string asleep = contentOf(display);
        for (const int value : {1, 2, 2, 0}) {
            const input_event event{.type = EV_KEY, .code = KEY_ENTER, .value = value};
            keypad.send({reinterpret_cast<const Byte*>(&event), sizeof event});
        }
        QVERIFY(eventually([&] { return contentOf(display) != asleep; }));
        QVERIFY_HAS(box.command({"panel"}).out, "Password");
        // The title bar is ink, and the bottom right corner paper.
        const std::string frame = contentOf(display);
        const std::map<std::size_t, const char*> corners{{1, "FF 00"}, {16, "6421 F6CE"}, {32, "212E21FF B4DECEFF"}};
        const std::size_t size = (depth + 7) / 8;
        QCOMPARE(frame.size(), blank.size());
        QCOMPARE_BYTES(asBytes(frame.substr(depth == 1 ? 15 : 0, size) + frame.substr(frame.size() - size)),
                       hex(corners.at(depth)));
    }

    void theKeypadIsGrabbed()
    {
        Box box;
        box.stop();
        ::mkfifo((box.scratch / "keys").c_str(), 0600);
        box.start({"--config", box.scratch.write("c.toml", "[panel]\nkeypad = '" + box.scratch / "keys" + "'")},
                  {"env", "LD_PRELOAD=" KERNEL_SHIM, "SHIM_GRABS=" + box.scratch.write("grabs", "")});
        QCOMPARE(contentOf(box.scratch / "grabs").size(), 1U);
    }

    void aLargerDisplayGetsThePictureCentredAndEnlarged()
    {
        lcd::Screen screen;
        screen.title("");
        const Bytes frame = app::renderFrame(lcd::Picture(screen), {.width = 272, .height = 132, .bytesInLine = 40});
        QCOMPARE(frame.size(), 40U * 132);
        QCOMPARE_BYTES(ByteView(frame).subspan(2 * 40, 40), hex("00") + Bytes(32, 0xFF) + Bytes(7));
        QCOMPARE_BYTES(ByteView(frame).subspan(18 * 40, 40), Bytes(40));
    }

    void missingDevicesAreWarnings()
    {
        const Scratch files;
        const Box box(
            {"--config",
             files.write("c.toml", "[panel]\nframebuffer = '/nonexistent/fb'\nkeypad = '/nonexistent/keys'")});
        QVERIFY(eventually([&] { return box.log().find("warning: display /nonexistent/fb") != std::string::npos; }));
        QVERIFY_HAS(box.log(), "warning: keypad /nonexistent/keys");
        QVERIFY_HAS(press(box, "ok"), "Password");
    }

    void theTerminalIsLeftAsItWasFoundWhenTheApplianceGoes()
    {
        Box box;
        const FakeSerial terminal(box.scratch / "tty");
        termios options{};
        ::tcgetattr(terminal.descriptor(), &options);
        options.c_lflag |= ICANON | ECHO;
        ::tcsetattr(terminal.descriptor(), TCSANOW, &options);
        QProcess panel;
        panel.setStandardInputFile(QString::fromStdString(box.scratch / "tty"));
        panel.setStandardOutputFile(QString::fromStdString(box.scratch / "tty"));
        panel.start(PROGRAM, {"panel", "--state", QString::fromStdString(box.state())});
        std::string output;
        const auto shows = [&](const char* text) {
            return eventually(
                [&] { return (output += asText(terminal.receiveSome(10ms))).find(text) != std::string::npos; });
        };
        QVERIFY(shows("Press OK"));
        terminal.send(asBytes("\r0000\r\x1B[B\x1BOB\r"));
        QVERIFY(shows("Factory reset"));
        terminal.send(asBytes("\x1B"));
        QVERIFY(shows("Log out"));
        box.kill();
        QVERIFY(shows("\x1B[?25h\x1B[?1049l") && panel.waitForFinished());
        QCOMPARE(panel.exitCode(), 1);
        termios after{};
        ::tcgetattr(terminal.descriptor(), &after);
        QCOMPARE(after.c_lflag, options.c_lflag);
    }
};

const bool PanelAdded = addSuite<PanelTest>("panel");

} // namespace bridge::test

#include "panel_test.moc"
