#pragma once

#include "meterdb/meter_name.h"

/// What one cell of a list holds.
namespace bridge::app {

/// Without blanks of any kind at its ends, and without the ="..." that keeps a spreadsheet from dropping zeros.
std::string tidyCell(std::string_view cell);

/// The digits of a whole number that a spreadsheet has formatted, as 345678.00 or 12,345,679; other text as it is.
std::string plainNumber(std::string_view cell);

/// An id as lists spell it: also without leading zeros, with thousands marks, or behind its manufacturer.
Result<meterdb::MeterHandle> parseIdCell(std::string_view cell);
/// Its error says so if a spreadsheet has rounded the key.
/// As `parseMeterKey` reads it.
Result<std::string> parseKeyCell(std::string_view cell);
/// Also a key that is damaged: that one must be reported, not overlooked.
bool looksLikeKey(std::string_view cell);
/// Empty, or a word for "no key".
bool isBlankCell(std::string_view cell);
bool isScientific(std::string_view cell);

/// Puts an apostrophe wherever a spreadsheet could start a formula, with either separator; and takes it away again.
std::string guardFormulas(std::string_view text);
std::string unguardFormulas(std::string_view text);

} // namespace bridge::app
