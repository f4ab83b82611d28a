// What the page sets up in place of a shell, through its API.
#include "base/files.h"
#include "e2e/broker.h"
#include "e2e/web_client.h"

#include <QRegularExpression>

namespace bridge::test {

class SetupTest : public QObject {
    Q_OBJECT

    static inline const std::string Confirmed = "X-Password: cellar%20door\r\n";

    /// An appliance with a password, and an admin's token.
    struct Unit : Box {
        explicit Unit(const Words& more = {}) : Box(optionsWith(more))
        {
            command({"web", "password"}, "cellar door");
            token = bearer(*this, {"script", "--admin"});
        }
        static Words optionsWith(Words more)
        {
            more.insert(more.end(), {"--web", "tcp:127.0.0.1:0"});
            return more;
        }
        WebAnswer ask(const std::string& call, const std::string& body = "", const std::string& headers = "") const
        {
            const std::size_t space = call.find(' ') + 1;
            return askWeb(lastPort(), call.substr(0, space) + "/api/v1/" + call.substr(space), token + headers, body);
        }
        WebAnswer connect(const std::string& kind, const std::string& entry, const std::string& more = "") const
        {
            return ask("POST connections", fmt::format(R"({{"kind": "{}", "entry": "{}"{}}})", kind, entry, more),
                       Confirmed);
        }
        std::string connections() const { return command({"connections"}).out; }
        bool says(const std::string& part) const
        {
            return eventually([&] { return contains(connections(), part); });
        }

        std::string token;
    };

    static std::string localPort(int port) { return fmt::format("tcp:127.0.0.1:{}", port); }
    static std::string codeIn(const std::string& text)
    {
        return QRegularExpression(R"(.*code (\d{3} \d{3} \d{3}))", QRegularExpression::DotMatchesEverythingOption)
            .match(QString::fromStdString(text))
            .captured(1)
            .toStdString();
    }

private Q_SLOTS:
    void aRestoreSaysWhatIsLostAndWhatStaysUnused()
    {
        Unit unit;
        const std::string port = localPort(freePort());
        unit.command({"meters", "add", "87654321.XYZ", "--name", "Neighbour"});
        unit.command({"meters", "add", "11111111.XYZ.01.07"});
        unit.connect("modbus", port);
        unit.command({"backup", unit.scratch / "backup"});
        unit.command({"connections", "delete", "modbus", port});
        unit.connect("slave", port);
        unit.command({"meters", "delete", "87654321", "11111111"});
        unit.command({"meters", "add", Water.text(), "--name", "Flat 1"});
        unit.command({"meters", "add", "11111111.TST", "--name", "Flat 2"});
        const Bytes backup = readFile(unit.scratch / "backup", 1U << 24).value();
        const std::string preview = unit.ask("POST restore?dry_run", std::string(asText(backup)), Confirmed).body;
        QVERIFY_HAS(preview, R"(["Flat 1","Flat 2"])");
        QVERIFY_HAS(unit.command({"restore", unit.scratch / "backup", "--salvage", "--yes"}).err,
                    "modbus " + port + " stays unused");
    }

    void connectionsApplyAtOnceAndLeaveTheOthersAlone()
    {
        Unit unit({"--install"});
        const auto [air, bus, plc] = std::tuple(freePort(), freePort(), freePort());
        QCOMPARE(unit.connect("slave", localPort(bus)).code, 200);
        QVERIFY(unit.says("on the page"));
        const Peer master = Peer::connectTo(bus);
        QCOMPARE(unit.connect("radio", localPort(air)).code, 200);
        QCOMPARE(unit.connect("modbus", localPort(plc)).code, 200);
        QVERIFY_LACKS(unit.connections(), "failing");
        Peer::connectTo(air).send(asBytes(toHex(from(Water).plain(litres(7))) + "\n"));
        QVERIFY(eventually([&] { return master.read(Water) == litres(7) + hex("0F"); }));

        QVERIFY_HAS(unit.connect("modbus", localPort(bus)).body, R"("code":"taken")");
        QVERIFY_HAS(unit.connect("radio", localPort(air), R"(, "replaces": "hex:x")").body, "no stored connection");
        QCOMPARE(unit.command({"connections", "delete", "modbus", localPort(plc)}).exitCode, 0);
        QVERIFY_LACKS(unit.connections(), "modbus");
        QVERIFY_THROWS_EXCEPTION(std::exception, Peer::connectTo(plc));
        QCOMPARE_BYTES(master.read(Water), litres(7) + hex("0F"));
    }

