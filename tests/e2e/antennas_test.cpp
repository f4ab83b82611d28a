// Radios on the network, and forwarding.
#include "e2e/broker.h"

#include <QTcpSocket>

namespace bridge::test {

class AntennasTest : public QObject {
    Q_OBJECT

    static std::string lineOf(const Bytes& telegram, int dBm)
    {
        return fmt::format("T1;1;1;1970-01-01 00:00:04.00Z;{};;;0x{}\n", dBm, toHex(telegram));
    }
    /// As a board does it: a connection for each telegram.
    static void sendFrom(const std::string& board, int port, const std::string& payload)
    {
        QTcpSocket socket;
        socket.bind(QHostAddress(QString::fromStdString(board)));
        socket.connectToHost(QHostAddress::LocalHost, static_cast<quint16>(port));
        socket.write(payload.data(), static_cast<qint64>(payload.size()));
        socket.waitForBytesWritten();
    }
    static bool says(const Box& box, const Words& command, const std::string& part)
    {
        return eventually([&] { return contains(box.command(command).out, part); });
    }
    static QJsonObject waterMeterOf(const Box& box)
    {
        return box.command({"meters", "show", Water.text(), "--json"}).object();
    }

private Q_SLOTS:
    void aTelegramFromSeveralBoardsCountsOnceWithTheBestSignal()
    {
        const int port = freePort();
        Box box({"--install", "--radio", fmt::format("tcp:127.0.0.1:{},from=127.0.0.2/31", port)});
        const Bytes telegram = from(Water).plain(litres(1));
        sendFrom("127.0.0.4", port, lineOf(from(Heat).plain(litres(1)), -40));
        sendFrom("127.0.0.2", port, lineOf(telegram, -97) + lineOf(from(Gas).plain(litres(2)), -80));
        QVERIFY(says(box, {"status"}, "from 127.0.0.2: 2 telegrams"));
        sendFrom("127.0.0.3", port, lineOf(telegram, -60));
        QVERIFY(says(box, {"status"}, "from 127.0.0.3: 1 telegram"));
        QVERIFY_HAS(box.command({"status"}).out, "1 not-allowed");
        QCOMPARE(box.command({"meters", "list", "--json"}).array().size(), 2);

        const QJsonObject meter = waterMeterOf(box);
        QCOMPARE(meter["rssi"], -60);
        QCOMPARE(meter["heard_by"][0]["radio"], "127.0.0.3");
        QCOMPARE(meter["heard_by"][1]["rssi"], -97);
        const std::string coverage = box.command({"meters", "radios"}).out;
        QVERIFY_HAS(coverage.substr(coverage.find("Only 127.0.0.2 hears")), Gas.id.text());
        QVERIFY_LACKS(coverage, Water.id.text());
    }

    void aBoardThatFallsSilentIsMissedAlsoAfterARestart()
    {
        const int port = freePort();
        const Words options{"--install", "--radio", fmt::format("udp:127.0.0.1:{}", port)};
        Box box(options);
        Peer::sendingDatagramsTo(port).send(from(Water).plain(litres(1)));
        QVERIFY(says(box, {"meters", "list"}, Water.id.text()));
        QVERIFY_LACKS(box.command({"check"}).out, "sends nothing");
        QCOMPARE(box.stop(), 0);
        box.start(options, withFakeTime("+0 x600"));
        QVERIFY(says(box, {"check", "--json"}, R"("127.0.0.1")"));
        box.command({"status", "--clear-counters"});
        QVERIFY_LACKS(box.command({"status"}).out, "from 127.0.0.1");
    }

    void aChangeBackToAnEarlierStateIsNoCopy()
    {
        const int port = freePort();
        Box box({"--install", "--radio", fmt::format("tcp:127.0.0.1:{}", port)});
        const auto withFlags = [](const char* flags) { return lineOf(from(Water).plain(litres(1) + hex(flags)), -70); };
        sendFrom("127.0.0.2", port, withFlags("01FD17 01") + withFlags("01FD17 00") + withFlags("01FD17 01"));
        QVERIFY(says(box, {"status"}, "from 127.0.0.2: 3 telegrams"));
        QCOMPARE(waterMeterOf(box).value("values")["error_flags"], 1);
    }

