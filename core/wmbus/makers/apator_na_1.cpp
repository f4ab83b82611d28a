// APT-WMBUS-NA-1: one AES block, with one check byte.
#include "wmbus/makers/formats.h"
#include "wmbus/makers/parts.h"
#include "wmbus/security/derivation.h"
#include "wmbus/security/primitives.h"

namespace bridge::wmbus::makers {
namespace {

std::optional<Bytes> readApatorNa1(const MakerTelegram& in, const std::optional<Key>& key)
{
    using namespace std::chrono;
    // Its checks are too weak to tell a block that a radio has decrypted from one that only looks so.
    if (!key)
        return std::nullopt;
    const Bytes plain = crypto::aesCbcDecrypt(*key, mode5Iv(in.headers.link, in.bytes[11]), in.bytes.subspan(13));
    const std::uint32_t reading = numberAt(plain, 2, 3) << 4 | (plain[1] & 0x0FU);
    const auto vif = static_cast<Byte>(0x13 + (plain[1] >> 4 & 3));
    const sys_seconds clock = sys_days(year(2000) / 1 / 1) + seconds(numberAt(plain, 5, 4));
    const hours monthlyAge(plain[9] | (plain[10] >> 2) << 8);
    const std::uint32_t usedSince = (plain[10] & 3U) | numberAt(plain, 11, 3) << 2;

    const sys_days today = floor<days>(clock);
    const year thisYear = Date(today).year();
    if (plain[0] != IdleFiller || thisYear < year(2010) || thisYear > year(2060) || monthlyAge >= 9000h ||
        usedSince > reading)
        return std::nullopt;
    const hh_mm_ss time(clock - today);
    return RecordWriter()
        .number({0x04, vif}, reading)
        .number({0x44, vif}, reading - usedSince)
        .date({0x42, 0x6C}, Date(floor<days>(clock - monthlyAge)))
        .clock(Date(today), static_cast<unsigned>(time.hours().count()), static_cast<unsigned>(time.minutes().count()))
        .number({0x01, 0xFD, 0x17}, plain[14])
        .done();
}

/// As its lowest eight bits turn to zero, the reading can be 256 too low for about a minute.
bool isLateCarry(ByteView before, ByteView after)
{
    const std::uint32_t was = numberAt(before, 2, 4);
    const std::uint32_t is = numberAt(after, 2, 4);
    constexpr std::uint32_t MostInAMinute = 64;
    return is % 256 < MostInAMinute && is < was && was - is <= 256;
}

std::vector<std::string> na1Alarms(ByteView /*telegram*/, ByteView records)
{
    return alarmsIn(records.back(), {"battery", "magnet", "taken off", "leak", "standstill", "backflow",
                                     "flow too high", "flow too low"});
}

bool isApatorNa1(const MakerTelegram& in)
{
    return isFrom(in, makerNamed("APA"), {0xA0, 0xA1}) && in.headers.link.version == 0x14 &&
           in.headers.link.medium == 0x07 && in.bytes.size() == 29;
}

} // namespace

constexpr MakerFormat ApatorNa1{
    .name = "Apator APT-WMBUS-NA-1",
    .recognises = isApatorNa1,
    .translate = readApatorNa1,
    .cipher = MakerFormat::Cipher{.name = "AES-CBC in the maker's own frame", .hasWeakCheck = true},
    .keyHint = ApatorKeyHint,
    .remarks = na1Alarms,
    .isGlitch = isLateCarry,
};

} // namespace bridge::wmbus::makers
