#include "wmbus/demo/building.h"

#include "wmbus/demo/maker_composer.h"

#include <algorithm>

namespace bridge::wmbus {
namespace {

using MeterKind = DemoBuilding::Kind;
using DemoCipher = DemoBuilding::Cipher;

struct MeterModel {
    MeterKind kind;
    std::uint32_t firstId;
    Byte medium;
    DemoCipher cipher;
    RadioMode mode;
    std::string_view maker = "SIM";
    Byte version = 1;
};

constexpr auto ModelsInEachFlat = std::to_array<MeterModel>({
    {MeterKind::ColdWater, 10000000, 0x16, DemoCipher::LinkAndCompact, RadioMode::Cb},
    {MeterKind::WarmWater, 20000000, 0x06, DemoCipher::Mode5, RadioMode::T},
    {MeterKind::Heat, 30000000, 0x04, DemoCipher::Mode7, RadioMode::Ca},
    {MeterKind::Room, 40000000, 0x1B, DemoCipher::None, RadioMode::S},
});
constexpr MeterModel MainsModel{MeterKind::Electricity, 50000000, 0x02, DemoCipher::Mode10, RadioMode::Ca};
constexpr MeterModel LaundryModel{MeterKind::ColdWater, 60000000, 0x07, DemoCipher::Mode5, RadioMode::T};
constexpr auto ModelsOfOtherMakers = std::to_array<MeterModel>({
    {MeterKind::TechemAllocator, 51000000, 0x80, DemoCipher::None, RadioMode::T, "TCH", 0x69},
    {MeterKind::QundisWater, 52000000, 0x07, DemoCipher::None, RadioMode::Ca, "QDS", 0x19},
    {MeterKind::ApatorWater, 53000000, 0x07, DemoCipher::Mode5, RadioMode::T, "APA", 0x05},
});

DemoBuilding::SimulatedMeter build(const MeterModel& model, std::uint32_t number)
{
    const Address address{MeterId::fromNumber(model.firstId + number), *Manufacturer::parse(model.maker), model.version,
                          model.medium};
    return {{address, DemoBuilding::sharedKey()}, model.kind, model.cipher, model.mode};
}

Bytes recordsOf(MeterKind kind, std::uint64_t meter, std::uint64_t seconds)
{
    Bytes records;
    const auto add = [&](std::initializer_list<Byte> header, std::uint64_t value) {
        append(records, header);
        appendLittleEndian(records, value, *header.begin() & 7U);
    };
    const std::uint64_t start = 20'000 + meter * 7'919 % 90'000;
    const std::uint64_t wobble = (seconds / 16 * 7 + meter * 13) % 40;
    switch (kind) {
    case MeterKind::ColdWater:
    case MeterKind::WarmWater:
        add({0x04, 0x13}, start + seconds / 20);
        add({0x44, 0x13}, start - 4'321);
        add({0x02, 0x5A}, (kind == MeterKind::ColdWater ? 110 : 520) + wobble);
        break;
    case MeterKind::Heat:
        add({0x04, 0x06}, start / 4 + seconds / 900);
        add({0x04, 0x14}, start + seconds / 120);
        add({0x02, 0x59}, 6'400 + 5 * wobble);
        add({0x02, 0x5D}, 3'900 + 3 * wobble);
        break;
    case MeterKind::Room:
        add({0x02, 0x65}, 2'050 + 4 * wobble);
        add({0x02, 0xFB, 0x1A}, 430 + 2 * wobble);
        break;
    case MeterKind::Electricity:
        add({0x04, 0x03}, start * 100 + seconds / 2);
        add({0x84, 0x10, 0x03}, start * 60 + seconds / 3);
        add({0x84, 0x20, 0x03}, start * 40 + seconds / 2 - seconds / 3);
        add({0x04, 0x2B}, 1'700 + 5 * wobble);
        break;
    default: break;
    }
    return records;
}

/// Nothing for a meter that sends standard records.
std::optional<Bytes> inMakersFormat(MeterKind kind, const Composer& sender, std::uint64_t seconds)
{
    const auto litres = static_cast<std::uint32_t>(48'250 + seconds / 20);
    switch (kind) {
    case MeterKind::TechemAllocator:
        return techemAllocatorTelegram(sender, static_cast<std::uint16_t>(312 + seconds / 86'400), 1'187);
    case MeterKind::QundisWater: return qundisTelegram(sender, qundisWaterBlock(litres, 41'006));
    case MeterKind::ApatorWater: return apator162Telegram(sender, litres + 30'000);
    default: return std::nullopt;
    }
}

} // namespace

Key DemoBuilding::sharedKey()
{
    return Key(asBytes("demo building 01"));
}

Key DemoBuilding::laundryKey()
{
    return Key(Bytes{0xC0, 0xFF, 0xEE, 0x42});
}

DemoBuilding::DemoBuilding(Duration interval) : m_interval(interval)
{
    for (const MeterModel& model : ModelsInEachFlat)
        for (std::uint32_t flat = 1; flat <= 8; ++flat)
            m_meters.push_back(build(model, flat));
    m_meters.push_back(build(MainsModel, 1));
    m_meters.push_back(build(MainsModel, 2));
    m_meters.push_back(build(LaundryModel, 1));
    m_meters.back().sender.key = laundryKey();
    for (const MeterModel& model : ModelsOfOtherMakers)
        m_meters.push_back(build(model, 1));

    const auto withId = [&](std::uint32_t id) -> SimulatedMeter& {
        return *std::ranges::find(m_meters, MeterId::fromNumber(id),
                                  [](const SimulatedMeter& one) { return one.sender.meter.id; });
    };
    // Only a real maker's bits can say "leak".
    SimulatedMeter& leaking = withId(10000007);
    leaking.sender.meter.manufacturer = *Manufacturer::parse("KAM");
    leaking.moreRecords = {0x02, 0xFF, 0x20, 0x04, 0x00};
    SimulatedMeter& lowOnPower = withId(40000005);
    lowOnPower.sender.status = 0x04;
    lowOnPower.moreRecords = {0x01, 0xFD, 0x48, 23};
    SimulatedMeter& alsoCooling = withId(30000008);
    alsoCooling.sender.meter.medium = 0x0D;
    alsoCooling.moreRecords = {0x04, 0x86, 0x3C, 0x9A, 0x02, 0x00, 0x00};
}

std::vector<Reception> DemoBuilding::poll(Instant now)
{
    std::vector<Reception> heard;
    if (m_nextTurn && now < *m_nextTurn)
        return heard;
    for (std::size_t turns = m_nextTurn ? 1 : m_meters.size(); turns > 0; --turns) {
        heard.push_back(send(m_next, now));
        m_next = (m_next + 1) % m_meters.size();
    }
    m_nextTurn = now + m_interval / static_cast<int>(m_meters.size());
    return heard;
}

Reception DemoBuilding::send(std::size_t index, Instant now)
{
    SimulatedMeter& meter = m_meters[index];
    Composer& sender = meter.sender;
    const auto seconds = static_cast<std::uint64_t>(now.time_since_epoch() / 1s);
    sender.counter = std::max(sender.counter + 1, static_cast<std::uint32_t>(seconds + 2));
    Bytes records = recordsOf(meter.kind, index, seconds);
    append(records, meter.moreRecords);
    const bool sendsFullFrame = meter.sent++ % 8 == 0;

    Reception heard{.mode = meter.mode, .rssi = Rssi{-58 - static_cast<int>((index * 11 + meter.sent % 3) % 43)}};
    if (auto telegram = inMakersFormat(meter.kind, sender, seconds)) {
        heard.telegram = std::move(*telegram);
        return heard;
    }
    switch (meter.cipher) {
    case Cipher::None: heard.telegram = sender.plain(records); break;
    case Cipher::Mode5: heard.telegram = sender.mode5(records); break;
    case Cipher::Mode7: heard.telegram = sender.mode7(records); break;
    case Cipher::Mode10: heard.telegram = sender.mode10(records); break;
    case Cipher::LinkAndCompact:
        heard.telegram = sender.linkEncrypted(sendsFullFrame ? fullFrame(records) : compactFrame(records));
        break;
    }
    return heard;
}

} // namespace bridge::wmbus
