#include "e2e/web_client.h"
#include "support/samples.h"

#include <sys/socket.h>

namespace bridge::test {

class SlipsTest : public QObject {
    Q_OBJECT

    static void addFlat(Box& box)
    {
        box.command({"meters", "add", Water.text(), "--key", RightKey.reveal(), "--name", "Flat 1"});
        box.hear(from(Water).mode5(litres(1)));
    }

    static QJsonObject flat(const Box& box) { return box.command({"meters", "show", Water.text(), "--json"}).object(); }

private Q_SLOTS:
    void aRowWhoseKeyFailsChangesNothing()
    {
        Box box;
        addFlat(box);
        box.scratch.write("list.csv", "id;key;name;primary\n87654321;" + OtherKey.reveal() + ";Flat 9;9\n");
        QVERIFY_HAS(box.command({"meters", "import", box.scratch / "list.csv"}).out, "line 2: its key does not open");
        QCOMPARE(flat(box)["name"], "Flat 1");
        QCOMPARE(flat(box)["primary"], 1);
        box.command({"meters", "import", box.scratch / "list.csv", "--force"});
        QCOMPARE(flat(box)["name"], "Flat 9");
    }

    void nothingThatRepeatsAnEntryFixesItOnANeighbour()
    {
        const std::string key = RightKey.reveal();
        const Address neighbour = Address::parse("87654321.XYZ.01.07").value();
        for (const Words& repeat : {Words{"meters", "set", "Flat 1", "--key", key},
                                    {"meters", "import", "-"},
                                    {"meters", "replace", neighbour.text(), "87654321.TST"}}) {
            Box box;
            box.command({"meters", "add", "87654321", "--key", key, "--name", "Flat 1", "--primary", "5"});
            box.hear(from(neighbour).plain(litres(9)));
            box.command({"meters", "add", "33333333", "--name", "Flat 3"});
            QVERIFY_HAS(box.command({"meters", "replace", "33333333", "87654321.TST"}).err, "in the list as 'Flat 1'");
            QCOMPARE(box.command(repeat, "id;manufacturer;name;key\n87654321;TST;Flat 1;" + key).err, "");
            box.hear(from(Water).mode5(litres(1)));
            QCOMPARE(flat(box)["primary"], 5);
            QCOMPARE(flat(box)["key_state"], "opens");
            QCOMPARE(box.command({"meters", "list", "--name", "Flat 1", "--json"}).array().size(), 1);
        }
    }

    void aKeyWithoutANameDoesNotLeaveANeighbourAsTheFlat()
    {
        const std::string key = RightKey.reveal();
        for (const bool isHeard : {false, true}) {
            Box box;
            const auto load = [&](const std::string& list) { return box.command({"meters", "import", "-"}, list); };
            load("id;name\n87654321;Flat 1");
            box.hear(from(Address::parse("87654321.XYZ.01.07").value()).plain(litres(9)));
            if (isHeard)
                box.hear(from(Water).mode5(litres(1)));
            const Finished refused =
                load(isHeard ? "id;key\n87654321;" + key : "id;manufacturer;key\n87654321;TST;" + key);
            QCOMPARE(refused.exitCode, 1);
            QVERIFY_HAS(refused.err, "first do 'meters delete 87654321.XYZ.01.07'");
            box.command({"meters", "delete", "87654321.XYZ.01.07"});
            QCOMPARE(load("id;manufacturer;name;key\n87654321;TST;Flat 1;" + key).exitCode, 0);
            box.hear(from(Water, 2).mode5(litres(2)));
            QCOMPARE(flat(box)["name"], "Flat 1");
        }
    }

    void aStartWithoutTheConfigFileDoesNotMakeItsEntriesNew()
    {
        Box box;
        const Words withFile{"--config", box.scratch.write("bridge.toml", "[settings]\nage-limit = 60\n")};
        for (const Words& options : {withFile, Words(), withFile}) {
            box.stop();
            box.start(options);
            if (options.empty())
                box.command({"settings", "set", "age-limit", "2000"});
        }
        QCOMPARE(box.command({"settings", "get", "age-limit"}).out, "2000\n");
    }

