#include "base/text.h"
#include "e2e/rig.h"
#include "support/forger.h"

namespace bridge::test {

class ImportTest : public QObject {
    Q_OBJECT

    static std::string idsOf(const Box& box, Words filter = {})
    {
        filter.insert(filter.begin(), {"meters", "list", "--json"});
        std::string ids;
        for (const auto meter : box.command(filter).array())
            ids += meter[u"id"].toString().toStdString() + " ";
        return ids;
    }

    const std::string key = RightKey.reveal();

private Q_SLOTS:
    void itEndsWithWhatTheInstallerWantsToKnow()
    {
        Box box;
        box.hear(from(Water).mode5(litres(1)));
        box.hearText("0;x;0;0;0; -97; T;" + toHex(from(Heat, 1, OtherKey).mode7(litres(2))) + ";\n");
        box.command({"install", "stop"});
        const std::string list =
            box.scratch.write("list", fmt::format("87654321,{0}\n87654322,{0}\n11000003,{0}\n", key));
        for (const bool dryRun : {true, false}) {
            QCOMPARE(idsOf(box, {"--key-state", "missing"}), "87654321 87654322 ");
            const std::string report =
                box.command(dryRun ? Words{"meters", "import", list, "--dry-run"} : Words{"meters", "import", list})
                    .out;
            for (const char* part :
                 {"1 new, 2 changed", "1  opened", "key is wrong: 87654322.TST", "not heard yet: 11000003"})
                QVERIFY_HAS(report, part);
        }
        QCOMPARE(idsOf(box, {"--key-state", "wrong"}), "87654322 ");
        QCOMPARE(idsOf(box, {"--weak"}), "87654322 ");
        QCOMPARE(idsOf(box, {"--not-heard"}), "11000003 ");
        QCOMPARE(idsOf(box, {"--older-than", "5"}), "");
        box.kill();
        box.start();
        box.hear(from(Gas).mode5(litres(3)));
        QCOMPARE_BYTES(box.master().read(Gas), litres(3) + hex("0F"));
    }

    void importingAgainDoesNotOpenTheDoorToReplays()
    {
        Box box;
        const std::string list = box.scratch.write("list", "87654321," + key);
        box.command({"meters", "import", list});
        box.hear(from(Water, 9).mode7(litres(9)));
        QVERIFY_HAS(box.command({"meters", "import", list}).out, "1 unchanged");
        box.hear(from(Water, 8).mode7(litres(8)));
        QCOMPARE_BYTES(box.master().read(Water), litres(9) + hex("0F"));
    }

    void aKeyThatWorksIsKeptUnlessForced()
    {
        Box box;
        box.command({"meters", "add", "87654321", "--key", key});
        box.hear(from(Water).mode5(litres(1)));
        const std::string list =
            box.scratch.write("list", "id;name;key\n87654321;Flat 1;" + OtherKey.reveal() + "\n11000003;;");
        const std::string planned = box.command({"meters", "import", list, "--dry-run"}).out;
        for (const char* part : {"0 changed", "1  keep their working key", "1 of them without a key"})
            QVERIFY_HAS(planned, part);
        box.command({"meters", "import", list});
        QCOMPARE_BYTES(box.master().read(Water), litres(1) + hex("0F"));
        QVERIFY_HAS(box.command({"meters", "import", list, "--force"}).out, "1 with their key replaced");
        box.command({"settings", "set", "global-key", key});
        QCOMPARE_BYTES(box.master().read(Water), litres(1) + hex("0F"));
        QCOMPARE(idsOf(box, {"--key-state", "wrong"}), "87654321 ");
    }

    void theKeyOfAnAdapterIsKeptToo()
    {
        Box box;
        const Address adapter = meterNumber(5, 0x37);
        box.command({"meters", "add", adapter.text(), "--key", key});
        box.command({"meters", "add", Water.text(), "--adapter", adapter.text()});
        box.hear(from(adapter).linkEncrypted(inLongHeader(Water, litres(1))));
        box.command({"meters", "import", box.scratch.write("list", "00000005," + OtherKey.reveal())});
        QCOMPARE_BYTES(box.master().read(Water), litres(1) + hex("0F"));
        QVERIFY_LACKS(box.command({"check"}).out, "never heard");
    }

    void aLongListGoesInWholeOrNotAtAllAndReadsBack()
    {
        constexpr int Count = 5000;
        Box box({"--capacity", std::to_string(Count)});
        std::string list;
        for (int index = 0; index < Count; ++index)
            list += fmt::format("{},{}\n",
                                index % 2 == 0 ? meterNumber(index + 1).text() : meterNumber(index + 1).id.text(), key);
        QVERIFY_HAS(box.command({"meters", "import", box.scratch.write("list", list + "99999999," + key)}).err,
                    "line 5001: the meter list is full");
        QCOMPARE(idsOf(box), "");
        QVERIFY_HAS(box.command({"meters", "import", box.scratch.write("list", list)}).out, "5000 new");
        const std::string before = box.command({"meters", "export", "--show-keys"}).out;
        box.command({"backup", box.scratch / "backup"});
        box.command({"meters", "export", box.scratch / "all.json", "--show-keys"});
        for (const Words& back :
             {Words{"restore", box.scratch / "backup"}, {"meters", "import", box.scratch / "all.json"}}) {
            box.command({"meters", "delete", "--all", "--yes"});
            box.command(back);
            box.kill();
            box.start({"--capacity", std::to_string(Count)});
            QVERIFY(box.command({"meters", "export", "--show-keys"}).out == before);
        }
    }

