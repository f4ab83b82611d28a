// IZAR radio modules. Maddalena's description fits them too, but none of its telegrams has been seen.
#include "wmbus/makers/diehl.h"
#include "wmbus/makers/formats.h"

namespace bridge::wmbus::makers {
namespace {

constexpr Byte IzarCheckByte = 0x4B;
constexpr Manufacturer Sappel = makerNamed("SAP");

/// Without its check byte. That is too weak to tell what a radio has unscrambled, so a key is needed.
std::optional<Bytes> izarContent(const MakerTelegram& in, const std::optional<Key>& key)
{
    const Bytes plain = key ? unscramble(in.bytes, *key) : Bytes();
    return startsWith(plain, {IzarCheckByte}) ? std::optional(toBytes(ByteView(plain).subspan(1))) : std::nullopt;
}

/// A wrong key that passes the check byte does so on every telegram, but it seldom gives volumes that fit together.
bool areOfOneDial(std::uint32_t present, std::uint32_t atDueDate)
{
    constexpr std::uint32_t EightDigits = 100'000'000;
    const bool hasDueValue = atDueDate != 0 && atDueDate != 0xFFFFFFFF;
    const std::uint32_t apart = std::min(present - atDueDate, atDueDate - present);
    return !hasDueValue || apart < EightDigits;
}

std::optional<Bytes> readIzar(const MakerTelegram& in, const std::optional<Key>& key)
{
    const auto content = izarContent(in, key);
    if (!content || !areOfOneDial(numberAt(*content, 0, 4), numberAt(*content, 4, 4)))
        return std::nullopt;
    Cursor fields(*content);
    return RecordWriter()
        .copy({0x04, 0x13}, fields.take(4))
        .copy({0x44, 0x13}, fields.take(4))
        .copy({0x42, 0x6C}, fields.take(2))
        .copy({ManufacturerData}, in.bytes.subspan(11, 3))
        .done();
}

std::optional<Bytes> readIzarShort(const MakerTelegram& in, const std::optional<Key>& key)
{
    const auto content = izarContent(in, key);
    if (!content || numberAt(*content, 0, 4) >= SignBit)
        return std::nullopt;
    return RecordWriter().copy({0x04, 0x13}, *content).done();
}

std::optional<Address> izarAddress(const MakerTelegram& in)
{
    const Address& sent = in.headers.link;
    return sent.manufacturer.sameMaker(Sappel) ? Address{sent.id, sent.manufacturer, 0x00, 0x07} : idLast(in);
}

std::vector<std::string> izarRemarks(ByteView telegram, ByteView /*records*/)
{
    std::vector<std::string> remarks =
        alarmsIn(numberAt(telegram, 12, 2) >> 5,
                 {"blocked", "earlier leak", "leak", "earlier tampering", "tampering", "earlier sensor fraud",
                  "sensor fraud", "flooded", "flow too high", "flow too low", "backflow"});
    remarks.push_back(fmt::format("battery left: {} years", (telegram[12] & 0x1F) / 2.0));
    return remarks;
}

bool isIzar(const MakerTelegram& in)
{
    return isDiehl(in, {0xA1, 0xA2, 0xA3}) || isFrom(in, makerNamed("MAD"), {0xA1, 0xA2, 0xA3});
}

bool endsInIzarRecords(const RecordList& list)
{
    return asText(formatOf(list)).ends_with("\x04\x13\x44\x13\x42\x6C") && list.manufacturerData &&
           list.manufacturerData->size() == 3;
}

bool holdsBothVolumes(const MakerTelegram& in)
{
    return in.bytes.size() >= 26;
}

} // namespace

constexpr MakerFormat DiehlIzar{
    .name = "Diehl IZAR",
    .place = MakerFormat::Place::TelegramWithoutContainer,
    .recognises = isIzar,
    .isAmong = endsInIzarRecords,
    .trueAddress = izarAddress,
    .translate = readIzar,
    .cipher = MakerFormat::Cipher{.name = DiehlCipher, .isUsed = holdsBothVolumes, .takesShortKey = true},
    .keyHint = DiehlKeyHint,
    .remarks = izarRemarks,
    .stateAt = 12,
};

constexpr MakerFormat DiehlIzarShort{
    .name = "Diehl IZAR, short",
    .recognises = [](const MakerTelegram& in) { return isFrom(in, Sappel, {0xA0}) && in.bytes.size() == 20; },
    .trueAddress = izarAddress,
    .translate = readIzarShort,
    .cipher = MakerFormat::Cipher{.name = DiehlCipher, .takesShortKey = true},
    .keyHint = DiehlKeyHint,
    .remarks = izarRemarks,
    .stateAt = 12,
};

} // namespace bridge::wmbus::makers
