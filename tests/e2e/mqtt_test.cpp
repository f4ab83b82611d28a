#include "e2e/broker.h"

#include <QTcpSocket>

namespace bridge::test {

class MqttTest : public QObject {
    Q_OBJECT

    const std::string m_status = "wmbus-bridge/00012345/status";
    const std::string m_water = "wmbus-bridge/00012345/meters/" + Water.text();
    const std::string m_device = "homeassistant/device/wmbus_00012345_87654321_TST_05_07/config";

    static bool says(const Box& box, const std::string& part)
    {
        return eventually([&] { return contains(box.command({"status"}).out, part); });
    }
    static Words withConfig(const Broker& broker, const std::string& url, const std::string& entries)
    {
        return {"--install", "--config",
                broker.scratch.write("bridge.toml", fmt::format("[mqtt]\nbroker = \"{}\"\n{}", url, entries))};
    }

private Q_SLOTS:
    void aBrokerThatComesLateOrRestartsGetsTheLatestState()
    {
        Broker broker;
        Box box({"--install", "--mqtt", broker.url()});
        box.hear(from(Water).plain(litres(1)));
        box.hear(from(Water).plain(litres(2)));
        QVERIFY(says(box, "not connected: Connection refused"));
        QVERIFY_HAS(box.command({"check"}).out, "The MQTT broker does not get the values");
        for (int start = 0; start < 2; ++start) {
            broker.stop();
            broker.start();
            QVERIFY(broker.gets(m_status, "online"));
            QVERIFY_HAS(broker.at(m_water), R"("values":{"volume":0.002})");
            QCOMPARE(broker.at(m_water + "/status"), "online");
        }
        QVERIFY_LACKS(box.command({"check"}).out, "MQTT");
        QVERIFY(broker.retained("homeassistant/#").empty());
        QCOMPARE(box.stop(), 0);
        QVERIFY(broker.gets(m_status, "offline"));
    }

    void namesStayTextAndNoKeyIsPublished()
    {
        Broker broker;
        broker.start();
        Box box({"--install", "--mqtt", broker.url() + ",discovery"});
        box.hear(from(Water).mode5(litres(1) + hex("025A 6E00")));
        QVERIFY(broker.gets(m_water, "not-readable"));
        const std::string name = R"(#/+ "Küche" \ {{ 1 }})";
        box.command({"meters", "set", "87654321", "--key", RightKey.reveal(), "--name", name});
        QVERIFY(broker.gets(m_device, "flow_temperature"));
        QCOMPARE(broker.jsonAt(m_water)["name"].toString().toStdString(), name);

        const QJsonObject device = broker.jsonAt(m_device);
        QCOMPARE(device["device"]["name"].toString().toStdString(), name);
        QCOMPARE(device["components"].toObject().keys(),
                 (QStringList{"alarm_battery", "alarm_device", "alarm_other", "flow_temperature", "received_at", "rssi",
                              "volume"}));
        QCOMPARE(device["components"]["volume"]["device_class"], "water");
        QCOMPARE(device["components"]["volume"]["value_template"], "{{ value_json['values'].get('volume') }}");
        for (const auto& [topic, payload] : broker.retained("#"))
            QVERIFY_LACKS(lowered(topic + payload), lowered(RightKey.reveal()));

        broker.publish(m_device, "", true);
        broker.publish("homeassistant/status", "online");
        QVERIFY(broker.gets(m_device, "volume"));
    }

    void aMeterPastTheAgeLimitIsOfflineAndHasNoValues()
    {
        Broker broker;
        broker.start();
        Box box({"--install"});
        box.command({"settings", "set", "age-limit", "1"});
        box.stop();
        box.start({"--mqtt", broker.url()}, withFakeTime("+0 x12"));
        box.hear(from(Water).plain(litres(1)));
        QVERIFY(broker.gets(m_water + "/status", "offline"));
        QVERIFY_HAS(broker.at(m_water), R"("value_state":"too-old","values":{})");
    }

    void aDeletedMetersTopicsAreClearedEvenIfTheApplianceWasStopped()
    {
        Broker broker;
        broker.start();
        const Words options{"--install", "--mqtt", broker.url() + ",discovery"};
        Box box(options);
        box.hear(from(Water).plain(litres(1)));
        box.hear(from(Gas).plain(litres(1)));
        QVERIFY(eventually([&] { return broker.retained("+/+/+/#").size() == 7; }));
        box.command({"meters", "delete", Gas.text()});
        QVERIFY(eventually([&] { return broker.retained("+/+/+/#").size() == 4; }));
        box.hear(from(Heat).plain(hex("0106 01")));
        QVERIFY(eventually([&] { return contains(contentOf(box.state() + "/mqtt-retained.txt"), Heat.text() + " "); }));
        box.kill();
        box.command({"meters", "delete", Heat.text()});
        box.command({"meters", "delete", Water.text()});
        box.start(options);
        QVERIFY(eventually([&] { return broker.retained("+/+/+/#").size() == 1; }));
    }

