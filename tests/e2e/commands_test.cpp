#include "e2e/rig.h"

namespace bridge::test {

class CommandsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void readPrintsTheDemosValues()
    {
        const Box box({"--install", "--radio", "demo"});
        const std::string port = fmt::format("tcp:127.0.0.1:{}", box.readOnlyPort());
        const Finished all = runProgram({"read", port});
        QVERIFY_HAS(all.out, "38 meters");
        QVERIFY_HAS(all.out, "units 312, due units 1187");
        QVERIFY_HAS(all.out, "(Techem heat cost allocator)");
        QVERIFY_HAS(all.out, "(Apator AT-WMBUS-16-2)");
        QVERIFY_HAS(box.command({"meters", "show", "52000001"}).out, "Qundis walk-by");
        QVERIFY_HAS(all.out, "container: encrypted");
        QVERIFY_HAS(runProgram({"read", port, "10000001"}).out, "15.679 m³");
        QCOMPARE(runProgram({"read", "serial:" + box.scratch / "bus", "1", "--json"}).array().at(0)["id"], "10000001");
        QVERIFY_HAS(runProgram({"read", port, "99"}).err, "no answer");
        QVERIFY_LACKS(runProgram({"read", fmt::format("tcp:{}", box.adminPort()), "251"}).out, "password");
    }

    void whatAMeterReportsShowsInTheListAndOnThePanel()
    {
        Box box;
        box.hear(wmbus::Composer{.meter = Water, .status = 0x0C}.plain(litres(1)));
        QVERIFY_HAS(box.command({"meters", "list"}).out, "ALARM battery, device");
        QVERIFY_HAS(box.command({"meters", "show", "87654321"}).out, "power low, permanent error");
        QVERIFY_HAS(box.command({"panel", "--press", "ok,ok,down,ok,ok"}).out, "s !");
        QVERIFY_HAS(box.command({"panel", "--press", "ok"}).out, "! Battery low");
    }

    void decodeSaysWhyAMeterIsUnreadable()
    {
        const std::string encrypted = toHex(from(Water).mode7(litres(1234)));
        const std::string compact = toHex(from(Water).telegram(wmbus::compactFrame(litres(77))));
        QVERIFY_HAS(runProgram({"decode", encrypted}).out, "no key");
        QVERIFY_HAS(runProgram({"decode", "--key", OtherKey.reveal(), encrypted}).out, "wrong key");
        QVERIFY_HAS(runProgram({"decode", "--key", "-", encrypted}, RightKey.reveal() + "\n").out, "1.234 m³");
        QVERIFY_HAS(runProgram({"decode", compact}).out, "unknown format");
        QVERIFY_HAS(runProgram({"decode", toHex(from(Heat).plain(litres(1))), compact}).out, "0.077 m³");
        QVERIFY_HAS(runProgram({"decode", toHex(from(Water).telegram(hex("A001")))}).out, "maker's own format");
        const Finished broken = runProgram({"decode", encrypted, "2044zz"});
        QCOMPARE(broken.exitCode, 1);
        QVERIFY_HAS(broken.err, "telegram 2: not a telegram");
    }

    void sniffEndsWithItsInputAndNamesBadLines()
    {
        const std::string telegram = toHex(from(Water).plain(litres(1)));
        const Finished sniffed = runProgram({"sniff", "--radio", "hex:-"}, "nonsense\n" + telegram);
        QCOMPARE(sniffed.exitCode, 0);
        QCOMPARE(sniffed.out, "87654321; TST;05;07;00;   0; T;" + telegram + ";\n");
        QVERIFY_HAS(sniffed.err, "line 1: skipped");
        QVERIFY_HAS(runProgram({"sniff", "--radio", "hex:/nonexistent"}).err, "No such file");
    }

    void badLinesAreCountedAndLoggedSparingly()
    {
        Box box;
        std::string junk(20000, 'A');
        for (int line = 0; line < 500; ++line)
            junk += "\n\x1B[2Jjunk";
        box.hearText(junk + "\n" + toHex(from(Water).plain(litres(1))) + "\n");
        QCOMPARE(box.status().value("radios")[0]["errors"].toObject(),
                 QJsonObject({{"not-hex", 500}, {"line-too-long", 1}}));
        QVERIFY(std::ranges::count(box.log(), '\n') < 10);
        QCOMPARE_BYTES(box.master().read(Water), litres(1) + hex("0F"));
    }