    void anOldListDoesNotBringBackAnExchangedMeter()
    {
        Box box;
        addFlat(box);
        box.command({"meters", "replace", "87654321", "22222222"});
        QVERIFY_HAS(box.command({"meters", "import", "-", "--force"}, "id;name\n87654321;Flat 1").out,
                    "was exchanged for 22222222");
        box.hear(from(meterNumber(22222222)).plain(litres(1)));
        box.command({"meters", "replace", "22222222", "33333333"});
        box.command({"meters", "replace", "33333333", "44444444"});
        box.stop();
        box.start();
        for (const std::string id : {"87654321", "22222222", "33333333"})
            QVERIFY_HAS(box.command({"meters", "import", "-"}, "id;name\n" + id + ";Flat 1").out,
                        "was exchanged for 44444444");
        QCOMPARE(box.command({"meters", "list", "--json"}).array().size(), 1);
        box.command({"meters", "import", "-"}, "id;name\n55555555;Flat 1"); // the flat's second meter
        QCOMPARE(box.command({"meters", "list", "--json"}).array().size(), 2);
    }

    void aSalvageSaysWhoDoesNotGetTheirPlaceBack()
    {
        Box box;
        addFlat(box);
        box.command({"backup", box.scratch / "backup"});
        box.command({"meters", "delete", "--all", "--yes"});
        box.command({"meters", "add", Water.text(), "--name", "Flat 1", "--primary", "7"});
        const std::string said = box.command({"restore", box.scratch / "backup", "--salvage", "--yes"}).err;
        QVERIFY_HAS(said, "had the primary address 1 in the file");
        QVERIFY_HAS(said, "keeps the Modbus slot 2");
    }

    void anExportKeepsAStandInOne()
    {
        Box box;
        box.command({"meters", "add", "87654321", "--key", RightKey.reveal(), "--name", "Flat 1"});
        box.hear(from(meterNumber(87654321, 0x08)).plain(litres(9)));
        box.command({"meters", "export", box.scratch / "list.csv", "--show-keys"});
        box.command({"factory-reset", "--yes"});
        box.command({"meters", "import", box.scratch / "list.csv"});
        box.hear(from(Water).mode5(litres(1)));
        QCOMPARE(flat(box)["name"], "Flat 1");
        QCOMPARE(flat(box)["slot"], 1);

        const std::string damaged = contentOf(box.scratch / "list.csv") + "12x,TST\r\n12345678,,,,999\r\n";
        QVERIFY_HAS(box.command({"meters", "export", box.scratch.write("list.csv", damaged), "--show-keys"}).err,
                    "cannot be told");
        QVERIFY_HAS(box.command({"panel", "--png", box.scratch / "list.csv"}).err, "no picture");
    }

    void theCommandLineSaysThatAWorkingKeyGoes()
    {
        Box box;
        addFlat(box);
        box.command({"meters", "add", "5"});
        QVERIFY_HAS(box.command({"meters", "replace", "5", Water.text(), "--key", OtherKey.reveal()}).err, "add --yes");
        const Finished set = box.command({"meters", "set", "Flat 1", "--key", OtherKey.reveal()});
        QCOMPARE(set.exitCode, 0);
        QVERIFY_HAS(set.err, "warning: this does replace the key that opens meter");
    }

    void aWrongKeyFromAListIsCorrectedByIdOrNameOrWithAYes()
    {
        for (const Words& naming :
             {Words{"87654321"}, {"Flat 1"}, {Water.text(), "--yes"}, {Water.text(), "--name", "Flat 1"}}) {
            Box box;
            box.command({"meters", "add", "87654321", "--key", OtherKey.reveal(), "--name", "Flat 1"});
            box.hear(from(Water).mode5(litres(1)));
            Words set{"meters", "set", "--key", RightKey.reveal()};
            QVERIFY_HAS(box.command({"meters", "set", Water.text(), "--key", RightKey.reveal()}).err, "add --yes");
            set.insert(set.end(), naming.begin(), naming.end());
            QCOMPARE(box.command(set).exitCode, 0);
            QCOMPARE(flat(box)["name"], "Flat 1");
            QCOMPARE(flat(box)["key_state"], "opens");
        }
    }

