#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace bridge {

std::string_view trimmed(std::string_view text);
std::string lowered(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);
std::string joined(const std::vector<std::string>& parts, std::string_view separator);
bool contains(std::string_view text, std::string_view part);
bool isDigits(std::string_view text);
std::optional<std::int64_t> parseInteger(std::string_view text, int base = 10);
std::optional<double> parseDecimal(std::string_view text);

/// "; did you mean NAME?" for the name that `typed` is a slip of, or nothing.
std::string suggestion(std::string_view typed, const std::vector<std::string>& names);

constexpr char32_t InvalidCharacter = 0xFFFD;
/// Each byte that is not UTF-8 gives `InvalidCharacter`.
std::u32string decodeUtf8(std::string_view text);
std::string encodeUtf8(std::u32string_view text);

/// Text that cannot steer a terminal or forge a log line: controls and broken UTF-8 become '?'.
std::string printable(std::string_view text);
/// A short, printable quotation of user input for a message. Long runs of hex digits are hidden: they may be a key.
std::string excerpt(std::string_view text);

} // namespace bridge
