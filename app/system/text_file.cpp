#include "app/system/text_file.h"

#include "base/text.h"

#include <algorithm>
#include <iconv.h>
#include <memory>

namespace bridge::app {
namespace {

std::optional<std::string> convertToUtf8(ByteView bytes, const char* encoding)
{
    iconv_t opened = ::iconv_open("UTF-8", encoding);
    if (reinterpret_cast<std::intptr_t>(opened) == -1)
        return std::nullopt;
    const std::unique_ptr<void, decltype(&::iconv_close)> converter(opened, ::iconv_close);
    std::string source(asText(bytes));
    std::string text(3 * bytes.size(), '\0');
    char* in = source.data();
    char* out = text.data();
    std::size_t inLeft = source.size();
    std::size_t outLeft = text.size();
    if (::iconv(converter.get(), &in, &inLeft, &out, &outLeft) == static_cast<std::size_t>(-1))
        return std::nullopt;
    text.resize(text.size() - outLeft);
    return text;
}

/// What a byte-order mark says; without one, the zero bytes of the first ASCII character say it too.
const char* wideEncoding(ByteView bytes)
{
    const auto zero = [&](std::size_t index) { return index < bytes.size() && bytes[index] == 0; };
    if (zero(0) && zero(1))
        return "UTF-32BE";
    if (zero(2) && zero(3))
        return "UTF-32LE";
    if (startsWith(bytes, {0xFF, 0xFE}) || zero(1))
        return "UTF-16LE";
    return startsWith(bytes, {0xFE, 0xFF}) || zero(0) ? "UTF-16BE" : nullptr;
}

/// UTF-8 with a stray byte or two, which a code page would garble throughout.
std::optional<std::string> mostlyUtf8(ByteView bytes)
{
    const std::u32string characters = decodeUtf8(asText(bytes));
    const auto broken = std::ranges::count(characters, InvalidCharacter);
    const auto sound = std::ranges::count_if(characters, [](char32_t character) { return character >= 0x80; }) - broken;
    return sound > broken ? std::optional(encodeUtf8(characters)) : std::nullopt;
}

/// Inside a word, some bytes are Polish or Czech letters in one code page, and signs or rare letters in the other.
const char* likelyCodePage(ByteView bytes)
{
    constexpr std::string_view CentralEuropean = "\x8A\x8D\x8E\x8F\x9A\x9D\x9E\x9F\xA3\xA5\xAF\xB3\xB9\xBC\xBE\xBF";
    for (std::size_t index = 0; index + 1 < bytes.size(); ++index)
        if (bytes[index] >= 0x80 && contains(CentralEuropean, asText(bytes.subspan(index, 1))) &&
            std::islower(bytes[index + 1]) != 0 && bytes[index + 1] != 'h') // not m³h
            return "Windows-1250";
    return "Windows-1252";
}

Result<DecodedText> toUnicode(ByteView bytes, const std::string& encoding)
{
    const char* wide = wideEncoding(bytes);
    if (!encoding.empty() && wide == nullptr && !startsWith(bytes, {0xEF, 0xBB, 0xBF})) {
        if (!convertToUtf8({}, encoding.c_str()))
            return failure("{} is no encoding that this system knows; try windows-1250, cp852 or iso-8859-2",
                           excerpt(encoding));
        auto text = convertToUtf8(bytes, encoding.c_str());
        return text ? Result<DecodedText>(DecodedText{std::move(*text)})
                    : failure("it is not in the encoding {}", excerpt(encoding));
    }
    if (wide == nullptr && std::ranges::all_of(bytes, [](Byte byte) { return byte < 0x80; }))
        return DecodedText{std::string(asText(bytes))};
    auto text = convertToUtf8(bytes, wide != nullptr ? wide : "UTF-8");
    if (!text && wide == nullptr)
        text = mostlyUtf8(bytes);
    if (text)
        return DecodedText{std::move(*text)};
    // Five bytes have no letter in Windows-1252, but do in the DOS and Mac code pages.
    for (const char* codePage : {likelyCodePage(bytes), "ISO-8859-1"})
        if (auto guessed = wide == nullptr ? convertToUtf8(bytes, codePage) : std::nullopt)
            return DecodedText{std::move(*guessed), codePage};
    return failure("it is not a text file in UTF-8, UTF-16 or a code page");
}

/// In place, for a list may be large.
void makeLineEndsPlain(std::string& text)
{
    constexpr std::string_view Mark = "\xEF\xBB\xBF";
    constexpr char DosEndOfFile = 0x1A;
    std::size_t size = 0;
    for (std::string_view rest = text; !rest.empty();) {
        const std::size_t dropped = rest.starts_with(Mark) ? Mark.size() : 0;
        if (dropped == 0 && !rest.starts_with("\r\n") && !rest.starts_with("\r\r\n") && rest[0] != DosEndOfFile)
            text[size++] = rest[0] == '\r' ? '\n' : rest[0];
        rest.remove_prefix(std::max<std::size_t>(dropped, 1));
    }
    text.resize(size);
}

} // namespace

Result<DecodedText> decodeText(ByteView bytes, const std::string& encoding)
{
    auto decoded = toUnicode(bytes, encoding);
    if (decoded && decoded->text.find('\0') != std::string::npos)
        return failure("it is not a text file in UTF-8, UTF-16 or a code page");
    if (decoded)
        makeLineEndsPlain(decoded->text);
    return decoded;
}

Result<std::string> decodeTextFile(ByteView bytes)
{
    return decodeText(bytes, "").map([](DecodedText decoded) { return std::move(decoded.text); });
}

} // namespace bridge::app
