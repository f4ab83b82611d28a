#include "app/web/logins.h"
#include "app/web/routes.h"
#include "e2e/broker.h"
#include "e2e/web_client.h"

#include <QRegularExpression>

namespace bridge::test {

class WebTest : public QObject {
    Q_OBJECT

    const Words m_withWeb{"--install", "--web", "tcp:127.0.0.1:0"};
    const std::string m_right = R"({"password": "cellar door"})";

    static void setPassword(const Box& box) { box.command({"web", "password"}, "cellar door\n"); }

    /// Whether `whole` has all that `part` has.
    static bool covers(const QJsonValue& whole, const QJsonValue& part)
    {
        const QJsonObject fields = part.toObject();
        const QJsonArray elements = part.toArray();
        if (part.isArray())
            return std::ranges::equal(whole.toArray(), elements, covers);
        return part.isObject() ? std::ranges::all_of(
                                     fields.keys(), [&](const QString& key) { return covers(whole[key], fields[key]); })
                               : whole == part;
    }
    static QJsonValue parsed(const std::string& text) { return Finished{.out = "[" + text + "]"}.array().at(0); }

private Q_SLOTS:
    void theExamplesOfTheManualHold()
    {
        Box box({"--web", "tcp:127.0.0.1:0"});
        const std::string admin = bearer(box, {"a", "--admin"});
        const std::string page = contentOf(SOURCE_DIR "/docs/web.md");
        const QRegularExpression example(R"(\n    > (\w+) (\S+) ?([^\n]*)\n    < (\d+) ([^\n]*))");
        int count = 0;
        for (const auto& match : example.globalMatch(QString::fromStdString(page))) {
            box.hear(from(Water).mode5(litres(12345)));
            const auto part = [&](int index) { return match.captured(index).toStdString(); };
            const WebAnswer answer = askWeb(box.lastPort(), part(1) + " /api/v1/" + part(2), admin, part(3));
            QCOMPARE(answer.code, std::stoi(part(4)));
            QVERIFY2(covers(parsed(answer.body), parsed(part(5))), answer.body.c_str());
            ++count;
        }
        QCOMPARE(count, 7);
        for (const app::web::Route& route : app::web::apiRoutes())
            QVERIFY_HAS(page, fmt::format("`{} {}`", route.method,
                                          QString::fromUtf8(route.path.data(), std::ssize(route.path))
                                              .replace("meters/*", "meters/METER")
                                              .replace("*", "NAME")
                                              .toStdString()));
    }

    void everyRouteNeedsACallerAndOnlyAnAdminChangesOrGetsAKeyOut()
    {
        Box box(m_withWeb);
        box.command({"settings", "set", "global-key", OtherKey.reveal()});
        box.command({"meters", "add", Water.text(), "--key", RightKey.reveal()});
        box.hear(from(Water).mode5(litres(1)));
        const std::string reader = bearer(box, {"r"});
        const std::string admin = bearer(box, {"a", "--admin"});
        for (const app::web::Route& route : app::web::apiRoutes()) {
            const std::string call = QString::fromStdString(fmt::format("{} /api/v1/{}", route.method, route.path))
                                         .replace("*", "87654321")
                                         .replace("report", "report?from=2025-01-01")
                                         .toStdString();
            QCOMPARE(askWeb(box.lastPort(), call).code, 401);
            const WebAnswer toReader = askWeb(box.lastPort(), call, reader);
            const bool isOpen = route.method == "GET" && !contains("connections devices schedules", route.path);
            QVERIFY2(toReader.code == (isOpen ? 200 : 403), (call + toReader.body).c_str());

            for (const Key& key : {RightKey, OtherKey})
                QVERIFY_LACKS(route.method == "GET" ? askWeb(box.lastPort(), call, admin).body : "", key.reveal());
        }
        QVERIFY_LACKS(askWeb(box.lastPort(), "GET /api/v1/meters?fields=key", admin).body, RightKey.reveal());
        const std::string list = "id;key\n11111111;" + OtherKey.reveal();
        QCOMPARE(askWeb(box.lastPort(), "POST /api/v1/import?dry-run", admin, list).code, 400);
        QVERIFY_HAS(askWeb(box.lastPort(), "POST /api/v1/import?name_column=2&key_column=none", admin, list).body,
                    "the name looks like a key");
        QCOMPARE(askWeb(box.lastPort(), "POST /api/v1/backup", admin, m_right).code, 403);
        QVERIFY_HAS(box.command({"web", "token", "list"}).out, "r  only reads");
        box.command({"web", "token", "revoke", "r"});
        QCOMPARE(askWeb(box.lastPort(), "GET /api/v1/status", reader).code, 401);

        const Peer slow = Peer::connectTo(box.lastPort());
        slow.send(
            asBytes("PATCH /api/v1/settings HTTP/1.0\r\nHost: localhost\r\n" + admin + "Content-Length: 2\r\n\r\n{"));
        box.command({"web", "token", "revoke", "a"});
        slow.send(asBytes("}"));
        QVERIFY_HAS(std::string(asText(slow.receiveSome(Patience))), " 401 ");
    }

