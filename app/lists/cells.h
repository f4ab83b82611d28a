#pragma once

#include "base/text.h"
#include "meterdb/meters/meter_name.h"

/// What one cell of a list holds.
namespace bridge::app {

/// Without blanks of any kind at its ends, and without the ="..." that keeps a spreadsheet from dropping zeros.
std::string tidyCell(std::string_view cell);

/// The digits of a whole number that a spreadsheet has formatted, as 345678.00 or 12,345,679; other text as it is.
std::string plainNumber(std::string_view cell);

/// An id as lists spell it: also without leading zeros, with thousands marks, behind its manufacturer, as the number
/// of DIN 43863-5, or in the 16 digits of a secondary address.
Result<meterdb::MeterHandle> parseIdCell(std::string_view cell);
bool isId(std::string_view cell);
/// Too long for a count, a year or a page number.
bool isLongId(std::string_view cell);
/// Eight characters, mostly digits: an id, or one that is mistyped.
bool looksLikeId(std::string_view cell);
/// Mostly digits, and as many as an id has that lacks some zeros; or more.
bool isLongNumber(std::string_view cell);
bool isDate(std::string_view cell);

/// As `parseMeterKey` reads it. Its error says so if a spreadsheet has rounded the key.
Result<std::optional<Key>> parseKeyCell(std::string_view cell);
/// What a spreadsheet leaves of a key of zeros.
bool isZero(std::string_view cell);
/// Not one of 16 digits, which may as well be an address or an article number.
bool isLongKey(std::string_view cell);
bool isUuid(std::string_view cell);
/// Also a key that is damaged: that one must be reported, not overlooked.
bool looksLikeKey(std::string_view cell);
/// Empty, or a word for "no key".
bool isBlankCell(std::string_view cell);
bool isScientific(std::string_view cell);

/// Puts an apostrophe wherever a spreadsheet could start a formula, with either separator; and takes it away again.
std::string guardFormulas(std::string_view text);
std::string unguardFormulas(std::string_view text);

} // namespace bridge::app
