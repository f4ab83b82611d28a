#include "app/lists/cells.h"
#include "app/lists/formats.h"
#include "app/system/text_file.h"
#include "base/files.h"
#include "base/text.h"

namespace bridge::app {
namespace {

struct Assignment {
    std::size_t line = 0;
    std::string value;
};

std::multimap<std::string, Assignment> assignmentsIn(std::string_view text)
{
    std::multimap<std::string, Assignment> found;
    std::size_t number = 0;
    for (const std::string_view line : split(text, '\n')) {
        ++number;
        if (const auto equals = line.find('='); equals != std::string_view::npos)
            if (const std::string name = lowered(trimmed(line.substr(0, equals)));
                name == "id" || name == "key" || name == "name")
                found.emplace(name, Assignment{number, tidyCell(line.substr(equals + 1))});
    }
    return found;
}

std::string bareValue(const std::string& value)
{
    std::string bare(trimmed(value.substr(0, value.find('#'))));
    std::erase(bare, '"');
    return bare;
}

/// 12345678, or 12345678.M=KAM.V=1b.T=16.
Result<meterdb::MeterHandle> parseQualifiedId(std::string_view text)
{
    std::map<char, std::string_view> parts;
    const auto pieces = split(trimmed(text), '.');
    for (const std::string_view piece : pieces)
        if (piece.size() > 2 && piece[1] == '=')
            parts[piece[0]] = piece.substr(2);
    std::string name(pieces[0]);
    if (parts.contains('M'))
        name += fmt::format(".{}", parts['M']);
    if (parts.contains('M') && parts.contains('V') && parts.contains('T'))
        name += fmt::format(".{}.{}", parts['V'], parts['T']);
    return meterdb::parseMeterName(name);
}

} // namespace

bool isWmbusmetersFile(std::string_view text)
{
    constexpr std::size_t LargestMeterFile = 65536;
    if (text.size() > LargestMeterFile)
        return false;
    const auto found = assignmentsIn(text);
    return found.contains("id") && found.find("id")->second.value != "key";
}

Result<SuppliedList> readWmbusmetersFile(const std::string& name, std::string_view text)
{
    const auto found = assignmentsIn(text);
    const auto where = [&](const Assignment& assignment) { return fmt::format("{}, line {}", name, assignment.line); };
    for (const char* single : {"id", "key"})
        if (found.count(single) > 1)
            return failure("{}: a second {}; a meter file holds one meter",
                           where(std::next(found.lower_bound(single))->second), single);

    meterdb::MeterEdit edit;
    if (const auto label = found.find("name"); label != found.end())
        edit.name = label->second.value;
    if (const auto line = found.find("key"); line != found.end() && !isBlankCell(bareValue(line->second.value))) {
        const auto key = parseKeyCell(bareValue(line->second.value));
        if (!key)
            return failure("{}: {}", where(line->second), key.error());
        edit.key = *key;
    }
    SuppliedList list{{name + ", line"}};
    const Assignment& line = found.find("id")->second;
    const std::string ids = bareValue(line.value);
    for (const std::string_view id : split(ids, ',')) {
        if (id.find_first_of("*!") != std::string_view::npos || lowered(id) == "anyid") {
            list.notes.push_back(
                fmt::format("{}: left out {}, which is a pattern and no meter", where(line), excerpt(id)));
            continue;
        }
        const auto meter = parseQualifiedId(id);
        if (!meter)
            return failure("{}: {}", where(line), meter.error());
        list.entries.push_back({{0, static_cast<std::uint32_t>(line.line)}, *meter, {}, edit});
    }
    return list;
}

Result<SuppliedList> readWmbusmetersFolder(const std::string& path)
{
    namespace fs = std::filesystem;
    std::error_code error;
    const fs::path folder =
        fs::is_directory(fs::path(path) / "wmbusmeters.d", error) ? fs::path(path) / "wmbusmeters.d" : fs::path(path);
    const std::set<fs::path> files(fs::directory_iterator(folder, error), {});
    if (error)
        return failure("cannot read {}: {}", folder.string(), error.message());

    SuppliedList all;
    for (const fs::path& file : files) {
        if (!fs::is_regular_file(file, error) || file.filename().string().starts_with('.') ||
            file.string().ends_with('~'))
            continue;
        const auto bytes = readFile(file, LargestListFile);
        if (!bytes)
            return failure(bytes);
        const std::string text = decodeTextFile(*bytes).value_or("");
        auto list = isWmbusmetersFile(text)
                        ? readWmbusmetersFile(file, text)
                        : SuppliedList{{}, {}, {file.string() + ": left out, as it has no line id="}};
        if (!list)
            return list;
        all.append(std::move(*list));
    }
    if (all.entries.empty())
        return failure("{}: this folder holds no meter files of wmbusmeters; name a list's file instead", path);
    return all;
}

} // namespace bridge::app