    void aLoginEndsWithItsPasswordAndServesNoOtherSite()
    {
        const Box box(m_withWeb);
        const int port = box.lastPort();
        QVERIFY_HAS(box.command({"web", "password"}, "short\n").err, "8 to 128 characters");
        QVERIFY_HAS(askWeb(port, "POST /api/v1/session", "", m_right).body, "no password is set");
        setPassword(box);
        const WebAnswer login = askWeb(port, "POST /api/v1/session", "", m_right);
        QVERIFY_HAS(login.head, "HttpOnly; SameSite=Strict");
        const std::string page = login.cookie() + "X-Requested-With: page\r\n";
        const auto stop = [&](const std::string& headers) {
            return askWeb(port, "DELETE /api/v1/installation", headers).code;
        };
        QCOMPARE(stop(page), 200);
        QCOMPARE(stop(login.cookie()), 403);
        QCOMPARE(stop(page + "Origin: http://other.example\r\n"), 403);
        QCOMPARE(stop(page + "Sec-Fetch-Site: same-site\r\n"), 403);
        QCOMPARE(stop(page + "Host: rebound.example:80\r\n"), 421);

        // A backup neither holds nor changes who gets in.
        const std::string backup = askWeb(port, "POST /api/v1/backup", page, m_right).body;
        QCOMPARE(askWeb(port, "POST /api/v1/restore", page, backup).code, 200);
        QCOMPARE(stop(page), 200);
        setPassword(box);
        QCOMPARE(stop(page), 401);
        box.command({"factory-reset", "--yes"});
        QVERIFY_HAS(askWeb(port, "GET /api/v1/session").body, R"("has_password":false)");
    }

    void wrongPasswordsAreSlowedAndLoginsExpire()
    {
        const Box box(m_withWeb);
        setPassword(box);
        int code = 403;
        for (int tries = 0; tries < 8 && code == 403; ++tries)
            code = askWeb(box.lastPort(), "POST /api/v1/session", "", R"({"password": "a guess"})").code;
        QCOMPARE(code, 429);

        app::web::Throttle throttle;
        for (int tries = 0; tries < 3; ++tries)
            QVERIFY(throttle.admit("a", {}) == 0s);
        QVERIFY(throttle.admit("a", {}) == 2s && throttle.admit("b", {}) == 0s);
        QVERIFY(throttle.admit("a", Instant(2s)) == 0s && throttle.admit("a", Instant(2s)) == 4s);

        app::web::Logins logins;
        const meterdb::WebAccess access{meterdb::PasswordHash{.salt = hex("01")}};
        QVERIFY(!logins.use(logins.open(*access.password, {}), access, Instant(31min)));
        const std::string busy = logins.open(*access.password, {});
        for (Minutes at = 20min; at <= 13h; at += 20min)
            QCOMPARE(logins.use(busy, access, Instant(at)) != nullptr, at <= 12h);
    }

