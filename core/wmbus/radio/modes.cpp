#include "wmbus/radio/modes.h"

#include "base/text.h"

#include <algorithm>
#include <array>
#include <bit>

namespace bridge::wmbus {
namespace {

struct NamedModes {
    std::string_view name;
    ModeSet modes;
};

constexpr auto ModeNames = std::to_array<NamedModes>({
    {"S", ModeS},
    {"T", ModeT},
    {"C", ModeC},
    {"Ca", {RadioMode::Ca}},
    {"Cb", {RadioMode::Cb}},
    {"R", ModeR},
    {"N", ModeN},
    {"all", ModeSTC},
    {"S1", ModeS},
    {"T1", ModeT},
    {"C1", ModeC},
    {"R2", ModeR},
    {"N1", ModeN},
});

} // namespace

Result<ModeSet> ModeSet::parse(std::string_view text)
{
    ModeSet set;
    for (const std::string_view part : split(text.substr(0, text.rfind("-wide")), '+')) {
        const auto* named = std::ranges::find_if(
            ModeNames, [&](const NamedModes& entry) { return lowered(entry.name) == lowered(part); });
        if (named == ModeNames.end())
            return failure("{} is not a mode; allowed: S, T, C, Ca, Cb, R, N, several joined by '+', or all",
                           excerpt(text));
        set.m_bits |= named->modes.m_bits;
    }
    return set;
}

std::string ModeSet::text() const
{
    std::vector<std::string> names;
    ModeSet left = *this;
    for (const NamedModes& entry : ModeNames) {
        if (left.covers(entry.modes)) {
            names.emplace_back(entry.name);
            left.m_bits &= ~entry.modes.m_bits;
        }
    }
    return joined(names, "+");
}

RadioMode ModeSet::onlyMode() const
{
    // Nearly all mode C meters use frame format B.
    if (*this == ModeC)
        return RadioMode::Cb;
    return std::has_single_bit(m_bits) ? static_cast<RadioMode>(std::countr_zero(m_bits)) : RadioMode::Unknown;
}

int ModeSet::distanceTo(ModeSet wanted) const
{
    return 8 * std::popcount(wanted.m_bits & ~m_bits) + std::popcount(m_bits & ~wanted.m_bits);
}

DeviceMode nearestMode(std::span<const DeviceMode> offered, ModeSet wanted)
{
    return *std::ranges::min_element(offered, {},
                                     [&](const DeviceMode& mode) { return mode.hears.distanceTo(wanted); });
}

RadioFault crcFault(RadioMode mode)
{
    switch (mode) {
    case RadioMode::S:
    case RadioMode::R: return RadioFault::CrcS;
    case RadioMode::Ca: return RadioFault::CrcCa;
    case RadioMode::Cb: return RadioFault::CrcCb;
    default: return RadioFault::CrcT;
    }
}

RadioFault lengthFault(RadioMode mode)
{
    // The two runs of counters list the modes in the same order.
    return static_cast<RadioFault>(static_cast<int>(crcFault(mode)) - static_cast<int>(RadioFault::CrcS));
}

} // namespace bridge::wmbus
