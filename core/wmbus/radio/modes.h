#pragma once

#include "base/result.h"
#include "wmbus/radio/fault.h"
#include "wmbus/reception.h"

namespace bridge::wmbus {

/// The modes that a radio is to listen for, or does.
class ModeSet {
public:
    constexpr ModeSet() = default;
    constexpr ModeSet(std::initializer_list<RadioMode> modes)
    {
        for (const RadioMode mode : modes)
            m_bits |= 1U << static_cast<unsigned>(mode);
    }

    /// Names joined by '+', such as S or T+C; "all" is S+T+C. The CMeX50's "-wide" makes no difference to our radios.
    static Result<ModeSet> parse(std::string_view text);
    std::string text() const;

    bool has(RadioMode mode) const { return (m_bits >> static_cast<unsigned>(mode) & 1) != 0; }
    bool covers(ModeSet other) const { return (other.m_bits & ~m_bits) == 0; }
    /// The mode of a telegram from a radio that does not say: certain only if it listens for one.
    RadioMode onlyMode() const;
    /// Lower is nearer: first by what `this` would miss of `wanted`, then by what it adds.
    int distanceTo(ModeSet wanted) const;
    bool operator==(const ModeSet&) const = default;
    friend ModeSet operator&(ModeSet left, ModeSet right)
    {
        left.m_bits &= right.m_bits;
        return left;
    }
    friend ModeSet operator|(ModeSet left, ModeSet right)
    {
        left.m_bits |= right.m_bits;
        return left;
    }

private:
    unsigned m_bits = 0;
};

constexpr ModeSet ModeS{RadioMode::S};
constexpr ModeSet ModeT{RadioMode::T};
constexpr ModeSet ModeC{RadioMode::Ca, RadioMode::Cb};
constexpr ModeSet ModeTC{RadioMode::T, RadioMode::Ca, RadioMode::Cb};
constexpr ModeSet ModeSTC{RadioMode::S, RadioMode::T, RadioMode::Ca, RadioMode::Cb};
constexpr ModeSet ModeR{RadioMode::R};
constexpr ModeSet ModeN{RadioMode::N};

/// A mode that a device can be put in, with the code that does it.
struct DeviceMode {
    ModeSet hears;
    Byte code = 0;
};

/// The first of the nearest.
DeviceMode nearestMode(std::span<const DeviceMode> offered, ModeSet wanted);

RadioFault crcFault(RadioMode mode);
RadioFault lengthFault(RadioMode mode);

} // namespace bridge::wmbus