    void anExchangeIsUndoneAfterARestartByCommandOrApi()
    {
        Box box({"--web", "tcp:127.0.0.1:0"});
        addFlat(box);
        box.command({"meters", "replace", "87654321", "22222222", "--final", "0.5"});
        box.command({"meters", "replace", "22222222", "33333333"});
        box.stop();
        QVERIFY_HAS(box.command({"meters", "replace", "--undo", "33333333", "44444444"}).err, "takes only");
        QVERIFY_HAS(box.command({"meters", "replace", "33333333"}).err, "name the OLD meter and the NEW one");
        QVERIFY_HAS(box.command({"meters", "replace", "--undo", "Flat 1"}).out, "put back 22222222");
        box.start({"--web", "tcp:127.0.0.1:0"});
        const std::string call = "DELETE /api/v1/meters/22222222/exchange";
        QCOMPARE(askWeb(box.lastPort(), call, bearer(box, {"r"})).code, 403);
        const WebAnswer undone = askWeb(box.lastPort(), call, bearer(box, {"a", "--admin"}));
        QVERIFY_HAS(undone.body, "the final reading 0.5");
        box.hear(from(Water, 2).mode5(litres(2)));
        QCOMPARE(flat(box)["key_state"], "opens");
        QCOMPARE(box.command({"meters", "list", "--json"}).array().size(), 1);
    }

    void anUndoBringsNoMeterBackThatWasElsewhereThoughItIsDeleted()
    {
        Box box;
        addFlat(box);
        box.command({"meters", "replace", "87654321", "22222222"});
        box.command({"meters", "add", Water.text(), "--name", "Flat 9"});
        box.command({"meters", "delete", "87654321"});
        QVERIFY_HAS(box.command({"meters", "replace", "--undo", "22222222", "--yes"}).err, "has been 'Flat 9' since");
        box.command({"meters", "add", Water.text(), "--name", "Flat 1"});
        QCOMPARE(box.command({"meters", "replace", "--undo", "22222222"}).exitCode, 0);
    }

    void aRestoreBringsNoMeterBackThatWasElsewhere()
    {
        for (const Words& reuse :
             {Words{"meters", "add", "87654321", "--name", "Flat 5"}, {"meters", "replace", "55555555", "87654321"}}) {
            Box box;
            addFlat(box);
            const Words restore{"restore", box.scratch / "backup", "--yes"};
            box.command({"backup", box.scratch / "backup"});
            box.command({"meters", "replace", "87654321", "22222222"});
            box.command({"meters", "add", "55555555", "--name", "Flat 5"});
            box.command(reuse);
            box.hear(from(Water, 2).mode5(litres(2)));
            QVERIFY_HAS(box.command(restore).err, "has been 'Flat 5' since");
            QCOMPARE(flat(box)["name"], "Flat 5");
            box.command({"meters", "delete", "87654321", "--yes"});
            QVERIFY_HAS(box.command(restore).err, "has been 'Flat 5' since");
            QCOMPARE(box.command({"restore", box.scratch / "backup", "--salvage", "--yes"}).exitCode, 0);
        }
    }

    void everyRestoreThatTakesAnExchangeBackAsksFirst()
    {
        Box box;
        addFlat(box);
        box.command({"meters", "add", "22222222"});
        box.command({"backup", box.scratch / "backup"});
        box.command({"meters", "replace", "87654321", "22222222", "--yes"});
        const Words salvage{"restore", box.scratch / "backup", "--salvage"};
        QVERIFY_HAS(box.command({"restore", box.scratch / "backup"}).err, "take back the exchanges");
        box.command({"meters", "delete", "22222222", "--yes"});
        QVERIFY_HAS(box.command(salvage).err, "take back the exchanges");
    }

    void anUndoTellsTheReadingsThatReportsUsed()
    {
        Box box;
        addFlat(box);
        box.command({"meters", "replace", "87654321", "22222222", "--final", "0.5"});
        box.command({"backup", box.scratch / "backup"});
        box.command({"meters", "replace", "87654321", "22222222", "--final", "0.6"});
        box.command({"restore", box.scratch / "backup", "--yes"});
        const Finished undone = box.command({"meters", "replace", "--undo", "22222222"});
        QVERIFY_HAS(undone.err, "the final reading 0.6");
        QVERIFY(undone.err.find("initial") == std::string::npos);
    }