    void aStoredPortThatIsTakenNeverKeepsTheUnitFromStarting()
    {
        Unit unit;
        const int port = freePort();
        unit.connect("slave", localPort(port));
        unit.stop();
        QTcpServer squatter;
        QVERIFY(squatter.listen(QHostAddress::LocalHost, static_cast<quint16>(port)));
        unit.start(Unit::optionsWith({}));
        QVERIFY_HAS(unit.ask("GET connections").body, R"("code":"port-in-use")");
        squatter.close();
        QVERIFY_LACKS(
            unit.ask("POST connections/test", fmt::format(R"({{"kind": "slave", "entry": "{}"}})", localPort(port)))
                .body,
            "failing");

        unit.stop();
        unit.start(Unit::optionsWith({"--modbus", localPort(port)}));
        QVERIFY(unit.says("unused: TCP port"));
    }

    void neitherThePageNorABackupNamesAProgramOrAFile()
    {
        Unit unit;
        for (const auto& [kind, entry] :
             std::vector<std::pair<std::string, std::string>>{{"radio", "exec:true"},
                                                              {"radio", "hex:/etc/hostname"},
                                                              {"radio", "demo"},
                                                              {"radio", "chips:-"},
                                                              {"radio", "cul:/etc/hostname"},
                                                              {"radio", "cul:/dev/serial/by-id/../../null"},
                                                              {"slave", "pty:/dev/ttyX1"},
                                                              {"slave", "serial:/dev/null"},
                                                              {"master", "serial:/dev/pts/0"}})
            QVERIFY_HAS(unit.connect(kind, entry).body, "config-file-only");
        QVERIFY_HAS(unit.ask("POST schedules/bill", R"({"every": "month", "destination": "/tmp"})", Confirmed).body,
                    "names-folder");

        unit.command({"schedules", "add", "bill", "--every", "month", "--destination", unit.scratch / "out"});
        const std::string backup = unit.command({"backup", "-"}).out;
        const Unit other;
        QVERIFY_HAS(other.ask("POST restore", backup, Confirmed).body, "names-folder");
        QVERIFY_HAS(other.command({"schedules"}).out, "0 schedules");
    }

    void aNewHostOrAnAdminPortNeedsThePasswordAgainAlsoInABackup()
    {
        Unit unit;
        const std::string admin = localPort(freePort()) + ",admin";
        const std::string body = fmt::format(R"({{"kind": "slave", "entry": "{}"}})", admin);
        QVERIFY_HAS(unit.ask("POST connections", body).body, "needs-password");
        QCOMPARE(unit.ask("POST connections", body, "X-Password: guess\r\n").code, 403);
        const auto yearlyTo = [](const std::string& path) {
            return "{\"every\": \"year\", \"destination\": \"https://127.0.0.1:1/" + path + "\"}";
        };
        const std::string schedule = yearlyTo("a");
        QVERIFY_HAS(unit.ask("POST schedules/bill", schedule).body, "needs-password");
        QCOMPARE(unit.ask("POST schedules/bill", schedule, Confirmed).code, 200);
        QCOMPARE(unit.ask("PATCH schedules/bill", R"({"format": "xlsx"})").code, 200);
        QVERIFY_HAS(unit.ask("PATCH schedules/bill", yearlyTo("b")).body, "needs-password");
        QCOMPARE(unit.connect("slave", admin).code, 200);

        const std::string backup = unit.command({"backup", "-"}).out;
        unit.stop();
        const Unit other;
        QVERIFY_HAS(other.ask("POST restore", backup).body, "needs-password");
        QVERIFY_LACKS(other.connections(), admin);
        QCOMPARE(other.ask("POST restore", backup, Confirmed).code, 200);
        QVERIFY(other.says(admin));
    }

