#include "app/lists/list.h"

#include "app/lists/formats.h"
#include "app/system/text_file.h"
#include "base/files.h"
#include "base/text.h"

namespace bridge::app {
namespace {

/// A workbook may hold a cover sheet, or one list on each sheet.
Result<MeterListFile> readSheets(const std::vector<Table>& sheets, const ListOptions& options)
{
    const bool anyHasKeys = std::ranges::any_of(sheets, holdsKeys);
    MeterListFile all;
    for (const Table& sheet : sheets) {
        if (sheet.rows.empty())
            continue;
        if (anyHasKeys && !holdsKeys(sheet)) {
            all.notes.push_back(sheet.name + ": left out, as it holds no keys");
            continue;
        }
        auto list = readTable(sheet, options);
        if (!list)
            return list;
        std::ranges::move(list->entries, std::back_inserter(all.entries));
        std::ranges::move(list->notes, std::back_inserter(all.notes));
    }
    return all;
}

Result<MeterListFile> readTextList(const std::string& name, ByteView bytes, const ListOptions& options)
{
    const auto text = decodeTextFile(bytes);
    if (!text)
        return failure("{}: {}", name, text.error());
    const std::string_view start = trimmed(*text);
    if (start.starts_with('<'))
        return readKamstrupXml(name, *text, options);
    if (isWmbusmetersFile(*text))
        return readWmbusmetersFile(name, *text);
    const bool isJson = start.starts_with('{') || (start.starts_with('[') && start.ends_with(']'));
    return (isJson ? tableFromJson(name, *text) : tableFromText(name, *text)).and_then([&](const Table& table) {
        return readTable(table, options);
    });
}

Result<MeterListFile> readZip(const std::string& name, ByteView bytes, const ListOptions& options)
{
    const auto members = unzip(bytes, [](const std::string& member) {
        return (member.starts_with("xl/") && (member.ends_with(".xml") || member.ends_with(".rels"))) ||
               member.ends_with(".kem") || member.ends_with(".kem2");
    });
    if (!members)
        return failure("{}: {}", name, members.error());
    if (members->contains("xl/workbook.xml"))
        return tablesFromXlsx(name, *members).and_then([&](const std::vector<Table>& sheets) {
            return readSheets(sheets, options);
        });
    if (members->size() != 1)
        return failure("{}: this archive is no .xlsx workbook, and holds {} KEM files instead of one; unpack it, or "
                       "save the list as CSV",
                       name, members->size());
    return readTextList(name, members->begin()->second, options);
}

meterdb::ExpectedId partialNameOf(const meterdb::MeterHandle& meter)
{
    const auto* address = std::get_if<Address>(&meter);
    return address != nullptr ? meterdb::ExpectedId{address->id, address->manufacturer}
                              : std::get<meterdb::ExpectedId>(meter);
}

/// Whether `general` names `specific` too, only with less detail.
bool covers(const meterdb::MeterHandle& general, const meterdb::MeterHandle& specific)
{
    const auto* partial = std::get_if<meterdb::ExpectedId>(&general);
    return general == specific ||
           (partial != nullptr &&
            (!partial->manufacturer || partial->manufacturer == partialNameOf(specific).manufacturer));
}

Result<> absorb(ListEntry& kept, const ListEntry& again)
{
    for (auto field = again.fields.begin(); field != again.fields.end(); ++field) {
        if (!kept.fields.contains(field.key()))
            kept.fields.insert(field.key(), field.value());
        else if (kept.fields.value(field.key()) != field.value() && field.key() != "name")
            return failure("{}: meter {} has a different {} than in {}", again.where, meterdb::textOf(again.meter),
                           field.key() == "primary" ? "primary address" : field.key().toStdString(), kept.where);
    }
    if (covers(kept.meter, again.meter))
        kept.meter = again.meter;
    return {};
}

} // namespace

Result<MeterListFile> readMeterList(const std::string& path, const ListOptions& options)
{
    if (std::error_code absent; std::filesystem::is_directory(path, absent))
        return readWmbusmetersFolder(path);
    const auto bytes = readFile(path == "-" ? "/dev/stdin" : path, LargestListFile);
    if (!bytes)
        return failure(bytes);
    if (startsWith(*bytes, {0xD0, 0xCF, 0x11, 0xE0}))
        return failure(
            "{}: this is an old or password-protected Excel file; save it as .xlsx or CSV without a password", path);
    if (asText(*bytes).starts_with("%PDF"))
        return failure("{}: this is a PDF; ask the supplier for CSV, or copy its table into a text file", path);
    return startsWith(*bytes, {'P', 'K', 3, 4}) ? readZip(path, *bytes, options) : readTextList(path, *bytes, options);
}

Result<std::vector<ListEntry>> mergeEntries(std::vector<ListEntry> entries)
{
    constexpr std::size_t MostWithOneId = 64;
    std::vector<ListEntry> merged;
    std::map<MeterId, std::vector<std::size_t>> byId;
    for (ListEntry& entry : entries) {
        std::vector<std::size_t>& namesakes = byId[partialNameOf(entry.meter).id];
        const auto same = std::ranges::find_if(namesakes, [&](std::size_t index) {
            return covers(merged[index].meter, entry.meter) || covers(entry.meter, merged[index].meter);
        });
        if (same != namesakes.end()) {
            if (const auto absorbed = absorb(merged[*same], entry); !absorbed)
                return failure(absorbed);
        } else if (namesakes.size() == MostWithOneId) {
            return failure("{}: more than {} meters have the id {}", entry.where, MostWithOneId,
                           partialNameOf(entry.meter).id.text());
        } else {
            namesakes.push_back(merged.size());
            merged.push_back(std::move(entry));
        }
    }
    return merged;
}

} // namespace bridge::app
