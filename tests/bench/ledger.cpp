#include "bench/building.h"
#include "meterdb/store/database.h"
#include "wmbus/records/decimal.h"
#include "wmbus/security/primitives.h"

#include <random>

namespace bridge::test {
namespace {

constexpr std::uint32_t LedgerMeters = 10'000;

/// As 1.1.0 wrote it: 760 days up to yesterday, each with some hundred litres more, heard in its last quarter of an
/// hour.
void writeFirstHistory(const Box& box)
{
    meterdb::Database history(box.scratch.write("state/history.db", ""), meterdb::Database::Use::Write);
    history.executeScript(
        "CREATE TABLE days_1 (day INTEGER, meter INTEGER, total BLOB, PRIMARY KEY (day, meter)) WITHOUT ROWID; BEGIN");
    std::map<Address, std::uint64_t> totals;
    for (std::uint32_t index = 0; index < LedgerMeters; ++index)
        totals[addressOf(index)] = 100 * index;
    std::minstd_rand dice(LedgerMeters);
    const std::int64_t today = std::time(nullptr) / 86'400;
    for (std::int64_t day = today - 760; day < today; ++day) {
        for (auto& [meter, total] : totals) {
            Bytes body;
            appendLittleEndian(body, (day + 1) * 86'400 - 1 - dice() % 900, 5);
            body = body + Bytes{0} + toBytes(asBytes(wmbus::Decimal{total += dice() % 400, -3}.text()));
            Bytes checked = body;
            appendLittleEndian(checked, day, 8);
            Bytes row;
            appendLittleEndian(row, wmbus::crypto::crc32c(checked + onWire(meter)), 4);
            append(row, body);
            history.execute("INSERT INTO days_1 VALUES (?, ?, ?)",
                            {day, static_cast<std::int64_t>(meter.packed()), ByteView(row)});
        }
    }
    history.executeScript("COMMIT");
}

} // namespace

void benchLedger()
{
    Building box(LedgerMeters);
    std::string names = "id,name\n";
    for (std::uint32_t index = 0; index < LedgerMeters; ++index)
        names += fmt::format("{},Flat {}\n", addressOf(index).text(), index / 2);
    check(box.command({"meters", "import", box.scratch.write("names.csv", names)}).exitCode == 0, "names");
    const auto megabytesIn = [](const std::string& file) {
        return static_cast<double>(std::filesystem::file_size(file)) / 1e6;
    };
    const auto measure = [&](const char* what, const Words& command) {
        Microseconds longest{};
        std::jthread master([&](const std::stop_token& stop) {
            for (; !stop.stop_requested(); std::this_thread::sleep_for(1ms))
                longest = std::max(longest, roundTrips(box.master(), reqUd2(1), 1)[0]);
        });
        const double before = megabytesOf(box, "VmRSS");
        Finished finished;
        const Microseconds taken = timeOf([&] { finished = box.command(command); });
        master = {};
        check(finished.exitCode == 0 || command[0] == "check", finished.err.c_str());
        fmt::print("{}: {:.1f} s; peak memory {:.0f} MB more; the longest wait for an answer {:.1f} ms\n", what,
                   taken / 1s, megabytesOf(box, "VmHWM") - before, longest / 1ms);
        box.stop();
        box.start();
        std::this_thread::sleep_for(4s); // it closes the days
        return finished.out;
    };
    box.stop();
    writeFirstHistory(box);
    const double first = megabytesIn(box.state() + "/history.db");
    box.start();
    const std::string days =
        measure("The migration of 10,000 meters with 760 days", {"meters", "history", addressOf(0).text()});
    check(std::ranges::count(days, '\n') >= 760, "days were lost");
    const std::string year =
        isoText(Date(std::chrono::floor<std::chrono::days>(std::chrono::system_clock::now()) - std::chrono::days(365)));
    measure("A year's report by month, as .xlsx",
            {"report", "--from", year, "--by", "month", box.scratch / "year.xlsx"});
    measure("check", {"check"});
    measure("Backup", {"backup", box.scratch / "backup"});
    fmt::print("The ledger: {:.0f} MB on disk, from a history of {:.0f} MB; the whole backup {:.0f} MB\n",
               megabytesIn(box.state() + "/ledger.db"), first, megabytesIn(box.scratch / "backup"));
    box.stop();
    std::filesystem::remove(box.state() + "/ledger.db");
    box.start();
    measure("Restore", {"restore", box.scratch / "backup", "--yes"});
}

} // namespace bridge::test