    void aFactoryResetForgetsDestinationsAndKeepsRadiosAndPorts()
    {
        Broker broker;
        runTool("mosquitto_passwd", {"-c", "-b", broker.scratch / "users", "cellar", "s3cret word"});
        broker.start("password_file " + broker.scratch / "users");
        Unit unit({"--install"});
        const std::string bus = localPort(freePort());
        unit.connect("slave", bus);
        unit.connect("broker", broker.url(), R"(, "user": "cellar", "password": "s3cret word")");
        unit.connect("radio", "mqtt:air");
        QVERIFY(eventually([&] {
            broker.publish("air", toHex(from(Water).plain(litres(1))));
            return contains(broker.at("wmbus-bridge/00012345/meters/" + Water.text()), "0.001");
        }));
        const std::string edited = fmt::format(R"(, "user": "cellar", "replaces": "{}")", broker.url());
        QVERIFY_HAS(unit.connect("broker", "mqtt://127.0.0.1:1", edited).body, "password-of-other-server");
        QCOMPARE(unit.connect("broker", broker.url() + ",discovery", edited).code, 200);
        QVERIFY(eventually([&] { return !broker.retained("homeassistant/#").empty(); }));
        QVERIFY_LACKS(unit.ask("GET connections").body + unit.log(), "s3cret");

        unit.command({"factory-reset", "--yes"});
        QVERIFY(broker.gets("wmbus-bridge/00012345/status", "offline"));
        QVERIFY(unit.says(bus) && unit.says("the broker is not connected"));
        QCOMPARE(unit.stop(), 0);
        for (const auto& file : std::filesystem::directory_iterator(unit.state()))
            QVERIFY(!file.is_regular_file() || !contains(contentOf(file.path()), "s3cret"));
    }

    void theCodeOnThePanelSetsTheFirstPasswordOnce()
    {
        const Box box({"--web", "tcp:127.0.0.1:0"});
        const auto set = [&](const std::string& code) {
            return askWeb(box.lastPort(), "POST /api/v1/first-password", "",
                          fmt::format(R"({{"code": "{}", "password": "cellar door"}})", code));
        };
        const std::string screen = box.command({"panel", "--press", "help,esc"}).out;
        QVERIFY_HAS(screen, fmt::format("127.0.0.1:{}", box.lastPort()));
        const std::string code = codeIn(box.log());
        QVERIFY_HAS(screen, "code  " + code);
        QVERIFY_LACKS(box.command({"status", "--json"}).out, code);
        QCOMPARE(set("").code, 403);
        QCOMPARE(askWeb(box.lastPort(), "GET /api/v1/connections", set(code).cookie()).code, 200);
        QCOMPARE(set(code).code, 403);
        box.command({"factory-reset", "--yes"});
        QCOMPARE(set(code).code, 403);
        QCOMPARE(set(codeIn(box.log())).code, 200);
    }

    void theSecondLoginOnlyReadsAndBuysNoGuesses()
    {
        const Unit unit;
        const auto logIn = [&](const std::string& password) {
            return askWeb(unit.lastPort(), "POST /api/v1/session", "",
                          fmt::format(R"({{"password": "{}"}})", password));
        };
        QVERIFY_HAS(unit.ask("PUT password", R"({"password": "end of month", "viewer": true})").body, "needs-password");
        QVERIFY_HAS(unit.ask("PUT password", R"({"password": "cellar door", "viewer": true})", Confirmed).body,
                    "same-passwords");
        QCOMPARE(unit.ask("PUT password", R"({"password": "end of month", "viewer": true})", Confirmed).code, 200);
        const std::string viewer = logIn("end of month").cookie() + "X-Requested-With: test\r\n";
        QCOMPARE(askWeb(unit.lastPort(), "GET /api/v1/meters", viewer).code, 200);
        for (const char* call : {"GET /api/v1/connections", "GET /api/v1/schedules", "POST /api/v1/installation"})
            QVERIFY(askWeb(unit.lastPort(), call, viewer + Confirmed).code >= 403);
        QCOMPARE(unit.ask("POST backup", R"({"password": "end of month"})").code, 403);
        QCOMPARE(logIn("guess").code, 403);
        QCOMPARE(logIn("end of month").code, 200);
        QCOMPARE(logIn("guess").code, 403);
        QCOMPARE(logIn("guess").code, 429);
    }

