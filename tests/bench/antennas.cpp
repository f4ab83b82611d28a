// What radios on the network cost, and what a flood from them does to a master.
#include "bench/building.h"
#include "e2e/broker.h"

#include <QTcpSocket>

namespace bridge::test {
namespace {

constexpr std::uint32_t Meters = 10'000;

std::string boardLines(std::uint32_t round, int dBm)
{
    std::string lines;
    const std::string telegrams = linesOf(0, Meters, round);
    for (const std::string_view telegram : split(trimmed(telegrams), '\n'))
        lines += fmt::format("T1;1;1;1970-01-01 00:00:04.00Z;{};;;0x{}\n", dBm, telegram);
    return lines;
}

void benchCopies(const Box& box, int port)
{
    std::array<QTcpSocket, 8> boards;
    for (quint32 host = 0x7F000002; QTcpSocket & board : boards) {
        board.bind(QHostAddress(host++));
        board.connectToHost(QHostAddress::LocalHost, static_cast<quint16>(port));
    }
    std::vector<Microseconds> first;
    std::vector<Microseconds> further;
    for (std::uint32_t round = 2; round < 7; ++round) {
        // In no order, so that some copies are the best so far.
        for (std::size_t index = 0; index < boards.size(); ++index) {
            const std::string lines = boardLines(round, -60 - static_cast<int>((index + round) * 3 % 8));
            const CpuTime before = cpuTimeOf(box);
            boards.at(index).write(lines.data(), static_cast<qint64>(lines.size()));
            while (boards.at(index).waitForBytesWritten()) {
            }
            std::this_thread::sleep_for(1300ms); // a round stays within each board's rate
            (index == 0 ? first : further).push_back((cpuTimeOf(box).whole - before.whole) / Meters);
        }
    }
    check(box.status()["radios"][1]["telegrams"].toInteger() == 5 * 8 * Meters, "not every copy was taken");
    fmt::print("CPU at 10,000 meters and 8 boards: {:.2f} µs for a telegram, {:.2f} µs for each further copy\n",
               percentile(first, 0.5).count(), percentile(further, 0.5).count());
}

void benchFloods(const Box& box, int port, const Broker& broker)
{
    const std::string lines = boardLines(9, -70);
    const ByteView line = asBytes(lines).first(lines.find('\n') + 1);
    const std::vector<std::pair<const char*, std::function<void()>>> floods{
        {"lines", [&] { Peer::connectTo(port).send(asBytes(lines)); }},
        {"empty lines", [&] { Peer::connectTo(port).send(Bytes(1 << 20, '\n')); }},
        {"messages", [&] { broker.publishLines("air", lines); }},
        {"connections", [&] { Peer::connectTo(port).send(line); }},
        {"datagrams", [&, peer = std::make_shared<Peer>(Peer::sendingDatagramsTo(port))] { peer->send(line); }}};
    for (const auto& [what, send] : floods) {
        const std::jthread flood([&, &once = send](const std::stop_token& stop) {
            while (!stop.stop_requested())
                once();
        });
        fmt::print("  the longest wait for a wired answer in a flood of {}: {:.1f} ms\n", what,
                   std::ranges::max(roundTrips(box.master(), reqUd2(1), 1000)) / 1ms);
    }
}

} // namespace

void benchAntennas()
{
    const int port = freePort();
    const std::string radio = fmt::format("127.0.0.1:{}", port);
    {
        const Building box(Meters, Building::Keys::Own, {"--radio", "tcp:" + radio});
        benchCopies(box, port);
    }
    Broker broker;
    broker.start();
    const Building box(
        Meters, Building::Keys::Own,
        {"--radio", "tcp:" + radio, "--radio", "udp:" + radio, "--radio", "mqtt:air", "--mqtt", broker.url()});
    benchFloods(box, port, broker);
}

} // namespace bridge::test
