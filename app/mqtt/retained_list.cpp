#include "app/mqtt/retained_list.h"

#include "base/files.h"
#include "base/text.h"

#include <fcntl.h>

namespace bridge::app {
namespace {

constexpr std::string_view RetainedListName = "mqtt-retained.txt";
constexpr std::string_view AnnouncedMark = " announced";

std::string linesOf(const std::vector<RetainedMeter>& meters)
{
    std::string text;
    for (const auto& [meter, isAnnounced] : meters)
        text += fmt::format("{}{}\n", meter.text(), isAnnounced ? AnnouncedMark : "");
    return text;
}

} // namespace

std::vector<RetainedMeter> readRetainedList(const std::filesystem::path& folder, const std::string& root)
{
    constexpr std::size_t LargestList = 64U << 20;
    const Bytes bytes = readFile(folder / RetainedListName, LargestList).value_or(Bytes());
    const std::vector<std::string_view> lines = split(asText(bytes), '\n');
    std::vector<RetainedMeter> meters;
    for (const std::string_view line : std::span(lines).subspan(lines[0] == root ? 1 : lines.size()))
        if (const auto meter = Address::parse(line.substr(0, line.find(' '))))
            meters.push_back({*meter, line.ends_with(AnnouncedMark)});
    return meters;
}

Result<> writeRetainedList(const std::filesystem::path& folder, const std::string& root,
                           const std::vector<RetainedMeter>& meters)
{
    return writePrivateFile(folder / RetainedListName, asBytes(root + "\n" + linesOf(meters)));
}

Result<> addToRetainedList(const std::filesystem::path& folder, const std::vector<RetainedMeter>& meters)
{
    const Descriptor file(::open((folder / RetainedListName).c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
    return writeAll(file.number(), asBytes(linesOf(meters)));
}

} // namespace bridge::app
