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

} // namespace

Result<std::string> decodeTextFile(ByteView bytes)
{
    const char* wide = wideEncoding(bytes);
    auto text = convertToUtf8(bytes, wide != nullptr ? wide : "UTF-8");
    if (!text && wide == nullptr)
        text = mostlyUtf8(bytes);
    if (!text && wide == nullptr)
        text = convertToUtf8(bytes, "WINDOWS-1252");
    if (!text && wide == nullptr) // five bytes have no letter there, but do in the DOS and Mac code pages
        text = convertToUtf8(bytes, "ISO-8859-1");
    if (!text || std::ranges::count(*text, '\0') > 0)
        return failure("it is not a text file in UTF-8, UTF-16 or Windows-1252");

    constexpr std::string_view Mark = "\xEF\xBB\xBF";
    constexpr char DosEndOfFile = 0x1A;
    std::string plain;
    plain.reserve(text->size());
    for (std::string_view rest = *text; !rest.empty();) {
        const std::size_t dropped = rest.starts_with(Mark) ? Mark.size() : 0;
        if (dropped == 0 && !rest.starts_with("\r\n") && !rest.starts_with("\r\r\n") && rest[0] != DosEndOfFile)
            plain += rest[0] == '\r' ? '\n' : rest[0];
        rest.remove_prefix(std::max<std::size_t>(dropped, 1));
    }
    return plain;
}

} // namespace bridge::app
