#include "wmbus/radio/text_lines.h"

#include "base/text.h"
#include "wmbus/link/crc.h"
#include "wmbus/link/frame_format.h"
#include "wmbus/link/headers.h"

#include <algorithm>

namespace bridge::wmbus {
namespace {

constexpr std::size_t MostStrayBytes = 3;

RadioMode modeNamed(std::string_view name)
{
    return ModeSet::parse(trimmed(name)).value_or(ModeSet()).onlyMode();
}

/// Some programs cut the CRCs off a frame of format B, and leave its L-field as it was.
ParsedLine withCrcsCutOff(Bytes bytes, RadioMode mode, std::optional<Rssi> rssi)
{
    const std::size_t missing = bytes[0] + 1U - bytes.size();
    const std::size_t firstBlock = checkedBlockSize(FrameFormat::B, true);
    const bool hasTwoBlocks = bytes[0] >= firstBlock;
    if (hasTwoBlocks && missing == 2 && bytes.size() > firstBlock && endsWithCrc(ByteView(bytes).first(firstBlock)))
        bytes.erase(bytes.begin() + static_cast<std::ptrdiff_t>(firstBlock) - 2,
                    bytes.begin() + static_cast<std::ptrdiff_t>(firstBlock));
    else if (missing != (hasTwoBlocks ? 4 : 2) || !frameSize(FrameFormat::B, bytes[0]))
        return RadioFault::WrongLength;
    bytes[0] = static_cast<Byte>(bytes.size() - 1);

    Cursor in(bytes);
    const bool hasPayloadCrc = readLinkLayers(in).extendedLink.value_or(ExtendedLink()).sessionNumber.has_value();
    const bool isVouchedFor = hasPayloadCrc && startsWithPayloadCrc(in.rest());
    const Headers headers = readHeaders(bytes);
    const bool hasMac = headers.encryptionMethod() == 7 || headers.encryptionMethod() == 10;
    if (!isVouchedFor && !hasMac && !headers.isLinkEncrypted())
        return RadioFault::WrongLength;
    return Reception{std::move(bytes), mode == RadioMode::Unknown ? RadioMode::Cb : mode, rssi, !isVouchedFor};
}

/// Takes off CRCs that verify, and stray bytes behind the end.
ParsedLine fromTelegramText(std::string_view hex, RadioMode mode, std::optional<Rssi> rssi = {},
                            bool isWithoutCrcs = false)
{
    if (hex.starts_with("0x") || hex.starts_with("0X"))
        hex.remove_prefix(2);
    auto bytes = fromHex(hex, " \t_|#:-");
    if (!bytes || bytes->empty())
        return RadioFault::NotHex;
    const std::size_t announced = bytes->front() + 1U;
    if (announced < LinkHeaderSize)
        return mode == RadioMode::Unknown ? RadioFault::WrongLength : lengthFault(mode);
    const auto holds = [&](std::size_t size) {
        return bytes->size() >= size && bytes->size() - size <= MostStrayBytes;
    };

    if (const std::size_t size = *frameSize(FrameFormat::A, bytes->front()); holds(size)) {
        if (auto telegram = removeCrcs(FrameFormat::A, ByteView(*bytes).first(size)))
            return Reception{std::move(*telegram), mode, rssi};
        return crcFault(mode);
    }
    if (bytes->size() < announced)
        return withCrcsCutOff(std::move(*bytes), mode, rssi);
    if (!holds(announced))
        return RadioFault::WrongLength;
    // A frame whose first CRC holds is of format A and was cut, however well its length fits.
    if (announced > LinkHeaderSize + 2 && bytes->size() > announced &&
        endsWithCrc(ByteView(*bytes).first(LinkHeaderSize + 2)))
        return RadioFault::WrongLength;
    bytes->resize(announced);
    // One telegram in 65,536 ends in what looks like a CRC.
    if (auto telegram = isWithoutCrcs ? std::nullopt : removeCrcs(FrameFormat::B, *bytes))
        return Reception{std::move(*telegram), mode == RadioMode::Unknown ? RadioMode::Cb : mode, rssi};
    return Reception{std::move(*bytes), mode, rssi};
}

/// Each version of rtl_433 miscounts in its own way, and the size of the error tells which.
ParsedLine fromRtl433(std::string_view hex, std::string_view modeName)
{
    auto bytes = fromHex(hex);
    if (!bytes || bytes->empty())
        return RadioFault::NotHex;
    RadioMode mode = modeNamed(modeName);
    const auto surplus = std::ssize(*bytes) - bytes->front();
    if (surplus == 5) { // format A with its last CRC left on
        bytes->resize(bytes->size() - 2);
        mode = mode == RadioMode::Cb ? RadioMode::Ca : mode;
    } else if (surplus == -3 || (surplus == -1 && bytes->front() > 127)) {
        return RadioFault::Garbled;
    } else if (surplus != 1 && surplus != -1) {
        return RadioFault::WrongLength;
    }
    if (bytes->size() < LinkHeaderSize || bytes->size() > LongestTelegram)
        return RadioFault::WrongLength;
    bytes->front() = static_cast<Byte>(bytes->size() - 1);
    return Reception{std::move(*bytes), mode};
}

/// The first value under `key`, without its quotes. rtl_433 repeats keys, and the values that we need hold no escapes.
std::string_view jsonText(std::string_view line, std::string_view quotedKey)
{
    const auto found = line.find(quotedKey);
    std::string_view rest = found != std::string_view::npos ? trimmed(line.substr(found + quotedKey.size())) : "";
    if (!rest.starts_with(':'))
        return {};
    rest = trimmed(rest.substr(1));
    return rest.starts_with('"') ? rest.substr(1, rest.find('"', 1) - 1)
                                 : trimmed(rest.substr(0, rest.find_first_of(",}")));
}

/// Nothing for a positive level, which is no dBm.
std::optional<Rssi> rssiIn(std::string_view text)
{
    return Rssi::from(parseDecimal(trimmed(text)).value_or(0));
}

ParsedLine fromJson(std::string_view line)
{
    if (!line.ends_with('}'))
        return RadioFault::WrongLength;
    const std::string_view mode = jsonText(line, R"("mode")");
    if (const std::string_view frame = jsonText(line, R"("frame")"); !frame.empty())
        return fromTelegramText(frame, modeNamed(mode), rssiIn(jsonText(line, R"("rssi")")),
                                jsonText(line, R"("crcs")") == "false");
    return jsonText(line, R"("model")") == "Wireless-MBus" ? fromRtl433(jsonText(line, R"("data")"), mode)
                                                           : NoTelegram();
}

/// rtl_433 puts a backslash before a comma in a value; a spreadsheet that saved the file quotes it.
std::vector<std::string> csvCells(std::string_view line)
{
    std::vector<std::string> cells(1);
    bool quoted = false;
    bool escaped = false;
    for (const char character : line) {
        const bool isEscaped = std::exchange(escaped, false);
        if (isEscaped || (character != '\\' && character != '"' && (quoted || character != ',')))
            cells.back() += character;
        else if (character == ',')
            cells.emplace_back();
        else if (character == '"')
            quoted = !quoted;
        else
            escaped = true;
    }
    return cells;
}

} // namespace

ParsedLine TextLineParser::parse(std::string_view line)
{
    constexpr std::string_view LogMarker = "telegram=|";
    line = trimmed(line);
    if (line.empty() || line.starts_with('#') || line.starts_with("//"))
        return NoTelegram();
    if (line.starts_with('{')) {
        ParsedLine parsed = fromJson(line);
        // rtl_433 prints other devices too, but a board that sends other JSON was set up wrongly.
        return m_source == Source::Network && std::holds_alternative<NoTelegram>(parsed) ? RadioFault::NoFrame
                                                                                         : std::move(parsed);
    }
    if (const auto marker = line.find(LogMarker); marker != std::string_view::npos) {
        const std::string_view rest = line.substr(marker + LogMarker.size());
        return fromTelegramText(rest.substr(0, rest.rfind('|')), RadioMode::Unknown);
    }
    if (contains(line, ";"))
        return parseSemicolons(line);
    if (contains(line, ","))
        return parseRtl433Row(line);
    return fromTelegramText(line, RadioMode::Unknown);
}

ParsedLine TextLineParser::parseSemicolons(std::string_view line)
{
    constexpr std::size_t Fields = 8;
    if (line.starts_with("rla;") || line.starts_with("t2a;"))
        line.remove_prefix(4);
    const auto fields = split(line, ';');
    if (fields.size() < Fields)
        return RadioFault::NotHex;
    const std::string_view hex = trimmed(fields[7]);
    if (const RadioMode mode = fields[0].size() == 2 ? modeNamed(fields[0]) : RadioMode::Unknown;
        mode != RadioMode::Unknown) {
        if (fields[1] != "1")
            return fields[2] == "0" && mode == RadioMode::T ? RadioFault::BodyCodingT : crcFault(mode);
        return m_source == Source::Program && isSecondCopy(fields[3], hex)
                   ? NoTelegram()
                   : fromTelegramText(hex, mode, rssiIn(fields[4]));
    }
    if (hex.empty()) // a hexdump in "Info only"
        return NoTelegram();
    return fromTelegramText(hex, modeNamed(fields[6]), rssiIn(fields[5]));
}

bool TextLineParser::isSecondCopy(std::string_view time, std::string_view hex)
{
    constexpr std::size_t UpToTheMinute = 16;
    const std::string mark = fmt::format("{}{}", time.substr(0, UpToTheMinute), hex);
    return std::exchange(m_lastFromRtlWmbus, mark) == mark;
}

ParsedLine TextLineParser::parseRtl433Row(std::string_view line)
{
    std::vector<std::string> cells = csvCells(line);
    if (std::ranges::count(cells, "data") > 0 && std::ranges::count(cells, "model") > 0) {
        m_columns = std::move(cells);
        return NoTelegram();
    }
    if (m_columns.empty())
        return RadioFault::NotHex;
    const auto cell = [&](std::string_view name) -> std::string_view {
        const auto index = static_cast<std::size_t>(std::ranges::find(m_columns, name) - m_columns.begin());
        return index < std::min(cells.size(), m_columns.size()) ? std::string_view(cells[index]) : "";
    };
    return cell("model") == "Wireless-MBus" ? fromRtl433(cell("data"), cell("mode")) : NoTelegram();
}

} // namespace bridge::wmbus
