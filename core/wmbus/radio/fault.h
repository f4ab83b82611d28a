#pragma once

#include <string_view>

namespace bridge::wmbus {

/// Why a radio's input gave no telegram. The first twelve are the counters of the CMeX50's radio status page.
enum class RadioFault {
    LengthS,
    LengthT,
    LengthCa,
    LengthCb,
    HeaderCodingT,
    BodyCodingT,
    EndCodingT,
    HeaderC,
    CrcS,
    CrcT,
    CrcCa,
    CrcCb,
    NotHex,
    WrongLength,
    LineTooLong,
    Garbled,
    HostChecksum,
    Unfinished,
    Noise,
    DroppedSamples,
    NoFrame,
    Retained,
    NotAllowed,
    TooFast,
    Count
};

/// One hyphenated word, for tables and JSON.
std::string_view nameOf(RadioFault fault);
/// As the CMeX50's display has it; empty for a fault that it does not count.
std::string_view labelOf(RadioFault fault);
std::string_view explain(RadioFault fault);
/// Damage on the air, which is normal and not worth a line in the log.
inline bool isFromTheAir(RadioFault fault)
{
    return fault <= RadioFault::CrcCb;
}

} // namespace bridge::wmbus