    void whatCannotBeMendedAtOnceIsToldWithItsRemedy()
    {
        Box box;
        addFlat(box);
        box.command({"backup", box.scratch / "backup"});
        box.command({"meters", "replace", "87654321", "22222222", "--final", "0.5", "--key", OtherKey.reveal()});
        QVERIFY_HAS(box.command({"meters", "replace", "22222222", "33333333", "--mistyped"}).err,
                    "--final 0.5 --key -");
        QVERIFY_HAS(box.command({"restore", box.scratch / "backup", "--salvage", "--yes"}).err,
                    "'meters replace --undo'");
        box.command({"meters", "replace", "22222222", "33333333"});
        QVERIFY_HAS(box.command({"meters", "replace", "87654321", "22222222", "--final", "0.6"}).err,
                    "--undo 33333333");
        QVERIFY_HAS(box.command({"meters", "delete", "33333333"}).err, "the key of meter 22222222");
        QVERIFY_HAS(box.command({"restore", box.scratch / "backup", "--salvage", "--yes"}).err,
                    "lacks the exchange of meter 87654321");
    }

    void anImportedVersionIsPutRight()
    {
        Box box;
        box.command({"meters", "import", "-"}, "id;key;name\n87654321.TST.77.07;" + RightKey.reveal() + ";Flat 1");
        box.hear(from(Water).mode5(litres(1)));
        QCOMPARE(flat(box)["name"], "Flat 1");
    }

    void twoVersionsThatAreBothListedStayTwo()
    {
        Box box;
        for (const std::string& address : {Water.text(), std::string("87654321.TST.77.07")}) {
            box.command({"meters", "add", address, "--key", RightKey.reveal()});
            box.hear(from(Water).mode5(litres(1)));
        }
        QCOMPARE(flat(box)["primary"], 1);
        QCOMPARE(box.command({"meters", "list", "--json"}).array().size(), 2);
    }

    void anExportKeepsTheDoubtAboutAVersion()
    {
        Box old;
        old.command({"meters", "add", "87654321", "--name", "Flat 1"});
        old.command({"meters", "add", "87654321.TST.77.07"});
        for (const std::string file : {"list.csv", "list.json"}) {
            old.command({"meters", "export", old.scratch / file});
            Box box;
            QCOMPARE(box.command({"meters", "import", old.scratch / file}).exitCode, 0);
            box.hear(from(Water).plain(litres(1)));
            QCOMPARE(flat(box)["name"], "Flat 1");
        }
    }

    void theApiNeedsAClearYes()
    {
        Box box({"--web", "tcp:127.0.0.1:0"});
        addFlat(box);
        const std::string token = bearer(box, {"a", "--admin"});
        const auto patch = [&](const std::string& query) {
            return askWeb(box.lastPort(), "PATCH /api/v1/meters/87654321" + query, token,
                          "{\"key\": \"" + OtherKey.reveal() + "\"}");
        };
        QVERIFY_HAS(patch("").body, "needs_force");
        for (const char* no : {"?force=False", "?force=no", "?force=OFF", "?force=0"})
            QCOMPARE(patch(no).code, 422);
        for (const char* unclear : {"?force=", "?force=maybe"})
            QCOMPARE(patch(unclear).code, 400);
        QCOMPARE(flat(box)["key_state"], "opens");
        QCOMPARE(patch("?force").code, 200);
        QCOMPARE(askWeb(box.lastPort(), "PATCH /api/v1/meters/87654321", token, "{\"locked\": null}").code, 200);
        for (const std::string call : {"meters?fields=id,nope", "check?most=x", "settings/form?language=fr"})
            QCOMPARE(askWeb(box.lastPort(), "GET /api/v1/" + call, token).code, 400);
    }

    void aListingThatIsBrokenOffEndsInAReset_data()
    {
        QTest::addColumn<bool>("isKilled");
        QTest::newRow("stopped") << false;
        QTest::newRow("killed") << true;
    }