    void aCertificateOfItsOwnLastsAndItsFingerprintIsTrue()
    {
        const Words options{"--web", "tcp:127.0.0.1:0,self-signed"};
        Box box(options);
        const std::string file = box.state() + "/web-certificate.pem";
        const std::string first = contentOf(file);
        std::string fingerprint = runTool("openssl", {"x509", "-in", file, "-noout", "-fingerprint", "-sha256"}).out;
        std::string log = box.log();
        std::erase(fingerprint, ':');
        std::erase(log, ' ');
        QVERIFY_HAS(log, fingerprint.substr(fingerprint.find('=') + 1));
        box.stop();
        box.start(options);
        QCOMPARE(contentOf(file), first);
        QVERIFY_HAS(runTool("curl", {"-s", "--noproxy", "*", "--cacert", file, "--resolve",
                                     fmt::format("localhost:{}:127.0.0.1", box.lastPort()),
                                     fmt::format("https://localhost:{}/api/v1/session", box.lastPort())})
                        .out,
                    "has_password");
        box.stop();
        box.scratch.write("state/web-certificate.pem", first.substr(0, 300));
        box.start(options);
        QVERIFY_LACKS(box.command({"check"}).out, "not open");
    }

    void theTablesSearchKnowsNumbersFromIds()
    {
        const Unit unit;
        std::string list = "meter id;name\n";
        for (int flat = 1; flat <= 300; ++flat)
            list += fmt::format("{};WE {:02} Küche\n", 40'100'000 + 7 * flat, flat);
        QCOMPARE(unit.ask("POST import", list).code, 200);
        const auto found = [&](const std::string& query) {
            return Finished{.out = unit.ask("GET order?" + query).body}.object();
        };
        QCOMPARE(found("search=we%2001")["meters"], (QJsonArray{"40100007"}));
        QCOMPARE(found("search=K%C3%9CCHE")["matching"], 300);
        QCOMPARE(found("search=2100")["meters"], (QJsonArray{"40102100"}));
        QCOMPARE(found("descending=1&most=2")["meters"], (QJsonArray{"40102100", "40102093"}));
        QCOMPARE(unit.ask("GET order?show=nope").code, 400);
    }

    void aLongListingIsCompressedForThoseWhoAsk()
    {
        const Unit unit;
        std::string list = "meter id;name\n";
        for (int flat = 1; flat <= 1000; ++flat)
            list += fmt::format("{};Flat {}\n", 40'100'000 + 7 * flat, flat);
        const auto unpacked = [&](const WebAnswer& answer) {
            return runTool("zcat", {unit.scratch.write("answer.gz", answer.body)}).out;
        };
        const std::string gzip = "Accept-Encoding: br, gzip\r\n";
        const std::string preview = unpacked(unit.ask("POST import?dry_run", list, gzip));
        QCOMPARE(preview, unit.ask("POST import", list).body);
        const WebAnswer packed = unit.ask("GET meters", "", gzip);
        QCOMPARE(unpacked(packed), unit.ask("GET meters", "", "Accept-Encoding: gzip;q=0\r\n").body);
        QVERIFY(packed.body.size() < unpacked(packed).size() / 10);
    }
};

const bool SetupAdded = addSuite<SetupTest>("setup");

} // namespace bridge::test

#include "setup_test.moc"
