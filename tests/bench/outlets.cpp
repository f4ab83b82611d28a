// What Modbus and MQTT cost.
#include "bench/building.h"
#include "e2e/broker.h"

namespace bridge::test {
namespace {

constexpr auto OwnKeys = Building::Keys::Own;

Microseconds modbusRead(const Peer& plc, std::uint32_t slot)
{
    const Bytes request = hex(fmt::format("0001 0000 0006 {:02X} 03 {:04X} 007D", 1 + slot / 1024, slot % 1023 * 64));
    return timeOf([&] {
        plc.send(request);
        check(plc.receiveSome(Patience).size() == 259, "no Modbus reply");
    });
}

long long messagesTaken(const Box& box)
{
    const QJsonArray outlets = box.status()["outlets"].toArray();
    return outlets.last()["traffic"].toString().section(' ', -1).toLongLong();
}

void benchFloodWithOutlets(const Words& both)
{
    TelegramRuns runs(800, false, both);
    while (runs.whole.size() < 11)
        runs.runOnce();
    fmt::print("CPU for a mode 5 telegram with Modbus and MQTT, 800 meters: {:.2f} µs\n",
               percentile(runs.whole, 0.5).count());
}

void benchPublishing(const Words& both)
{
    Building box(800, OwnKeys, both);
    std::this_thread::sleep_for(10s); // the announcements
    const long long takenBefore = messagesTaken(box);
    const CpuTime before = cpuTimeOf(box);
    for (std::uint32_t round = 2; round < 7; ++round) {
        box.hearText(linesOf(0, 800, round));
        std::this_thread::sleep_for(1s);
    }
    const CpuTime after = cpuTimeOf(box);
    check(messagesTaken(box) - takenBefore == 4000, "not every telegram was published");
    fmt::print(
        "  where every telegram is published: {:.1f} µs, {:.1f} of them in the event loop; peak memory {:.1f} MB\n",
        ((after.whole - before.whole) / 4000).count(), ((after.eventLoop - before.eventLoop) / 4000).count(),
        megabytesOf(box, "VmHWM"));

    const std::string lines = linesOf(0, 800, 7) + linesOf(0, 800, 8);
    const std::jthread flood([&](const std::stop_token& stop) {
        const Peer plc = Peer::connectTo(box.lastPort());
        for (std::uint32_t slot = 0; !stop.stop_requested(); ++slot) {
            box.hearText(lines);
            modbusRead(plc, slot % 800);
        }
    });
    fmt::print("  wired reply in a flood, while a PLC reads: p99 {:.2f} ms\n",
               percentile(roundTrips(box.master(), reqUd2(1), 5000), 0.99) / 1ms);
}

void benchLargeBuilding(const Words& both, const Broker& broker)
{
    const Building box(10'000, OwnKeys, both);
    const Peer plc = Peer::connectTo(box.lastPort());
    std::vector<Microseconds> times;
    for (std::uint32_t slot = 0; slot < 10'000; ++slot) {
        times.push_back(modbusRead(plc, slot));
        std::this_thread::sleep_for(500us);
    }
    fmt::print(
        "Modbus read of 125 registers at 10,000 meters, while they are announced: median {:.2f} ms, p99 {:.2f} ms\n",
        percentile(times, 0.5) / 1ms, percentile(times, 0.99) / 1ms);
    check(broker.retained("homeassistant/#").size() < 5000, "the announcements were not paced");
}

} // namespace

void benchOutlets()
{
    Broker broker;
    broker.start();
    const Words both{"--modbus", "tcp:127.0.0.1:0", "--mqtt", broker.url() + ",discovery"};
    benchFloodWithOutlets(both);
    benchPublishing(both);
    benchLargeBuilding(both, broker);
}

} // namespace bridge::test
