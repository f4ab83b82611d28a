#pragma once

#include "base/bytes.h"

namespace bridge::wmbus {

/// Why a telegram is readable or not. The values are in the store: add, but do not renumber.
enum class Verdict : Byte {
    Readable,
    NoKey,
    WrongKey,
    UnknownCipher,
    UnknownFormat,
    MakerFormat,
    UnknownCi,
    UnknownControl,
    Alarm,
    ApplicationError,
    FormatFrame,
    Fragment,
    Damaged,
    Empty,
    NothingMeasured,
    NoCounter,
    NoDate,
    ImpossibleCipherLength,
    Count
};

/// One hyphenated word, for tables and JSON.
std::string_view nameOf(Verdict verdict);
/// The cause and the remedy, for an installer.
std::string_view explain(Verdict verdict);

} // namespace bridge::wmbus