    void onlyOurOwnKindOfFileIsOverwritten()
    {
        const Box box;
        const std::string supplied = box.scratch.write("supplied.csv", "87654321," + key);
        QVERIFY_HAS(box.command({"meters", "export", supplied}).err, "--force");
        QVERIFY_HAS(box.command({"backup", supplied}).err, "--force");
        QVERIFY_HAS(contentOf(supplied), key);
        QVERIFY_HAS(box.command({"meters", "export", box.scratch / "list.ods"}).err, "only .xlsx is written");
        for (const Words& command : {Words{"backup", box.scratch / "b"},
                                     {"meters", "export", box.scratch / "e.json"},
                                     {"meters", "export", box.scratch / "e"}})
            QCOMPARE(box.command(command).exitCode + box.command(command).exitCode, 0);
        for (const char* name : {"e", "e.json"}) {
            box.command({"meters", "import", supplied});
            QCOMPARE(box.command({"meters", "export", box.scratch / name, "--show-keys"}).exitCode, 0);
            QVERIFY_HAS(box.command({"meters", "export", box.scratch / name}).err, "holds keys");
        }
        const std::string heading(split(box.command({"meters", "export"}).out, '\n')[0]);
        const std::string edited = box.scratch.write("edited", std::string(trimmed(heading)) + ",AES key\n");
        QVERIFY_HAS(box.command({"meters", "export", edited}).err, "--force");

        const std::string elsewhere = box.scratch / "elsewhere";
        QVERIFY_HAS(runProgram({"meters", "import", supplied, "--state", elsewhere}).out, "has created a new one");
        QVERIFY_HAS(runProgram({"backup", box.scratch / "b", "--state", elsewhere}).err,
                    "the backup of receiver 00012345");
        QCOMPARE(runProgram({"backup", box.scratch / "b", "--force", "--state", elsewhere}).exitCode, 0);
    }

    void severalFilesApplyAllOrNothing()
    {
        const Box box({"--capacity", "2"});
        const std::string first = box.scratch.write("first", "00000001," + key + "\n00000002," + key);
        QVERIFY_HAS(box.command({"meters", "import", first, box.scratch.write("second", "2," + OtherKey.reveal())}).err,
                    "second, line 1: meter 00000002 has a different key");
        QVERIFY_HAS(box.command({"meters", "import", first, box.scratch.write("third", "3," + key)}).err,
                    "third, line 1: the meter list is full");
        QCOMPARE(idsOf(box), "");
    }

    void anExportReadsBackToTheSameList()
    {
        const Box box;
        box.command({"meters", "add", "1234ABCD.7C00.FE.1E", "--wire-id", "5", "--layouts", "--primary", "none",
                     "--name", "=1+1;@\"x\", 'y"});
        box.command({"meters", "add", Water.text(), "--key", std::string(32, '1'), "--lock", "--container", "--adapter",
                     Gas.text(), "--name", "-Küche"});
        box.command({"meters", "add", "77.KAM", "--key", key, "--primary", "0"});
        box.command({"meters", "add", "78", "--name", "'=quoted"});
        const Words listing{"meters", "list", "--json", "--show-keys"};
        const std::string before = box.command(listing).out;
        QVERIFY_LACKS(box.command({"meters", "export"}).out, key);
        for (const char* name : {"list.csv", "list.json"}) {
            box.command({"meters", "export", box.scratch / name, "--show-keys"});
            QCOMPARE(std::filesystem::status(box.scratch / name).permissions(), std::filesystem::perms(0600));
            box.command({"meters", "delete", "--all", "--yes"});
            QCOMPARE(box.command({"meters", "import", box.scratch / name}).err.c_str(), "");
            QCOMPARE(box.command(listing).out.c_str(), before.c_str());
        }
        for (const char* guarded : {"\"'=1+1;'@", ",'-Küche", ",0x1111"})
            QVERIFY_HAS(contentOf(box.scratch / "list.csv"), guarded);
    }

    void aMasterNoticesNothingOfAReplacement_data()
    {
        QTest::addColumn<bool>("running");
        QTest::newRow("restored while running") << true;
        QTest::newRow("restored before its first start") << false;
    }

