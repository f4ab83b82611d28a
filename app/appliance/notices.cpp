#include "app/appliance/notices.h"

#include "base/files.h"
#include "base/text.h"

#include <array>

namespace bridge::app {

std::string_view nameOf(Notice::Kind kind)
{
    constexpr std::array<std::string_view, 3> Names{"damage", "setup", "unsaved"};
    return Names.at(static_cast<std::size_t>(kind));
}

Notices::Notices(std::filesystem::path folder) : m_folder(std::move(folder))
{
    constexpr std::size_t LargestFile = 65536;
    for (const Notice::Kind kind : {Notice::Kind::Unsaved, Notice::Kind::Damage, Notice::Kind::Setup}) {
        const Bytes lines = readFile(fileOf(kind), LargestFile).value_or(Bytes());
        for (const std::string_view line : split(asText(lines), '\n'))
            if (!trimmed(line).empty())
                m_all.push_back({kind, printable(trimmed(line))});
    }
}

Result<> Notices::dismissDamage()
{
    const std::filesystem::path file = fileOf(Notice::Kind::Damage);
    if (std::error_code error; !std::filesystem::remove(file, error) && error)
        return failure("cannot remove {}: {}", file.string(), error.message());
    std::erase_if(m_all, [](const Notice& notice) { return notice.kind == Notice::Kind::Damage; });
    return {};
}

std::filesystem::path Notices::fileOf(Notice::Kind kind) const
{
    return m_folder / fmt::format("notice.{}", nameOf(kind));
}

} // namespace bridge::app
