// Sharky, IZAR RS and Aquarius: standard records, scrambled, with their count and sum in the configuration word.
#include "wmbus/makers/diehl.h"
#include "wmbus/makers/formats.h"
#include "wmbus/records/measurement.h"

#include <numeric>

namespace bridge::wmbus::makers {
namespace {

constexpr Byte RealDataMark = 0x10;

bool isPresentTotal(const Record& record)
{
    const Measurement total = measure(record);
    return total.isCurrent() && total.number() != nullptr &&
           (total.quantity.starts_with("energy") || total.quantity.starts_with("volume"));
}

/// The sum lets one wrong key in 128 pass, so the records must also be what such a meter sends.
bool areAMetersRecords(ByteView plain)
{
    Cursor in(plain);
    bool hasTotal = false;
    while (!in.atEnd() && !(hasTotal && in.peek() == ManufacturerData)) {
        if (in.skip(IdleFiller))
            continue;
        const auto header = readRecordHeader(in);
        const auto value = header ? readRecordValue(in, header->front()) : std::nullopt;
        if (!value)
            return false;
        hasTotal = hasTotal || isPresentTotal({*header, *value});
    }
    return hasTotal;
}

bool countFits(const MakerTelegram& in)
{
    return in.bytes[13] == in.bytes.size() - ScrambledAt;
}

std::optional<Bytes> readRealData(const MakerTelegram& in, const std::optional<Key>& key)
{
    if (!countFits(in))
        return std::nullopt;
    Bytes plain = key ? unscramble(in.bytes, *key) : toBytes(in.bytes.subspan(ScrambledAt));
    const auto sum = static_cast<Byte>(std::accumulate(plain.begin(), plain.end(), 0) | RealDataMark);
    return sum == in.bytes[14] && areAMetersRecords(plain) ? std::optional(std::move(plain)) : std::nullopt;
}

bool isRealData(const MakerTelegram& in)
{
    return isDiehl(in, {0x7A}) && in.bytes.size() > ScrambledAt && (in.bytes[14] & RealDataMark) != 0;
}

} // namespace

constexpr MakerFormat DiehlRealData{
    .name = "Diehl real data",
    .recognises = isRealData,
    .trueAddress = [](const MakerTelegram& in) { return std::optional(idLast(in)); },
    .translate = readRealData,
    .cipher =
        MakerFormat::Cipher{.name = DiehlCipher, .isUsed = countFits, .takesShortKey = true, .hasWeakCheck = true},
    .keyHint = DiehlKeyHint,
};

} // namespace bridge::wmbus::makers
