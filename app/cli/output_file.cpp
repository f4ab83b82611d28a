#include "app/cli/output_file.h"

#include "app/appliance/state_folder.h"
#include "app/cli/console.h"
#include "base/text.h"

#include <sys/stat.h>
#include <unistd.h>

namespace bridge::app {

void Holdings::add(MeterId id, std::string_view name, const std::optional<Key>& key)
{
    ++meters;
    names += name.empty() ? 0 : 1;
    if (key)
        keys.insert(id.text() + key->reveal());
}

Result<> checkOutputName(const std::string& file, bool canBeXlsx)
{
    for (const std::string_view ending : {".xlsx", ".xls", ".xlsm", ".ods"})
        if (lowered(file).ends_with(ending) && !(canBeXlsx && ending == ".xlsx"))
            return failure("{} is a workbook's name, and {}", file,
                           canBeXlsx ? "only .xlsx is written" : "this is no workbook");
    return StateFolder::ownsFile(file) ? failure("{} is one of an appliance's own files; choose another name", file)
                                       : Result<>();
}

Result<> guardOldFile(const std::string& file, const Holdings& old, const Holdings& next)
{
    const auto lostKeys = static_cast<std::size_t>(
        std::ranges::count_if(old.keys, [&](const std::string& key) { return !next.keys.contains(key); }));
    if (2 * next.meters < old.meters || 2 * next.names < old.names || 2 * lostKeys > old.keys.size())
        return failure("{} holds {}, {} and {}; the new one would hold {}, {} and {} of those keys. So it is left as "
                       "it is; choose another name, or --force overwrites it",
                       file, counted(old.meters, "meter"), counted(old.names, "name"), counted(old.keys.size(), "key"),
                       counted(next.meters, "meter"), counted(next.names, "name"), old.keys.size() - lostKeys);
    const bool losesDays = next.months + 2 < old.months;
    if (lostKeys == 0 && !losesDays)
        return {};
    const std::filesystem::path aside = unusedName(file + ".old");
    return readFile(file, LargestBackup)
        .and_then([&](const Bytes& content) { return writePrivateFile(aside, content); })
        .map([&] {
            printWarnings(
                {fmt::format("{} held {} that the appliance no longer has, so it is kept as {}", file,
                             lostKeys > 0 ? counted(lostKeys, "key") : "months of daily readings", aside.string())});
        });
}

Result<> writeSecretOutput(const std::string& file, ByteView bytes, bool holdsKeys)
{
    if (!file.empty() && file != "-")
        return writePrivateFile(file, bytes);
    if (struct stat status{}; holdsKeys && ::fstat(STDOUT_FILENO, &status) == 0 && S_ISREG(status.st_mode) &&
                              ::fchmod(STDOUT_FILENO, 0600) != 0)
        return failure("cannot make the output file private: {}", systemError());
    return writeAll(STDOUT_FILENO, bytes);
}

} // namespace bridge::app
