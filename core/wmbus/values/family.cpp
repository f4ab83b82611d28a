#include "wmbus/values/family.h"

#include "base/text.h"
#include "wmbus/makers/maker_format.h"
#include "wmbus/records/coded_value.h"

#include <algorithm>

namespace bridge::wmbus {
namespace {

std::bitset<256> bytesAmong(std::string_view list)
{
    std::bitset<256> among;
    for (const Bytes bytes = fromHex(list).value(); const Byte byte : bytes)
        among.set(byte);
    return list.empty() ? ~among : among;
}

} // namespace

MeterMessage MeterMessage::of(const Address& meter, RecordList list, const MakerFormat* format, ByteView telegram)
{
    MeterMessage message{{meter.id, meter.manufacturer, meter.version, trueMedium(meter)}, std::move(list)};
    if (format == nullptr || format->stateAt == 0)
        return message;
    if (telegram.size() >= format->stateAt + 2)
        message.state = telegram.subspan(format->stateAt, 2);
    else if (const ByteView data = message.list.manufacturerData.value_or(ByteView()); data.size() >= 2)
        message.state = data.last(2); // as a translation hands them to a wired master
    return message;
}

Duration MeterMessage::ownAge() const
{
    constexpr std::array<Duration, 4> Units{1s, 1min, 1h, 24h};
    constexpr std::uint64_t Most = 100'000'000; // seconds; that leaves room to count with
    // It counts there how long it was off its radiator.
    static const Family Kaden("VIP", "1E", "08");
    for (const Record& record : list.records) {
        if (record.header.size() != 2 || (record.header[0] & 0xF0) != 0 || (record.header[1] & 0xFC) != 0x74)
            continue;
        const auto number = CodedValue::of(record.header[0], record.value).number(0, false);
        const auto whole = number && !number->isNegative ? number->roundedTo(0) : std::nullopt;
        if (!whole || allAre(record.value, 0xFF) || Kaden.has(meter))
            break;
        const Duration unit = Units.at(record.header[1] & 3U);
        return unit * static_cast<std::int64_t>(std::min<std::uint64_t>(whole->digits, Most / (unit / 1s)));
    }
    return {};
}

Family::Family(std::string_view makers, std::string_view versions, std::string_view media)
    : m_texts{makers, versions, media}, m_versions(bytesAmong(versions)), m_media(bytesAmong(media))
{
    for (const std::string_view letters : split(makers, ' '))
        if (!letters.empty())
            m_makers.push_back(Manufacturer::parse(letters).value());
}

bool Family::has(const Address& meter) const
{
    const auto isItsMaker = [&](Manufacturer maker) { return maker.sameMaker(meter.manufacturer); };
    return m_media[meter.medium] && m_versions[meter.version] &&
           (m_makers.empty() || std::ranges::any_of(m_makers, isItsMaker));
}

std::string Family::text() const
{
    const auto [makers, versions, media] = m_texts;
    return fmt::format("{}{}{}{}{}", makers.empty() ? "Any" : makers, versions.empty() ? "" : ", version ", versions,
                       media.empty() ? "" : ", medium ", media);
}

} // namespace bridge::wmbus