    void aPayloadThatHasWaitedForItsCloseIsDropped()
    {
        const int port = freePort();
        Box box;
        box.stop();
        box.start({"--install", "--radio", fmt::format("tcp:127.0.0.1:{}", port)}, withFakeTime("+0 x5"));
        std::optional<Peer> board = Peer::connectTo(port);
        board->send(asBytes(toHex(from(Water).plain(litres(1)))));
        QTest::qSleep(2000);
        board.reset();
        QVERIFY(says(box, {"status"}, "1 unfinished"));
        QCOMPARE(box.status().value("meters")["installed"], 0);
    }

    void aQuietForwarderStaysConnected()
    {
        const std::string place = fmt::format("tcp:127.0.0.1:{}", freePort());
        Box box;
        Box antenna;
        for (const auto& [one, flag] : {std::pair(&box, "--radio"), std::pair(&antenna, "--forward")}) {
            one->stop();
            one->start({flag, place}, withFakeTime("+0 x8"));
        }
        QVERIFY(eventually([&] { return box.status()["uptime_s"].toInt() > 45; }));
        QVERIFY_HAS(antenna.log(), ": connected");
        QVERIFY_LACKS(antenna.log(), "not connected");
    }

    void connectionsThatSayNothingKeepNoBoardOut()
    {
        const int port = freePort();
        Box box({"--install", "--radio", fmt::format("tcp:127.0.0.1:{}", port)});
        const Peer lasting = Peer::connectTo(port);
        lasting.send(asBytes(lineOf(from(Water).plain(litres(1)), -70)));
        QVERIFY(says(box, {"meters", "list"}, Water.id.text()));
        std::vector<Peer> idle;
        while (idle.size() < 200)
            idle.push_back(Peer::connectTo(port));
        sendFrom("127.0.0.2", port, toHex(from(Gas).plain(litres(1))));
        QVERIFY(says(box, {"meters", "list"}, Gas.id.text()));
        lasting.send(asBytes(lineOf(from(Water).plain(litres(2)), -70)));
        QVERIFY(says(box, {"meters", "list"}, "0.002"));
    }

    void aTopicBringsTelegramsButNoRetainedOne()
    {
        Broker broker;
        broker.start();
        broker.publish("wmbus/attic/telegram", toHex(from(Gas).plain(litres(1))), true);
        Box box({"--install", "--mqtt", broker.url(), "--radio", "mqtt:wmbus/+/telegram"});
        QVERIFY(says(box, {"status"}, "1 retained"));
        broker.publish("wmbus/cellar/telegram", toHex(from(Water).plain(litres(1))));
        QVERIFY(says(box, {"status"}, "from wmbus/cellar/telegram: 1 telegram"));
        QCOMPARE(box.command({"meters", "list", "--json"}).array().size(), 1);
        broker.stop();
        QVERIFY(says(box, {"check"}, "the broker is not connected"));
        QVERIFY_HAS(runProgram({"run", "--state", box.scratch / "other", "--radio", "mqtt:a"}).err, "--mqtt");
    }

    void aForwarderNeedsNoKeyQueuesNothingAndMakesNoLoop()
    {
        const auto [near, far] = std::pair(freePort(), freePort());
        const auto linked = [](int own, int other) {
            return Words{"--radio", fmt::format("tcp:127.0.0.1:{}", own), "--forward",
                         fmt::format("tcp:127.0.0.1:{}", other)};
        };
        Box antenna(linked(far, near));
        antenna.hear(from(Gas).plain(litres(1)));
        QVERIFY(says(antenna, {"check"}, "Telegrams are not forwarded"));
        Box box(linked(near, far));
        box.command({"install", "start", "--continuous"});
        box.command({"meters", "add", Water.text(), "--key", RightKey.reveal()});
        QVERIFY(says(antenna, {"status"}, ": connected"));
        QVERIFY(says(box, {"status"}, ": connected"));
        antenna.hearText(lineOf(from(Water).mode5(litres(5)), -66));
        QVERIFY(says(box, {"meters", "list"}, "0.005"));
        QCOMPARE(waterMeterOf(box)["rssi"], -66);
        QCOMPARE(box.command({"meters", "list", "--json"}).array().size(), 1);
        QVERIFY_HAS(box.command({"status"}).out, "telegrams sent: 0");
    }
};

const bool AntennasAdded = addSuite<AntennasTest>("antennas");

} // namespace bridge::test

#include "antennas_test.moc"
