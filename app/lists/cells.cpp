#include "app/lists/cells.h"

#include "app/system/qt_text.h"

#include <QRegularExpression>
#include <algorithm>

namespace bridge::app {
namespace {

constexpr std::string_view FormulaStarts = "=+-@'";

bool isCapitals(std::string_view text)
{
    return std::ranges::all_of(text, [](char character) { return character >= 'A' && character <= 'Z'; });
}

/// The digits of 1.2345679E+07, which has lost none; nothing for 1.23457E+07.
std::optional<std::string> exactDigits(std::string_view scientific)
{
    std::string digits(scientific.substr(0, scientific.find_first_of("eE")));
    const bool isNormal = digits.size() == 1 || digits.find_first_of(".,") == 1;
    std::erase_if(digits, [](char character) { return character == '.' || character == ','; });
    const auto wanted =
        static_cast<std::size_t>(parseInteger(scientific.substr(scientific.rfind('+'))).value_or(99)) + 1;
    if (!isNormal || digits.size() < wanted || digits.find_first_not_of('0', wanted) != std::string::npos)
        return std::nullopt;
    return digits.substr(0, wanted);
}

std::string_view withoutTextMark(std::string_view cell)
{
    return cell.starts_with('\'') ? cell.substr(1, cell.size() - (cell.size() > 1 && cell.ends_with('\'') ? 2 : 1))
                                  : cell;
}

std::ptrdiff_t digitsIn(std::string_view text)
{
    return std::ranges::count_if(text, [](unsigned char character) { return std::isdigit(character) != 0; });
}

/// The medium's digit, the maker, two digits of the maker's choice and the id: 8 KAM 00 12345678.
std::optional<std::string> fromNameplate(std::string number)
{
    std::erase_if(number, [](char character) { return character == ' ' || character == '-'; });
    std::ranges::transform(number, number.begin(),
                           [](unsigned char character) { return static_cast<char>(std::toupper(character)); });
    if (number.size() == 14 && isCapitals(number.substr(1, 3)) && fromHex(number.substr(4, 2), "") &&
        isDigits(number.substr(6)))
        return number.substr(6) + "." + number.substr(1, 3);
    return std::nullopt;
}

/// As libmbus prints one: the id, then manufacturer, version and medium as on the wire.
std::optional<meterdb::MeterHandle> fromSecondaryAddress(std::string_view text)
{
    const auto bytes = text.size() == 16 && isDigits(text.substr(0, 8)) ? fromHex(text, "") : std::nullopt;
    if (!bytes)
        return std::nullopt;
    Cursor in(*bytes);
    Address address = Address::readWired(in);
    address.id = MeterId::parse(text.substr(0, 8)).value();
    if (allAre(ByteView(*bytes).subspan(4), 0xFF))
        return meterdb::ExpectedId{address.id};
    if (!Manufacturer::parse(address.manufacturer.letters()))
        return std::nullopt;
    if (address.version == 0xFF || address.medium == 0xFF)
        return meterdb::ExpectedId{address.id, address.manufacturer};
    return address;
}

bool startsCell(std::string_view text, std::size_t position)
{
    const auto before = trimmed(text.substr(0, position));
    return before.empty() || before.ends_with(';');
}

} // namespace

std::string tidyCell(std::string_view cell)
{
    std::string text(cell);
    if (std::ranges::any_of(text, [](char byte) { return (byte & 0x80) != 0; })) {
        std::u32string characters = decodeUtf8(text);
        std::erase_if(characters,
                      [](char32_t c) { return c == 0xAD || c == 0x200B || c == 0x200E || c == 0x200F || c == 0x2060; });
        std::ranges::replace_if(
            characters,
            [](char32_t c) { return c == 0xA0 || (c >= 0x2000 && c <= 0x200A) || c == 0x202F || c == 0x3000; }, U' ');
        text = encodeUtf8(characters);
        // Typesetting has its own hyphens, and one letter for "ff". A name keeps them.
        const std::string plain =
            toQt(text).replace(u'\u2010', u'-').replace(u'\u2011', u'-').replace(u'\uFB00', "ff").toStdString();
        if (looksLikeKey(plain) || isId(trimmed(plain)) || fromHex(plain))
            text = plain;
    }
    std::ranges::replace_if(
        text, [](char character) { return character == '\n' || character == '\t'; }, ' ');
    std::string_view core = trimmed(text);
    if (core.size() >= 3 && core.starts_with("=\"") && core.ends_with('"'))
        core = core.substr(2, core.size() - 3);
    return std::string(core);
}

bool isScientific(std::string_view cell)
{
    const auto exponent = lowered(cell).find("e+");
    return exponent != std::string::npos && exponent > 0 &&
           cell.substr(0, exponent).find_first_not_of("0123456789.,") == std::string_view::npos &&
           isDigits(cell.substr(exponent + 2));
}

std::string plainNumber(std::string_view cell)
{
    if (const auto exact = isScientific(cell) ? exactDigits(cell) : std::nullopt)
        return *exact;
    const auto mark = cell.find_last_of(".,");
    if (mark != std::string_view::npos && cell.size() - mark <= 3 &&
        cell.find_first_not_of('0', mark + 1) == std::string_view::npos)
        cell = cell.substr(0, mark);
    std::string digits(cell);
    for (const char separator : {',', '.', '\'', ' '}) {
        const auto groups = split(cell, separator);
        const auto isGroup = [&](std::string_view group) {
            return isDigits(group) && (group.size() == 3 || separator == ' ');
        };
        if (isDigits(groups[0]) && (groups[0].size() <= 3 || separator == ' ') &&
            std::all_of(groups.begin() + 1, groups.end(), isGroup))
            std::erase(digits, separator);
    }
    return digits;
}

Result<meterdb::MeterHandle> parseIdCell(std::string_view cell)
{
    cell = withoutTextMark(cell);
    if (isScientific(cell) && !exactDigits(cell))
        return failure("a spreadsheet has rounded the id to {}; get the list again, and keep the column as text",
                       excerpt(cell));
    if (const auto address = fromSecondaryAddress(cell))
        return *address;
    std::string name = plainNumber(cell);
    if (const auto nameplate = fromNameplate(name))
        name = *nameplate;
    else if (name.size() >= 11 && name.size() <= 12 && isCapitals(name.substr(0, 3)) &&
             (name.size() == 11 || contains("-_ ", name.substr(3, 1))))
        name = name.substr(name.size() - 8) + "." + name.substr(0, 3);
    // Hex digits count only in a full id: "Bad" and "1A" are rooms and flats.
    const std::string id = name.substr(0, name.find('.'));
    if ((!isDigits(id) && id.size() != 8) || (id != name && id.size() != 8))
        return failure("{} is not a meter id: an id has up to 8 digits", excerpt(cell));
    return meterdb::parseMeterName(name);
}

bool isId(std::string_view cell)
{
    return parseIdCell(cell).has_value();
}

bool isLongId(std::string_view cell)
{
    return cell.size() > 4 && isId(cell);
}

bool looksLikeId(std::string_view cell)
{
    return cell.size() == 8 && isLongNumber(cell) &&
           std::ranges::all_of(cell, [](unsigned char character) { return std::isalnum(character) != 0; });
}

bool isLongNumber(std::string_view cell)
{
    constexpr std::ptrdiff_t FewestDigits = 6;
    const std::ptrdiff_t digits = digitsIn(cell);
    return (digits >= FewestDigits && 2 * digits >= std::ssize(cell)) || isScientific(cell) ||
           (cell.size() >= 8 && isId(cell));
}

bool isDate(std::string_view cell)
{
    static const QRegularExpression spelled(
        R"(^(20[0-3]\d(0[1-9]|1[0-2])([0-2]\d|3[01])|([0-2]?\d|3[01])(0[1-9]|1[0-2])20[1-3]\d|4[0-9]{4}|\d{1,4}([-./])\d{1,2}\6\d{1,4}([ T].*)?)$)");
    return spelled.match(toQt(cell)).hasMatch();
}

bool isUuid(std::string_view cell)
{
    static const QRegularExpression spelled(R"([[:xdigit:]]{8}(-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12})");
    return cell.size() >= 36 && spelled.match(toQt(cell)).hasMatch();
}

bool isZero(std::string_view cell)
{
    cell = withoutTextMark(cell);
    return cell.starts_with('0') && cell.size() < Key::Size &&
           cell.find_first_not_of("0.,E+") == std::string_view::npos;
}

bool isLongKey(std::string_view cell)
{
    return looksLikeKey(cell) && !Key::parse(withoutTextMark(cell))
                                      .map([&](const Key& key) { return key.isShort() && cell.size() < 2 * Key::Size; })
                                      .value_or(false);
}

Result<std::optional<Key>> parseKeyCell(std::string_view cell)
{
    constexpr std::size_t DigitsOfASpreadsheet = 15;
    cell = withoutTextMark(cell);
    const bool endsInZeros = isDigits(cell) && cell.size() > 2 * DigitsOfASpreadsheet && cell[0] != '0' &&
                             cell.find_last_not_of('0') < DigitsOfASpreadsheet &&
                             cell.find_last_not_of('0') >= DigitsOfASpreadsheet - 3;
    if (isZero(cell))
        return failure(
            "the key is 0, which in a spreadsheet may be a key of zeros or no key; write 0x and 32 zeros, or "
            "empty the cell");
    if (isScientific(cell) || endsInZeros)
        return failure("a spreadsheet has turned the key into a rounded number{}, and its digits are lost; get the "
                       "list again, and keep the column as text",
                       cell.size() <= 12 ? fmt::format(" ({})", cell) : "");
    return meterdb::parseMeterKey(cell);
}

bool looksLikeKey(std::string_view cell)
{
    constexpr std::ptrdiff_t FewestDigitsOfADamagedKey = 24;
    if (cell.size() < 5)
        return false;
    if (lowered(cell) == meterdb::AllFfKey)
        return true;
    if (isScientific(cell))
        return parseInteger(cell.substr(cell.rfind('+') + 1)) >= 14;
    const auto digits =
        std::ranges::count_if(cell, [](unsigned char character) { return std::isxdigit(character) != 0; });
    const auto letters = std::ranges::count_if(
        cell, [](unsigned char character) { return std::isalnum(character) != 0 && character != 'x'; });
    return (digits >= FewestDigitsOfADamagedKey && letters - digits <= 2) ||
           (digits >= 16 && Key::parse(withoutTextMark(cell)));
}

bool isBlankCell(std::string_view cell)
{
    constexpr std::array<std::string_view, 8> Words{"", "-", "--", "n/a", "na", "none", "nokey", "null"};
    return cell.size() <= 5 && std::ranges::count(Words, lowered(cell)) > 0;
}

std::string guardFormulas(std::string_view text)
{
    std::string guarded;
    for (std::size_t index = 0; index < text.size(); ++index)
        guarded.append(contains(FormulaStarts, text.substr(index, 1)) && startsCell(text, index) ? "'" : "")
            .append(1, text[index]);
    return guarded;
}

std::string unguardFormulas(std::string_view text)
{
    std::string plain;
    for (std::size_t index = 0; index < text.size(); ++index)
        if (text[index] != '\'' || index + 1 == text.size() || !contains(FormulaStarts, text.substr(index + 1, 1)) ||
            !startsCell(text, index))
            plain += text[index];
    return plain;
}

} // namespace bridge::app
