// Qundis and Siemens meters alternate between a standard telegram and one with all values in one private record.
#include "wmbus/makers/formats.h"
#include "wmbus/makers/parts.h"
#include "wmbus/records/dates.h"
#include "wmbus/security/derivation.h"
#include "wmbus/security/primitives.h"

namespace bridge::wmbus::makers {
namespace {

constexpr Byte PlainBlock = 0x00;
constexpr Byte EncryptedBlock = 0x35;
constexpr std::size_t ProtectionAt = 4;
constexpr Byte RadioModule = 0x37;

/// Empty if there is none. Other sizes of this record hold no reading, or follow a standard one.
ByteView walkByBlock(const RecordList& list)
{
    for (const Record& record : list.records)
        if (equal(record.header, Bytes{0x0D, 0xFF, 0x5F}) && startsWith(record.value, {0x35, 0x00, 0x82}))
            return record.value.subspan(1);
    return {};
}

ByteView walkByBlock(const MakerTelegram& in)
{
    return walkByBlock(splitRecords(in.content).value_or(RecordList()));
}

/// Never a module's: a wrong address in the IV changes the reading's last digits, and no check sees that.
std::optional<Address> addressInIv(const MakerTelegram& in)
{
    const RecordList list = splitRecords(in.content).value_or(RecordList());
    for (const Record& record : list.records)
        if (Cursor value(record.value); equal(record.header, Bytes{0x07, 0x79}))
            return Address::readWired(value);
    return in.headers.link.medium != RadioModule ? std::optional(in.headers.link) : std::nullopt;
}

bool unitFitsKind(Byte kind, Byte vif)
{
    const bool isAllocator = kind == 0xB0 && vif == 0x6E;
    const bool isWater = kind == 0xC1 && vif >= 0x10 && vif <= 0x17;
    const bool isHeat = kind == 0xC0 && vif <= 0x0F;
    return isAllocator || isWater || isHeat;
}

std::optional<Bytes> readWalkBy(const MakerTelegram& in, const std::optional<Key>& key)
{
    Bytes plain = toBytes(walkByBlock(in));
    if (plain.empty() || !isOneOf(plain[ProtectionAt], {PlainBlock, EncryptedBlock}))
        return std::nullopt;
    if (key) {
        const Bytes iv = mode5Iv(addressInIv(in).value(), plain[2]);
        std::ranges::copy(crypto::aesCbcDecrypt(*key, iv, ByteView(plain).subspan(5)), plain.begin() + 5);
    }

    const ByteView block = plain;
    const auto dateAt = [&](std::size_t at) { return block.subspan(at, 2); };
    const auto readingAt = [&](std::size_t at) { return block.subspan(at, 4); };
    const auto isDateOrNone = [&](std::size_t at) { return allAre(dateAt(at), 0xFF) || decodeDate(dateAt(at)); };
    const Byte vif = block[9];
    if (block[7] != 0x07 || block[52] != IdleFiller || !unitFitsKind(block[8], vif) || !isBcd(readingAt(12)) ||
        !isBcd(readingAt(18)) || !isBcd(readingAt(24)) || !isDateOrNone(10) || !isDateOrNone(16) || !isDateOrNone(22))
        return std::nullopt;
    // As in the meter's standard telegram.
    return RecordWriter()
        .copy({0x0C, vif}, readingAt(12))
        .copy({0x4C, vif}, readingAt(18))
        .copy({0x42, 0x6C}, dateAt(16))
        .copy({0xCC, 0x08, vif}, readingAt(24))
        .copy({0xC2, 0x08, 0x6C}, dateAt(22))
        .copy({0x32, 0x6C}, dateAt(10))
        .done();
}

/// A radio module names its meter in the first record, where the standard telegram has a long header.
std::optional<Address> meterBehindModule(const MakerTelegram& in)
{
    Cursor records(in.bytes.subspan(11));
    const bool namesMeter = in.headers.link.medium == RadioModule && records.skip(0x07) && records.skip(0x79);
    const Address meter = Address::readWired(records);
    return namesMeter && records.ok() ? std::optional(meter) : std::nullopt;
}

bool isQundis(const MakerTelegram& in)
{
    return isFrom(in, makerNamed("QDS"), {0x78}) || isFrom(in, makerNamed("LSE"), {0x78});
}

bool hasBlockForAKey(const MakerTelegram& in)
{
    const ByteView block = walkByBlock(in);
    return !block.empty() && block[ProtectionAt] == EncryptedBlock && addressInIv(in);
}

} // namespace

constexpr MakerFormat QundisWalkBy{
    .name = "Qundis walk-by",
    .place = MakerFormat::Place::Records,
    .recognises = isQundis,
    .isAmong = [](const RecordList& list) { return !walkByBlock(list).empty(); },
    .trueAddress = meterBehindModule,
    .translate = readWalkBy,
    .cipher = MakerFormat::Cipher{.name = "AES-CBC inside the maker's record", .isUsed = hasBlockForAKey},
};

} // namespace bridge::wmbus::makers
