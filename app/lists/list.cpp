#include "app/lists/list.h"

#include "app/lists/archive.h"
#include "app/lists/export.h"
#include "app/system/text_file.h"
#include "base/files.h"
#include "base/text.h"

namespace bridge::app {
namespace {

Result<SuppliedList> readText(const std::string& name, std::string_view text, const ListOptions& options)
{
    const std::string_view start = trimmed(text);
    if (start.starts_with('<'))
        return isKamstrupXml(text) ? readKamstrupXml(name, text, options) : readXmlTable(name, text, options);
    if (isWmbusmetersFile(text))
        return readWmbusmetersFile(name, text);
    const bool isWrappedJson = (start.starts_with("```") || start.starts_with("//")) && contains(start, "\"id\":");
    const bool isJson = isWrappedJson || start.starts_with('{') ||
                        (start.starts_with('[') && (start.ends_with(']') || isOwnExport(start)));
    return isJson ? readJsonList(name, text, options) : readDelimited(name, text, options);
}

Result<SuppliedList> readTextFile(const std::string& name, Bytes bytes, const ListOptions& options)
{
    const auto decoded = decodeText(std::exchange(bytes, {}), options.encoding);
    if (!decoded)
        return failure("{}: {}", name, decoded.error());
    auto list = readText(name, decoded->text, options);
    if (list && !decoded->guessedCodePage.empty())
        list->notes.push_back(
            fmt::format("{}: it is not UTF-8, so the code page {} was guessed; if names look wrong, give --encoding",
                        name, decoded->guessedCodePage));
    return list;
}

Result<std::string> onlyListAmong(const std::vector<std::string>& members)
{
    if (std::ranges::count(members, "xl/workbook.bin") > 0)
        return failure("this kind of spreadsheet cannot be read; save it as .xlsx or CSV");
    // A supplier may pack a letter with its list.
    for (const char* endings : {".kem .kem2", ".csv .tsv .xlsx .ods .json", ".txt .xml"}) {
        std::vector<std::string> lists = members;
        std::erase_if(lists, [&](const std::string& member) {
            return std::ranges::none_of(split(endings, ' '),
                                        [&](std::string_view ending) { return member.ends_with(ending); });
        });
        if (lists.size() > 1)
            return failure("this archive holds {} lists; unpack it, and name those that you want", lists.size());
        if (!lists.empty())
            return lists[0];
    }
    return failure("this archive is no .xlsx or .ods workbook, and holds no list; unpack it, or save the list as CSV");
}

Result<SuppliedList> readContent(const std::string& name, Bytes bytes, const ListOptions& options, bool isUnpacked);

Result<SuppliedList> readZip(const std::string& name, ByteView bytes, const ListOptions& options, bool isUnpacked)
{
    auto archive = Archive::open(bytes);
    if (!archive)
        return failure("{}: {}", name, archive.error());
    if (std::ranges::count(archive->names(), "xl/workbook.xml") > 0)
        return readWorkbook(name, std::bind_front(&Archive::read, &*archive), options);
    if (std::ranges::count(archive->names(), "content.xml") > 0)
        return readOds(name, std::bind_front(&Archive::read, &*archive), options);
    Bytes content;
    const auto keep = [&](ByteView piece) {
        append(content, piece);
        return content.size() > LargestListFile
                   ? failure("its list is too large: the limit is {} MiB", LargestListFile >> 20)
                   : Result<>();
    };
    const auto member =
        isUnpacked ? failure("an archive holds this archive; unpack it") : onlyListAmong(archive->names());
    if (const auto read = member.and_then([&](const std::string& found) { return archive->read(found, keep); }); !read)
        return failure("{}: {}", name, read.error());
    auto list = readContent(fmt::format("{} ({})", name, printable(*member)), std::move(content), options, true);
    if (const std::size_t others = archive->names().size() - 1; list && others > 0)
        list->notes.push_back(fmt::format("{}: left out all but {} (files: {})", name, excerpt(*member), others));
    return list;
}

Result<SuppliedList> readContent(const std::string& name, Bytes bytes, const ListOptions& options, bool isUnpacked)
{
    if (startsWith(bytes, {0xD0, 0xCF, 0x11, 0xE0}))
        return failure(
            "{}: this is an old or password-protected Excel file; save it as .xlsx or CSV without a password", name);
    if (asText(bytes).starts_with("%PDF"))
        return failure("{}: this is a PDF; ask the supplier for CSV, or copy its table into a text file", name);
    return startsWith(bytes, {'P', 'K', 3, 4}) ? readZip(name, bytes, options, isUnpacked)
                                               : readTextFile(name, std::move(bytes), options);
}

} // namespace

std::string ListPlace::text(const std::vector<std::string>& sources) const
{
    return fmt::format("{} {}", source < sources.size() ? sources[source] : "entry", number);
}

void SuppliedList::append(SuppliedList more)
{
    for (; !more.entries.empty(); more.entries.pop_front())
        entries.emplace_back(std::move(more.entries.front())).place.source +=
            static_cast<std::uint32_t>(sources.size());
    std::ranges::move(more.sources, std::back_inserter(sources));
    std::ranges::move(more.notes, std::back_inserter(notes));
}

std::vector<std::string> SuppliedList::warnings() const
{
    const auto blankKeys =
        std::ranges::count_if(entries, [](const ListEntry& entry) { return entry.edit.key && !*entry.edit.key; });
    if (blankKeys == 0)
        return {};
    return {fmt::format("{} (rows: {})", meterdb::BlankKeyNote, blankKeys)};
}

Result<SuppliedList> readMeterList(const std::string& name, Bytes content, const ListOptions& options)
{
    return readContent(name, std::move(content), options, false);
}

Result<SuppliedList> readMeterList(const std::string& path, const ListOptions& options)
{
    if (std::error_code absent; std::filesystem::is_directory(path, absent))
        return readWmbusmetersFolder(path);
    const auto limitFor = [](ByteView start) { return isOwnExport(asText(start)) ? LargestExport : LargestListFile; };
    auto bytes = readFile(path == "-" ? "/dev/stdin" : path, limitFor);
    if (!bytes)
        return failure(bytes);
    return readContent(path, std::move(*bytes), options, false);
}

} // namespace bridge::app
