#include "e2e/broker.h"

#include <QRegularExpression>

namespace bridge::test {

class IntegrationTest : public QObject {
    Q_OBJECT

    static std::string withoutTimes(const std::string& text)
    {
        return QString::fromStdString(text)
            .replace(QRegularExpression(R"(\d{4}-\d\d-\d\dT[\d:+-]+)"), "TIME")
            .toStdString();
    }

private Q_SLOTS:
    void theExamplesOfTheManualHold()
    {
        Broker broker;
        broker.start();
        Box box({"--install", "--modbus", "tcp:127.0.0.1:0", "--mqtt", broker.url()});
        box.command({"settings", "set", "record-layout", "fixed"});
        const Peer plc = Peer::connectTo(box.lastPort());
        const std::string page = contentOf(SOURCE_DIR "/docs/integration.md");
        std::map<std::string, int> replayed;
        for (const std::string_view line : split(page, '\n')) {
            const auto match = QRegularExpression(R"(^    (air|master|slave|plc|reply|topic) +(\S.*?)(?: +# .*)?$)")
                                   .match(QString::fromUtf8(line.data(), std::ssize(line)));
            const std::string who = match.captured(1).toStdString();
            const std::string text = match.captured(2).toStdString();
            ++replayed[who];
            if (who == "air" && replayed[who] > 1)
                QTest::qSleep(1100); // so that its time of reception is another
            if (who == "air")
                box.hear(hex(text));
            else if (who == "master" || who == "plc")
                (who == "plc" ? plc : box.master()).send(hex(text));
            else if (who == "slave" || who == "reply")
                QCOMPARE_BYTES(who == "reply" ? plc.receiveSome(Patience) : box.master().receive(), hex(text));
            const auto said = [&] { return withoutTimes(broker.at(text.substr(0, text.find(' ')))); };
            if (who == "topic")
                QVERIFY2(eventually([&] { return said() == withoutTimes(text.substr(text.find(' ') + 1)); }),
                         said().c_str());
        }
        QVERIFY(replayed["air"] == 2 && replayed["slave"] == 1 && replayed["reply"] == 2 && replayed["topic"] == 3);
    }

    void theMapNamesEveryValueAlsoOfExpectedMeters()
    {
        Box box;
        box.hear(from(Heat).plain(hex("0406 01000000")));
        box.command({"meters", "add", "55", "--name", "=Flat 2"});
        const std::string csv = box.command({"modbus", "map", "--csv"}).out;
        QVERIFY_HAS(csv, "1,1,34,int64,power,W,0.001," + Heat.text());
        QVERIFY_HAS(csv, "2,1,74,int64,total,,0.001,00000055,\"'=Flat 2\"");
        QVERIFY_HAS(box.command({"modbus", "map", "55", "--assume", "gas"}).out, "due_volume");
        QCOMPARE(box.command({"modbus", "map", "--json"}).array()[0].toObject()["unit_id"], 1);
    }

    void aConnectionThatSpeaksNoModbusIsClosedAndTheLogSaysSo()
    {
        const Box box({"--modbus", "tcp:127.0.0.1:0,swap"});
        QVERIFY(Peer::connectTo(box.lastPort()).ask(hex("01 03 0004 0001 C5CB")).empty());
        QVERIFY_HAS(box.log(), "does not speak Modbus TCP");
        QVERIFY_HAS(box.command({"status"}).out, "low word first");
        QVERIFY_HAS(runProgram({"run", "--modbus", "udp:502"}).err, "it must be a TCP port");
    }

    void theHandoverListHasValuesAndTimesAndGivesAnotherApplianceTheSameSlots()
    {
        Box box;
        box.hear(from(Water).plain(hex("0416 4E61BC00")));
        box.hear(from(Heat).plain(hex("0406 01000000")));
        box.hear(from(Gas).plain(litres(1500)));
        box.command({"meters", "delete", Heat.text()});
        QVERIFY_HAS(box.command({"meters", "list"}).out, "1.500 m³");
        const auto slots = [](const Box& of) {
            const QJsonArray meters = of.command({"meters", "list", "--json"}).array();
            return fmt::format("{} {}", meters[0]["slot"].toInt(), meters[1]["slot"].toInt());
        };
        QVERIFY(QRegularExpression(R"(,3,gas,good,20\d\d-\d\d-\d\dT[\d:+-]+,,1\.500,,)")
                    .match(QString::fromStdString(box.command({"meters", "export"}).out))
                    .hasMatch());
        for (const char* name : {"list.csv", "list.json"}) {
            for (int times = 0; times < 2; ++times)
                QCOMPARE(box.command({"meters", "export", box.scratch / name}).exitCode, 0);
            const Box other;
            QCOMPARE(other.command({"meters", "import", box.scratch / name}).err, "");
            QCOMPARE(slots(other), "3 1");
        }
        Box taken;
        taken.hear(from(Heat).plain(litres(1)));
        QVERIFY_HAS(taken.command({"meters", "import", box.scratch / "list.csv"}).out,
                    "has the Modbus slot 4 here, not the list's 1");
        const std::string odd = box.scratch.write("odd.csv", "id,modbus_slot\n11111111,2\n22222222,12345678\n");
        const std::string report = box.command({"meters", "import", odd}).out;
        QVERIFY_HAS(report, "slots that deleted meters had");
        QVERIFY_HAS(report, "22222222 has the Modbus slot 4 here");
    }

    void readLeavesOutAValueInWhichLayoutsOfUnknownAgeDiffer()
    {
        Box box;
        box.command({"meters", "add", Water.text(), "--layouts"});
        box.hear(from(Water).plain(hex("015B 07 0113 01 4113 03")));
        box.hear(from(Water).plain(hex("0113 02 015B 07 426C 3F3C")));
        QVERIFY_HAS(runProgram({"read", fmt::format("tcp:{}", box.readOnlyPort())}).out,
                    "  due volume 0.003 m³, flow temperature 7 °C\n");
    }
};

const bool IntegrationAdded = addSuite<IntegrationTest>("integration");

} // namespace bridge::test

#include "integration_test.moc"
