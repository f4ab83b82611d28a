// What the web page costs, and what its callers can do to a master.
#include "bench/building.h"
#include "e2e/web_client.h"

namespace bridge::test {
namespace {

const Words WithWeb{"--web", "tcp:127.0.0.1:0"};
const std::string Gzip = "Accept-Encoding: gzip\r\n";
const std::string Login = R"({"password": "cellar door"})";

void benchOpenPage()
{
    Building box(800, Building::Keys::Own, WithWeb);
    box.command({"web", "password"}, "cellar door");
    const std::string meter = "meters/" + addressOf(0).text();
    std::string cookie;
    for (std::uint32_t round = 2; round < 22; ++round) {
        if (round % 10 == 2)
            cookie = askWeb(box.lastPort(), "POST /api/v1/session", "", Login).cookie();
        box.hearText(linesOf(0, 800, round));
        for (const std::string& path :
             Words{"status", "check?most=8", "meters", "heard", "settings/form", "export", "order", "connections",
                   "report?from=2026-01-01", meter, meter + "/history", meter + "/reception", meter + "/layers"})
            check(askWeb(box.lastPort(), "GET /api/v1/" + path, cookie + Gzip).code == 200, "the page's calls");
    }
    check(box.command({"reboot"}).exitCode == 0, "saving");
    fmt::print("Peak memory with the page in use, 800 meters: {:.1f} MB\n", megabytesOf(box, "VmHWM"));
}

void benchCallers()
{
    const Building box(10'000, Building::Keys::Own, WithWeb);
    box.command({"web", "password"}, "cellar door");
    const std::string token = bearer(box, {"reader"}) + Gzip;
    const auto longestWaitDuring = [&](const char* what, int callers, const std::function<void()>& call) {
        std::vector<std::jthread> threads;
        while (std::ssize(threads) < callers)
            threads.emplace_back([&](const std::stop_token& stop) {
                while (!stop.stop_requested())
                    call();
            });
        const auto times = roundTrips(box.master(), reqUd2(1), 1500);
        for (std::jthread& thread : threads)
            thread.request_stop();
        fmt::print("Longest wait for a wired answer at 10,000 meters, {}: {:.1f} ms\n", what,
                   std::ranges::max(times) / 1ms);
    };
    const int port = box.lastPort();
    longestWaitDuring("during logins", 1, [&] { askWeb(port, "POST /api/v1/session", "", Login); });
    longestWaitDuring("while 40 strangers fetch the page", 40, [&] { askWeb(port, "GET /words.js", Gzip); });
    longestWaitDuring("while 30 callers list all", 30, [&] { askWeb(port, "GET /api/v1/meters", token); });
    longestWaitDuring("while 30 callers search all", 30,
                      [&] { askWeb(port, "GET /api/v1/order?search=flat%201", token); });
    longestWaitDuring("while 30 callers check all", 30, [&] { askWeb(port, "GET /api/v1/check", token); });
    fmt::print("  peak memory through that: {:.0f} MB\n", megabytesOf(box, "VmHWM"));
}

} // namespace

void benchWeb()
{
    benchOpenPage();
    benchCallers();
}

} // namespace bridge::test
