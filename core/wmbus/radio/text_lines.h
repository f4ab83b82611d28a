#pragma once

#include "wmbus/radio/modes.h"

#include <variant>

namespace bridge::wmbus {

/// A line that holds no telegram and is no fault: a comment, a heading, another device's reading.
struct NoTelegram {};

using ParsedLine = std::variant<NoTelegram, Reception, RadioFault>;

/// Recognises, line by line: plain hex, CMeX50 hexdump, rtl_wmbus, rtl_433 JSON and CSV, wmbusmeters logs, and the
/// JSON of ESP32 boards.
class TextLineParser {
public:
    enum class Source { Program, Network };

    explicit TextLineParser(Source source = Source::Program) : m_source(source) {}

    ParsedLine parse(std::string_view line);

private:
    ParsedLine parseSemicolons(std::string_view line);
    ParsedLine parseRtl433Row(std::string_view line);
    bool isSecondCopy(std::string_view time, std::string_view hex);

    Source m_source;
    /// The names in the last rtl_433 CSV heading.
    std::vector<std::string> m_columns;
    /// rtl_wmbus runs two demodulators, and each prints the telegram.
    std::string m_lastFromRtlWmbus;
};

} // namespace bridge::wmbus