    void limitsHoldAndIdleStrangersLockNobodyOut()
    {
        const Box box(m_withWeb);
        const std::string admin = bearer(box, {"a", "--admin"});
        std::vector<Peer> idle;
        while (idle.size() < 100)
            idle.emplace_back(Peer::connectTo(box.lastPort())).send(asBytes("GET / HT"));
        QVERIFY_HAS(askWeb(box.lastPort(), "GET /api/v1/status", admin).body, "listening, 3");
        for (const auto& [head, code] : std::map<std::string, std::string>{
                 {"POST /api/v1/session HTTP/1.1\r\nContent-Length: 5000\r\n", "413"},
                 {"POST /api/v1/import HTTP/1.1\r\nContent-Length: 5000\r\n", "401"},
                 {"POST /api/v1/import HTTP/1.1\r\nContent-Length: 20000000\r\n" + admin, "413"},
                 {"POST /api/v1/import HTTP/1.1\r\nTransfer-Encoding: chunked\r\n" + admin, "411"},
                 {"GET / HTTP/1.1\r\nLong: " + std::string(33'000, 'x') + "\r\n", "431"}}) {
            const Peer link = Peer::connectTo(box.lastPort());
            link.send(asBytes(head + "Host: localhost\r\n\r\n"));
            QVERIFY_HAS(std::string(asText(link.receiveSome(Patience))), "HTTP/1.1 " + code);
        }
    }

    void aLongListComesWholeAndAStopInTheMiddleIsClean()
    {
        Box box(m_withWeb);
        const std::string admin = bearer(box, {"a", "--admin"});
        std::string list = "meter id\n";
        for (int number = 0; number < 9000; ++number)
            list += fmt::format("{}\n", 70'000'000 + 3 * number);
        QCOMPARE(parsed(askWeb(box.lastPort(), "POST /api/v1/import", admin, list).body)["meters"].toArray().size(),
                 9000);
        QCOMPARE(parsed(askWeb(box.lastPort(), "GET /api/v1/meters", admin).body),
                 box.command({"meters", "list", "--json"}).array());
        QCOMPARE(parsed(askWeb(box.lastPort(), "GET /api/v1/check", admin).body),
                 box.command({"check", "--json"}).array());
        std::vector<Peer> readers;
        for (const char* path : {"meters", "check", "export"})
            readers.emplace_back(Peer::connectTo(box.lastPort()))
                .send(asBytes(fmt::format("GET /api/v1/{} HTTP/1.1\r\nHost: localhost\r\n{}\r\n", path, admin)));
        QVERIFY(!readers[0].receiveSome(Patience).empty());
        QCOMPARE(box.stop(), 0);
    }

    void beyondLoopbackItNeedsTlsOrAnExplicitOption()
    {
        QVERIFY_HAS(runProgram({"run", "--web", "tcp:0.0.0.0:0"}).err, "plain-http");
        const Scratch files;
        makeCertificate(files, "web", "IP:127.0.0.1");
        const auto withKey = [&](const std::string& key) {
            return Words{"--web", fmt::format("tcp:127.0.0.1:0,cert={},key={}", files / "web.pem", files / key)};
        };
        const Box box(withKey("web.key"));
        const Finished page = runTool("curl", {"--silent", "--noproxy", "*", "--cacert", files / "web.pem",
                                               fmt::format("https://127.0.0.1:{}/", box.lastPort())});
        QVERIFY_HAS(page.out, "<!doctype html>");
        QCOMPARE(askWeb(box.lastPort(), "GET /").code, 0);
        QVERIFY_HAS(Box(withKey("web.pem")).command({"check"}).out, "must be a certificate and its key");
    }
};

const bool WebAdded = addSuite<WebTest>("web");

} // namespace bridge::test

#include "web_test.moc"