    void aListingThatIsBrokenOffEndsInAReset()
    {
        QFETCH(bool, isKilled);
        Box box({"--web", "tcp:127.0.0.1:0", "--capacity", "30000"});
        std::string list = "id\n";
        for (int number = 0; number < 30'000; ++number)
            list += fmt::format("{}\n", 40'000'000 + number);
        box.scratch.write("list.csv", list);
        QCOMPARE(box.command({"meters", "import", box.scratch / "list.csv"}).exitCode, 0);
        const std::string token = bearer(box, {"a"});
        const Peer link = Peer::connectTo(box.lastPort());
        link.send(asBytes("GET /api/v1/meters HTTP/1.0\r\nHost: 127.0.0.1\r\n" + token + "\r\n"));
        QVERIFY(!link.receiveSome(Patience).empty());
        isKilled ? box.kill() : void(box.stop());
        std::array<char, 65536> buffer;
        ssize_t count = 1;
        while (count > 0)
            count = ::recv(link.descriptor(), buffer.data(), buffer.size(), 0);
        QVERIFY(count < 0 && errno == ECONNRESET);
    }

    void aFileThatHoldsMoreIsNotLost_data()
    {
        QTest::addColumn<Words>("command");
        QTest::newRow("backup") << Words{"backup"};
        QTest::newRow("export") << Words{"meters", "export", "--show-keys"};
    }

    void aFileThatHoldsMoreIsNotLost()
    {
        QFETCH(Words, command);
        const Box box;
        const auto writeTo = [&](const std::string& file, const Words& flags = {}) {
            Words words = command;
            words.push_back(file);
            words.insert(words.end(), flags.begin(), flags.end());
            return box.command(words);
        };
        for (const char* id : {"10000001", "10000002", "10000003"})
            box.command({"meters", "add", id, "--key", RightKey.reveal()});
        const std::string file = box.scratch / "saved";
        writeTo(file);
        const std::string first = contentOf(file);
        box.command({"meters", "delete", "10000001"});
        QVERIFY_HAS(writeTo(file).err, "held 1 key that the appliance no longer has");
        QCOMPARE(contentOf(file + ".old-1"), first);

        const std::string second = contentOf(file);
        box.command({"factory-reset", "--yes"});
        QVERIFY_HAS(writeTo(file).err, "holds 2 meters");
        QCOMPARE(contentOf(file), second);
        QCOMPARE(writeTo(file, {"--force"}).exitCode, 0);
        for (const char* own : {"/store.db", "/history.db", "/../state/store.db-wal"})
            QVERIFY_HAS(writeTo(box.state() + own, {"--force"}).err, "own files");
    }

    void aSalvageIntoAnEmptyListKeepsTheSettings()
    {
        Box box;
        addFlat(box);
        box.command({"settings", "set", "age-limit", "5"});
        box.command({"backup", box.scratch / "backup"});
        box.command({"meters", "delete", "--all", "--yes"});
        box.command({"settings", "set", "age-limit", "77"});
        QVERIFY_HAS(box.command({"restore", box.scratch / "backup", "--salvage"}).out, "Salvaged 1 meter");
        QCOMPARE(box.command({"settings", "get", "age-limit"}).out, "77\n");
    }

    void aRestoresQuestionLeavesTheStoreFree()
    {
        Box box;
        addFlat(box);
        box.command({"backup", box.scratch / "backup"});
        box.stop();
        const FakeSerial terminal(box.scratch / "terminal");
        QProcess restore;
        restore.setStandardInputFile(QString::fromStdString(box.scratch / "terminal"));
        restore.setProcessChannelMode(QProcess::MergedChannels);
        restore.start(PROGRAM, {"restore", QString::fromStdString(box.scratch / "backup"), "--state",
                                QString::fromStdString(box.state())});
        std::string said;
        while (!contains(said, "Type yes") && restore.waitForReadyRead())
            said += restore.readAll().toStdString();
        QVERIFY_HAS(said, "Type yes");
        box.start();
        terminal.send(asBytes("yes\n"));
        QVERIFY(restore.waitForFinished());
        QVERIFY_HAS(restore.readAll().toStdString(), "Restored 1 meter");
    }

    void aMistypedWordSuggestsTheNearest()
    {
        const Box box;
        QVERIFY_HAS(box.command({"stauts"}).err, "did you mean status?");
        QVERIFY_HAS(box.command({"meters", "lsit"}).err, "did you mean list?");
        QVERIFY_HAS(box.command({"meters", "list", "--jsno"}).err, "did you mean --json?");
        QVERIFY_HAS(box.command({"settings", "set", "age_limit", "5"}).err, "did you mean age-limit?");
        QVERIFY_LACKS(box.command({"xyzzy"}).err, "did you mean");
        QVERIFY_HAS(box.command({"settings"}).out, "For how many days");
    }
};

const bool SlipsAdded = addSuite<SlipsTest>("slips");

} // namespace bridge::test

#include "slips_test.moc"
