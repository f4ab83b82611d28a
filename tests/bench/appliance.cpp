// Measures the built program from outside. docs/performance.md explains each figure.
#include "bench/building.h"

#include <QCoreApplication>
#include <csignal>
#include <thread>

namespace bridge::test {
namespace {

void benchTelegrams()
{
    const auto report = [](const char* what, const std::vector<Microseconds>& fewRuns,
                           const std::vector<Microseconds>& manyRuns) {
        const Microseconds few = percentile(fewRuns, 0.5);
        const Microseconds many = percentile(manyRuns, 0.5);
        fmt::print("{}: {:.2f} µs at 800 meters, {:.2f} µs at 8,000 ({:.2f} times)\n", what, few.count(), many.count(),
                   many / few);
    };
    for (const bool allAreNew : {false, true}) {
        TelegramRuns few(800, allAreNew);
        TelegramRuns many(8000, allAreNew);
        // In turns, so that both meet the same moods of the machine.
        for (int run = 0; run < 11; ++run) {
            few.runOnce();
            many.runOnce();
        }
        if (allAreNew) {
            report("CPU for a FIFO replacement", few.eventLoop, many.eventLoop);
            report("  with the store's thread", few.whole, many.whole);
        } else {
            report("CPU for a mode 5 telegram", few.whole, many.whole);
            const Microseconds bare = bareDecryptionTime(EncryptedBytes);
            fmt::print("  Crypto++ alone: {:.2f} µs, a ratio of {:.1f}\n", bare.count(),
                       percentile(few.whole, 0.5) / bare);
        }
    }
}

void benchReplies()
{
    Building box(800, Building::Keys::GlobalWithFifo);
    check(box.command({"meters", "set", addressOf(0).text(), "--primary", "1", "--lock"}).exitCode == 0, "lock");
    const std::string strangers = linesOf(1000, 20'000, 1, RightKey);
    const double writtenBefore = processFigure(box, "io", "write_bytes");
    const std::jthread flood([&](const std::stop_token& stop) {
        while (!stop.stop_requested())
            box.hearText(strangers);
    });
    const auto report = [](const char* what, const std::vector<Microseconds>& times) {
        fmt::print("{}: median {:.2f} ms, p99 {:.2f} ms\n", what, percentile(times, 0.5) / 1ms,
                   percentile(times, 0.99) / 1ms);
    };
    report("Reply over TCP in a flood", roundTrips(box.master(), reqUd2(1), 5000));
    check(processFigure(box, "io", "write_bytes") > writtenBefore, "the store was not written");
    withLoopbackEcho(
        [&](const Peer& echo) { report("  a bare echo in that flood", roundTrips(echo, reqUd2(1), 5000)); });
}

void benchNeighbours()
{
    const Building box(10'000);
    const std::jthread lister([&](const std::stop_token& stop) {
        Bytes requests;
        while (requests.size() < 320)
            append(requests, reqUd2(251));
        const Peer other = Peer::connectTo(box.readOnlyPort());
        while (!stop.stop_requested()) {
            other.send(requests);
            while (!other.receiveSome(1ms).empty()) {
            }
        }
    });
    const std::vector<Microseconds> times = roundTrips(box.master(), selecting(addressOf(0)), 1000);
    fmt::print("Reply while another master keeps asking 251 of 10,000 meters: p99 {:.2f} ms\n",
               percentile(times, 0.99) / 1ms);
}

void benchSelection()
{
    const Building box(100'000);
    const auto p99 = [&](const Bytes& mask, bool isAnswered) {
        return percentile(roundTrips(box.master(), selecting(mask), 1000, isAnswered), 0.99) / 1ms;
    };
    fmt::print("Selection among 100,000, p99 of the round trip: exact {:.2f} ms, all wildcards {:.2f} ms, last digits "
               "only {:.2f} ms, no match {:.2f} ms\n",
               p99(onWire(addressOf(77'777)), true), p99(hex("FFFFFFFFFFFFFFFF"), true),
               p99(hex("71F2FFFFFFFFFFFF"), true), p99(hex("F1F1FFFFFFFFFF33"), false));
}

void benchMemoryAndStart()
{
    for (const std::uint32_t meters : {800, 10'000}) {
        const auto peak = [&](Building& box, std::uint32_t round) {
            box.hearText(linesOf(0, meters, round));
            check(box.command({"reboot"}).exitCode == 0 &&
                      box.command({"settings", "set", "contrast", std::to_string(round)}).exitCode == 0,
                  "saving");
            return processFigure(box, "status", "VmHWM") * 1024 / 1e6;
        };
        Building box(meters);
        const double afterImport = peak(box, 2);
        std::vector<Microseconds> starts;
        while (starts.size() < 5 && box.stop() == 0)
            starts.push_back(timeOf([&] { box.start(); }));
        box.expect(meters - 1, 2);
        fmt::print("At {} meters: peak memory {:.1f} MB, or {:.1f} MB with their import; ready in {:.3f} s\n", meters,
                   peak(box, 3), afterImport, percentile(starts, 0.5) / 1s);
    }
}

void benchLongWork()
{
    Box box({"--capacity", "110000"});
    const auto listOf = [&](std::uint32_t first, std::uint32_t count) {
        std::string list = "id,key\n";
        for (std::uint32_t index = first; index < first + count; ++index)
            list += fmt::format("{},{}\n", addressOf(index).text(), keyOf(index).reveal());
        return box.scratch.write("list.csv", list);
    };
    check(box.command({"meters", "import", listOf(0, 10'000)}).exitCode == 0, "import");
    std::this_thread::sleep_for(2s); // the store's copy
    const double importPeak = megabytesOf(box, "VmHWM");
    box.stop();
    box.start({"--capacity", "110000"});
    std::this_thread::sleep_for(2s);
    fmt::print("Import of 10,000: peak {:.1f} MB; after a restart those meters take {:.1f} MB\n", importPeak,
               megabytesOf(box, "VmRSS"));

    box.hearText(linesOf(0, 10'000, 1));
    const std::vector<Words> commands{{"meters", "import", listOf(10'000, 100'000)},
                                      {"meters", "list", "--json"},
                                      {"meters", "export", box.scratch / "export.csv", "--show-keys"},
                                      {"backup", box.scratch / "backup"}};
    for (const Words& command : commands) {
        Microseconds longest{};
        std::jthread master([&](const std::stop_token& stop) {
            while (!stop.stop_requested())
                longest = std::max(longest, roundTrips(box.master(), reqUd2(1), 1)[0]);
        });
        const Microseconds taken = timeOf([&] { check(box.command(command).exitCode == 0, "a long command"); });
        std::this_thread::sleep_for(3s); // what it leaves to be saved and freed
        master = {};
        fmt::print(
            "{} at 110,000 meters: {:.1f} s; the longest wait for an answer {:.1f} ms; peak memory so far {:.0f} MB\n",
            command[command[0] == "meters" ? 1 : 0], taken / 1s, longest / 1ms, megabytesOf(box, "VmHWM"));
    }
}

void benchFlash()
{
    constexpr int Speed = 600;
    constexpr std::uint32_t RoundsInTwoHours = 2h / 16s;
    Building box(800);
    box.stop();
    // Across a midnight, so that a day's closing is in it.
    box.start({}, withFakeTime(fmt::format("@2040-01-01 23:00:00 x{}", Speed)));
    const auto start = std::chrono::steady_clock::now();
    const double before = processFigure(box, "io", "write_bytes");
    for (std::uint32_t round = 1; round <= RoundsInTwoHours; ++round) {
        box.hearText(linesOf(0, 800, round + 1));
        std::this_thread::sleep_until(start + Duration(16s) * round / Speed);
    }
    const double days = Microseconds(std::chrono::steady_clock::now() - start) * Speed / 24h;
    const double written = processFigure(box, "io", "write_bytes") - before;
    check(written > 0, "TMPDIR must be on a disk, for its writes to be counted");
    check(std::filesystem::exists(box.state() + "/ledger.db"), "no ledger was written");
    fmt::print("Written to flash at 800 meters: {:.1f} MB a day\n", written / 1e6 / days);
}

void benchIdle()
{
    const Building box(800);
    const auto wakes = [&] { return processFigure(box, "task/status", "voluntary_ctxt_switches"); };
    std::this_thread::sleep_for(2s);
    const double before = wakes();
    std::this_thread::sleep_for(30s);
    fmt::print("Idle: {} wake-ups in 30 s\n", wakes() - before);
}

} // namespace
} // namespace bridge::test

int main(int argc, char** argv)
try {
    using namespace bridge::test;
    std::signal(SIGPIPE, SIG_IGN);
    const QCoreApplication application(argc, argv);
    const std::vector<std::pair<QString, void (*)()>> parts{
        {"telegrams", benchTelegrams},   {"replies", benchReplies},
        {"neighbours", benchNeighbours}, {"selection", benchSelection},
        {"memory", benchMemoryAndStart}, {"long", benchLongWork},
        {"flash", benchFlash},           {"idle", benchIdle},
        {"outlets", benchOutlets},       {"web", benchWeb},
        {"ledger", benchLedger},         {"antennas", benchAntennas}};
    for (const auto& [name, measure] : parts) {
        if (argc == 1 || QCoreApplication::arguments().contains(name))
            measure();
        std::fflush(stdout);
    }
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