    void theLeastIntervalHoldsBackAllButTheLatest()
    {
        Broker broker;
        broker.start();
        Box box(withConfig(broker, broker.url(), "least-interval = 86400\nprefix = \"site/7/\""));
        const std::string root = "site/7/00012345/meters/";
        box.hear(from(Water).plain(litres(1)));
        QVERIFY(broker.gets(root + Water.text(), "0.001"));
        QVERIFY(broker.gets("site/7/00012345/status", "online"));
        box.hear(from(Water).plain(litres(2)));
        box.hear(from(Gas).plain(litres(3)));
        QVERIFY(broker.gets(root + Gas.text(), "0.003"));
        QVERIFY_HAS(broker.at(root + Water.text()), "0.001");
    }

    void aBrokerThatStandsStillDelaysNoMasterAndThenGetsTheLatest()
    {
        Broker broker;
        broker.start();
        Box box({"--install", "--mqtt", broker.url()});
        QVERIFY(broker.gets(m_status, "online"));
        broker.signal(SIGSTOP);
        for (std::uint32_t value = 1; value <= 200; ++value)
            box.hear(from(Water).plain(litres(value)));
        QCOMPARE_BYTES(box.master().read(Water), litres(200) + hex("0F"));
        QVERIFY(says(box, "slow: it has taken nothing for"));
        broker.signal(SIGCONT);
        QVERIFY(broker.gets(m_water, "0.2}"));
        QVERIFY(says(box, "messages taken: 4\n"));
    }

    void tlsNeedsATrustedCertificateOfThatHost()
    {
        Broker broker;
        const Scratch& files = broker.scratch;
        makeCertificate(files, "right", "IP:127.0.0.1");
        makeCertificate(files, "other", "DNS:other.example");
        const auto startWith = [&](const std::string& name) {
            broker.stop();
            broker.start(fmt::format("allow_anonymous true\ncertfile {0}.pem\nkeyfile {0}.key", files / name));
        };
        const auto trusting = [&](const std::string& name) {
            return withConfig(broker, broker.url("mqtts"), fmt::format("ca-file = \"{}.pem\"", files / name));
        };
        startWith("other");
        QVERIFY(says(Box(trusting("other")), "its certificate is not for 127.0.0.1"));
        startWith("right");
        QVERIFY(says(Box(trusting("other")), "its certificate is not trusted"));
        QVERIFY(says(Box({"--mqtt", broker.url("mqtts")}), "its certificate is not trusted"));
        QVERIFY(says(Box(trusting("missing")), "missing.pem cannot be read"));
        QVERIFY(says(Box({"--mqtt", broker.url()}), "mqtt:// or mqtts://"));
        QVERIFY(broker.retained().empty());

        Box box(trusting("right"));
        box.hear(from(Water).plain(litres(1)));
        QVERIFY(broker.gets(m_water, "0.001"));
    }

    void anAnnouncementThatIsTooLargeCostsNoState()
    {
        Broker broker;
        broker.start("allow_anonymous true\nmax_packet_size 600");
        Box box({"--install", "--mqtt", broker.url() + ",discovery"});
        box.hear(from(Water).plain(litres(1)));
        QVERIFY(says(box, "config: larger than it allows"));
        box.hear(from(Water).plain(litres(2)));
        QVERIFY(broker.gets(m_water, "0.002"));
        QCOMPARE(broker.at(m_status), "online");
    }

