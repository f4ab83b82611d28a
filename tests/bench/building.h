#pragma once

#include "bench/probes.h"

#include <thread>

/// The appliance that is measured, and its meters.
namespace bridge::test {

constexpr std::size_t EncryptedBytes = 48;

inline Address addressOf(std::uint32_t index)
{
    return meterNumber(static_cast<std::uint32_t>((index + 1ULL) * 48271 % 99'999'989));
}

inline Key keyOf(std::uint32_t index)
{
    return Key(litres(index) + litres(~index) + hex("01020304"));
}

/// Its clock is marked as not set, or it would contradict the calendar.
inline Bytes recordsOf(std::uint32_t value)
{
    return litres(value) + hex("046D 9E0C6C3C 4413 10270000 426C 5F3C 025B 3700 025F 2800 0406 E8030000 02FD17 0000");
}

inline void check(bool holds, const char* what)
{
    if (!holds)
        throw std::runtime_error(fmt::format("the benchmark went wrong: {}", what));
}

/// One line from each of so many meters.
inline std::string linesOf(std::uint32_t first, std::uint32_t count, std::uint32_t round,
                           const std::optional<Key>& sharedKey = {})
{
    std::string lines;
    for (std::uint32_t index = first; index < first + count; ++index)
        lines += toHex(from(addressOf(index), round, sharedKey.value_or(keyOf(index))).mode5(recordsOf(round))) + "\n";
    return lines;
}

inline Words withCapacity(std::uint32_t count, Words options)
{
    options.insert(options.end(), {"--capacity", std::to_string(count)});
    return options;
}

/// An appliance whose meters have all been heard.
struct Building : Box {
    /// Only meters without a key of their own are ever replaced.
    enum class Keys { Own, GlobalWithFifo };

    explicit Building(std::uint32_t count, Keys keys = Keys::Own, Words options = {})
        : Box(withCapacity(count, std::move(options)))
    {
        if (keys == Keys::Own)
            importKeys(count);
        else
            replaceOldest();
        hearText(linesOf(0, count, 1, keys == Keys::Own ? std::nullopt : std::optional(RightKey)));
        expect(0, 1);
    }

    void importKeys(std::uint32_t count)
    {
        std::string list = "id,key\n";
        for (std::uint32_t index = 0; index < count; ++index)
            list += fmt::format("{},{}\n", addressOf(index).text(), keyOf(index).reveal());
        check(command({"meters", "import", scratch.write("list.csv", list)}).exitCode == 0, "import");
    }

    void expect(std::uint32_t index, std::uint32_t value) const
    {
        check(master().read(addressOf(index)) == recordsOf(value) + hex("0F"), "a wrong reading");
    }

    void replaceOldest()
    {
        check(command({"settings", "set", "global-key", RightKey.reveal(), "fifo", "on", "install-continuous", "on"})
                      .exitCode == 0,
              "settings");
    }
};

/// The CPU time for one telegram, run after run.
class TelegramRuns {
public:
    TelegramRuns(std::uint32_t meters, bool allAreNew, const Words& options = {})
        : m_box(meters, allAreNew ? Building::Keys::GlobalWithFifo : Building::Keys::Own, options), m_meters(meters),
          m_allAreNew(allAreNew)
    {
    }

    void runOnce()
    {
        constexpr std::uint32_t InRun = 160'000;
        std::string lines;
        for (std::uint32_t sent = 0; sent < InRun; sent += m_meters) {
            ++m_round;
            lines +=
                m_allAreNew ? linesOf(m_round * m_meters, m_meters, m_round, RightKey) : linesOf(0, m_meters, m_round);
        }
        const CpuTime before = cpuTimeOf(m_box);
        m_box.hearText(lines);
        m_box.expect((m_allAreNew ? m_round * m_meters : 0) + m_meters - 1, m_round);
        const CpuTime after = cpuTimeOf(m_box);
        whole.push_back((after.whole - before.whole) / InRun);
        eventLoop.push_back((after.eventLoop - before.eventLoop) / InRun);
    }

    std::vector<Microseconds> whole;
    std::vector<Microseconds> eventLoop;

private:
    Building m_box;
    std::uint32_t m_meters;
    bool m_allAreNew;
    std::uint32_t m_round = 1;
};

inline std::vector<Microseconds> roundTrips(const Peer& peer, const Bytes& request, std::size_t count,
                                            bool isAnswered = true)
{
    // Silence cannot be timed, so a request that is answered follows it.
    const Bytes bytes = isAnswered ? request : request + sndNke(251);
    std::vector<Microseconds> times;
    while (times.size() < count) {
        times.push_back(timeOf([&] { check(!peer.ask(bytes).empty(), "no answer"); }));
        std::this_thread::sleep_for(500us);
    }
    return times;
}

inline double megabytesOf(const Box& box, const char* figure)
{
    return processFigure(box, "status", figure) * 1024 / 1e6;
}

void benchOutlets();
void benchWeb();
void benchLedger();
void benchAntennas();

} // namespace bridge::test