    void aMasterNoticesNothingOfAReplacement()
    {
        QFETCH(bool, running);
        Box old;
        old.master().ask(sndUd(
            251, 0x51, meterRecord(Water, RightKey, 77) + named("tdf", "03") + hex("0C79 11223344 04FD0B 01020304")));
        old.hear(from(Water, 5).mode7(litres(5)));
        QCOMPARE(old.command({"backup", old.scratch / "backup"}).exitCode, 0);
        Box replacement({"--config", old.scratch.write("c.toml", "[settings]\nlanguage = 'german'")});
        if (!running) {
            replacement.stop();
            std::filesystem::remove_all(replacement.state());
        }
        QVERIFY_HAS(replacement.command({"restore", old.scratch / "c.toml"}).err, "not a usable backup");
        QVERIFY_HAS(replacement.command({"restore", old.scratch / "backup"}).out, "receiver 44332211");
        replacement.kill();
        replacement.start({"--config", old.scratch / "c.toml"});
        replacement.hear(from(Water, 4).mode7(litres(4)));
        for (const Bytes& request : {reqUd2(77), reqUd2(251), reqUd2(251, false)})
            QCOMPARE_BYTES(replacement.master().ask(request), old.master().ask(request));
        QVERIFY_HAS(replacement.command({"restore", old.scratch / "backup"}).err, "--yes");
    }

    void allFIsNoKeyAndSaysSoWhileAllFfIsTheRealOne()
    {
        Box box;
        const std::string allF = Key::blank().reveal();
        box.hear(from(Water, 1, Key::blank()).mode5(litres(1)));
        QVERIFY_HAS(box.command({"meters", "set", "87654321", "--key", allF}).err, "all-ff");
        QVERIFY_HAS(box.command({"settings", "set", "global-key", allF}).err, "taken as \"none\"");
        QVERIFY_HAS(box.command({"meters", "import", box.scratch.write("f.csv", "87654321," + allF)}).out, "all-ff");
        QVERIFY_HAS(box.command({"meters", "list"}).out, "no-key");
        QVERIFY_HAS(box.command({"meters", "set", "87654321", "--key", "all-ff"}).out, "readable");
        for (const char* name : {"list.csv", "list.json"}) {
            box.command({"meters", "export", box.scratch / name, "--show-keys"});
            box.command({"meters", "set", "87654321", "--key", "none"});
            box.command({"meters", "import", box.scratch / name});
            QCOMPARE_BYTES(box.master().read(Water), litres(1) + hex("0F"));
        }
    }

    void anExchangedMeterLeavesItsPlaceAndItsLastReading()
    {
        Box box(Words{});
        box.command({"meters", "add", Water.text(), "--primary", "9", "--name", "Flat 9"});
        box.hear(from(Water).plain(litres(900)));
        const Finished replaced =
            box.command({"meters", "replace", "87654321", "87654322", "--key", RightKey.reveal()});
        QVERIFY_HAS(replaced.out, "(Flat 9) by 87654322, primary address 9: expected");
        QVERIFY_HAS(replaced.out, "0.900 m³");
        QVERIFY(box.master().staysSilent(reqUd2(9)));
        box.hear(from(Heat).mode5(litres(1)));
        QCOMPARE_BYTES(recordsIn(box.master().ask(reqUd2(9))), litres(1) + hex("0F"));
        QVERIFY_HAS(box.command({"meters", "add", "5", "--primary", "9"}).err, "87654322.TST.05.04 and 00000005 share");
    }

    void aFormatIsSuppliedAndCheckedAgainstTheSignatureHeard()
    {
        Box box;
        box.command({"meters", "add", "87654321"});
        box.hear(from(Water).telegram(wmbus::compactFrame(litres(7))));
        QVERIFY_HAS(box.command({"meters", "list"}).out, "unknown-format");
        QVERIFY_HAS(box.command({"meters", "set", "87654321", "--format", "0414"}).err, "but the meter sends");
        QCOMPARE(box.command({"meters", "set", "87654321", "--format", "04 13"}).exitCode, 0);
        box.kill();
        box.start();
        box.hear(from(Water).telegram(wmbus::compactFrame(litres(8))));
        QCOMPARE_BYTES(box.master().read(Water), litres(8) + hex("0F"));
    }

    void aHexIdIsFlaggedAndGetsADecimalOne()
    {
        Box box;
        Address odd = Water;
        odd.id = {0x00ABCDEF};
        box.hear(from(odd).plain(litres(1)));
        box.hear(from(Heat).plain(litres(2)));
        QVERIFY_HAS(box.command({"meters", "list"}).out, "00ABCDEF!");
        QVERIFY_HAS(box.command({"meters", "set", "00abcdef", "--wire-id", "87654322"}).err, "already");
        box.command({"meters", "set", "00abcdef", "--wire-id", "87654321"});
        QCOMPARE_BYTES(box.master().read(Water), litres(1) + hex("0F"));
        QCOMPARE(idsOf(box, {"--hex-id"}), "");
        box.master().ask(sndUd(251, 0x51, hex("0DFC08") + onWire(Water) + hex("09")));
        QCOMPARE(idsOf(box), "87654322 ");
    }
};

const bool ImportAdded = addSuite<ImportTest>("import");

} // namespace bridge::test

#include "import_test.moc"