    void aSuccessorsTotalDoesNotContinueTheStatisticsOfTheOldMeter()
    {
        Broker broker;
        broker.start();
        Box box({"--install", "--mqtt", broker.url() + ",discovery"});
        box.hear(from(Gas).plain(litres(500'000)));
        box.command({"meters", "set", Gas.text(), "--name", "Flat 1"});
        QVERIFY(eventually([&] { return broker.retained("homeassistant/#").size() == 1; }));
        QVERIFY_LACKS(broker.retained("homeassistant/#").begin()->second, "entity_id");
        QCOMPARE(box.command({"meters", "replace", Gas.text(), Water.text()}).exitCode, 0);
        box.hear(from(Water).plain(litres(1)));
        QVERIFY(broker.gets(m_device, "Flat 1"));
        const QJsonValue sensors = broker.jsonAt(m_device)["components"];
        QCOMPARE(sensors["volume"]["default_entity_id"], "sensor.wmbus_00012345_87654321_tst_05_07_volume");
        QVERIFY(sensors["alarm_battery"]["default_entity_id"].isUndefined());
    }

    void aBrokerWithoutRetainOrQosGetsTheValues()
    {
        Broker broker;
        broker.start("allow_anonymous true\nretain_available false\nmax_qos 0");
        Box box({"--install", "--mqtt", broker.url()});
        QVERIFY(says(box, "connected; nothing is retained; at QoS 0"));
        box.hear(from(Water).plain(litres(1)));
        QVERIFY(says(box, "messages sent: 3"));
    }

    void aDroppedConnectionKeepsVersion5AndItsReasonIsLogged()
    {
        Broker broker;
        broker.start();
        Box box(withConfig(broker, broker.url(), "client-id = \"cellar\""));
        QVERIFY(says(box, ": connected"));
        broker.publishAs("cellar");
        QVERIFY(eventually([&] { return contains(box.log(), "not connected"); }));
        QVERIFY(says(box, ": connected"));
        QVERIFY_LACKS(box.command({"status"}).out, "3.1.1");
    }

    void aBrokersFarewellEndsTheConnectionAtOnce()
    {
        QTcpServer broker;
        broker.listen(QHostAddress::LocalHost);
        Box box({"--mqtt", fmt::format("mqtt://127.0.0.1:{}", broker.serverPort())});
        QVERIFY(broker.waitForNewConnection(Patience / 1ms));
        QTcpSocket* link = broker.nextPendingConnection();
        for (const char* packet : {"2003000000", "E0028B00"}) { // CONNACK, and DISCONNECT for a shutdown
            QVERIFY(link->waitForReadyRead(Patience / 1ms));
            link->write(QByteArray::fromHex(packet));
            link->flush();
        }
        QVERIFY(broker.waitForNewConnection(10'000)); // less than a quarter of the keep-alive
        QVERIFY_HAS(box.log(), "the broker has ended the connection: Server shutting down");
    }

    void aBrokersShortKeepAliveIsHonoured()
    {
        Broker broker;
        broker.start("allow_anonymous true\nmax_keepalive 10");
        Box box({"--mqtt", broker.url()});
        QVERIFY(broker.gets(m_status, "online"));
        QTest::qSleep(18'000); // the broker waits one and a half times as long
        QVERIFY_LACKS(box.log(), "not connected");
    }

    void aClientCertificateIsAskedForAndShown()
    {
        Broker broker;
        const Scratch& files = broker.scratch;
        makeCertificate(files, "broker", "IP:127.0.0.1");
        makeCertificate(files, "client", "DNS:cellar");
        broker.start(fmt::format("allow_anonymous true\nrequire_certificate true\ncafile {0}client.pem\n"
                                 "certfile {0}broker.pem\nkeyfile {0}broker.key",
                                 files / ""));
        const std::string trust = fmt::format("ca-file = \"{}\"\n", files / "broker.pem");
        QVERIFY(says(Box(withConfig(broker, broker.url("mqtts"), trust)), "client certificate"));
        const Box box(
            withConfig(broker, broker.url("mqtts"),
                       trust + fmt::format("cert-file = \"{0}.pem\"\nkey-file = \"{0}.key\"", files / "client")));
        QVERIFY(broker.gets(m_status, "online"));
    }

    void aProgramThatWeStartInheritsNoSocket()
    {
        Broker broker;
        broker.start();
        const std::string listing = broker.scratch / "open";
        const Box box({"--mqtt", broker.url(), "--radio", fmt::format("exec:sh -c 'ls -l /proc/$$/fd >>{}'", listing)});
        QVERIFY(broker.gets(m_status, "online"));
        const std::size_t before = contentOf(listing).size();
        QVERIFY(eventually([&] { return contentOf(listing).size() > before; }));
        QVERIFY_LACKS(contentOf(listing), "socket:");
    }

    void aRefusedPasswordOrTopicIsNamed()
    {
        Broker broker;
        const Scratch& files = broker.scratch;
        runTool("mosquitto_passwd", {"-c", "-b", files / "users", "cellar", "s3cret word"});
        files.write("acl", "user cellar\ntopic wmbus-bridge/#\n");
        broker.start(fmt::format("password_file {}\nacl_file {}", files / "users", files / "acl"));
        Box box(withConfig(broker, broker.url() + ",discovery",
                           fmt::format("user = \"cellar\"\npassword-file = \"{}\"", files.write("word", "wrong"))));
        box.hear(from(Water).plain(litres(1)));
        QVERIFY(says(box, "the broker refuses us: Not authorized"));
        files.write("word", "\xEF\xBB\xBFs3cret word\r\n");
        QVERIFY(broker.gets(m_water, "0.001"));
        QVERIFY(says(box, "it refuses " + m_device + ": Not authorized"));
        QVERIFY_LACKS(box.log(), "s3cret");
        QVERIFY_LACKS(runProgram({"run", "--mqtt", "mqtt://cellar:s3cret@127.0.0.1"}).err, "s3cret");
    }
};

const bool MqttAdded = addSuite<MqttTest>("mqtt");

} // namespace bridge::test

#include "mqtt_test.moc"