    void theConfigFileWorksAsWindowsSavesItAndNamesItsErrors()
    {
        const Scratch files;
        const Box box(
            {"--config",
             files.write("good.toml", "\xEF\xBB\xBFmanufacturer = \"XYZ\"\r\n[settings]\r\nage-limit = 7\r\n")});
        QCOMPARE(box.command({"settings", "get", "age-limit"}).out, "7\n");
        QCOMPARE_BYTES(ByteView(box.master().ask(reqUd2(251))).subspan(11, 2), hex("3A63"));
        const Finished bad = runProgram({"run", "--config", files.write("bad.toml", "\nradios = [\"dongle:x\"]\n")});
        QCOMPARE(bad.exitCode, 1);
        QVERIFY_HAS(bad.err, "bad.toml, line 2: bad radio 'dongle:x': there is no such kind; allowed: ");
    }

    void metersWorkTheSameRunningAndStopped()
    {
        Box box;
        box.hear(from(Water).mode5(litres(5)));
        for (const char* primary : {"20", "30"}) {
            QVERIFY_HAS(
                box.command({"meters", "set", "87654321", "--key", "-", "--primary", primary}, RightKey.reveal()).out,
                "readable");
            QVERIFY_HAS(box.command({"meters", "show", "87654321"}).out, "0.005 m³");
            QCOMPARE(
                box.command({"meters", "add", Heat.text(), "--name", "Bad\x1B[31m'; DROP TABLE meters;--"}).exitCode,
                0);
            QVERIFY_HAS(box.command({"meters", "list"}).out, "Bad?[31m'; DROP TABLE meters;--");
            QVERIFY_HAS(box.command({"meters", "add", Heat.text()}).err, "already");
            QCOMPARE(box.command({"meters", "delete", "87654322"}).exitCode, 0);
            QCOMPARE(box.command({"meters", "list", "--json"}).array().size(), 1);
            box.stop();
        }
        QVERIFY_HAS(box.command({"status"}).err, "not running");
        box.start();
        QCOMPARE_BYTES(recordsIn(box.master().ask(reqUd2(30))), litres(5) + hex("0F"));
    }

    void aLongListComesWhole()
    {
        Box box;
        std::string lines;
        for (std::uint32_t number = 1; number <= 300; ++number)
            lines += toHex(from(meterNumber(number)).plain(litres(1))) + "\n";
        box.hearText(lines);
        box.command({"meters", "add", "7777"});
        const QJsonArray meters = box.command({"meters", "list", "--json"}).array();
        QCOMPARE(meters.size(), 301);
        QCOMPARE(meters[299]["id"], "00000300");
        QVERIFY(meters[299]["primary"].isNull());
        QCOMPARE(meters[300]["status"], "expected");
    }

    void secretsShowOnlyOnRequest()
    {
        const Box box;
        const std::string key = RightKey.reveal();
        box.command({"meters", "add", Water.text(), "--key-file", box.scratch.write("key", key + "\r\n")});
        box.command({"settings", "set", "global-key", "-"}, key);
        for (Words words : {Words{"meters", "list"},
                            {"meters", "list", "--json"},
                            {"meters", "show", "87654321"},
                            {"settings"},
                            {"settings", "get", "global-key"}}) {
            QVERIFY_LACKS(box.command(words).out, key);
            words.emplace_back("--show-keys");
            QVERIFY_HAS(box.command(words).out, key);
        }
        QVERIFY_LACKS(box.command({"meters", "add", "1", key}).err +
                          box.command({"settings", "set", "age-limit", key}).err + box.log(),
                      key);
        using std::filesystem::perms;
        QCOMPARE(std::filesystem::status(box.state() + "/store.db").permissions(), perms(0600));
        QCOMPARE(std::filesystem::status(box.state() + "/control.sock").permissions(), perms(0660));
    }

    void wipingNeedsYes()
    {
        Box box;
        for (Words words : {Words{"meters", "delete", "--all"}, {"install", "start", "--clear"}, {"factory-reset"}}) {
            box.hear(from(Water).plain(litres(1)));
            QVERIFY_HAS(box.command(words, "yes\n").err, "--yes");
            QCOMPARE(box.status().value("meters")["installed"], 1);
            words.emplace_back("--yes");
            QCOMPARE(box.command(words).exitCode, 0);
            QCOMPARE(box.status().value("meters")["installed"], 0);
        }
    }

    void installationStartsWithAFilterAndStops()
    {
        Box box(Words{});
        QVERIFY_HAS(box.command({"install", "start", "--minutes", "5", "--medium", "heat"}).out, "5 minutes");
        box.hear(from(Water).plain(litres(1)));
        box.hear(from(Heat).plain(litres(1)));
        QVERIFY_HAS(box.command({"status"}).out, "5 min left, only any/heat");
        QVERIFY_HAS(box.command({"install", "stop"}).out, "1 meter");
        QCOMPARE(box.status().value("installation")["running"], false);
    }
};

const bool CommandsAdded = addSuite<CommandsTest>("commands");

} // namespace bridge::test

#include "commands_test.moc"
