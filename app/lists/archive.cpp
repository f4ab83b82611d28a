#include "app/lists/formats.h"
#include "base/text.h"

#include <zip.h>

namespace bridge::app {

Result<ArchiveMembers> unzip(ByteView archive, const std::function<bool(const std::string&)>& isWanted)
{
    zip_source_t* source = zip_source_buffer_create(archive.data(), archive.size(), 0, nullptr);
    const std::unique_ptr<zip_t, decltype(&zip_discard)> zip(zip_open_from_source(source, ZIP_RDONLY, nullptr),
                                                             zip_discard);
    if (!zip) {
        zip_source_free(source);
        return failure("the archive is damaged or cut short");
    }
    ArchiveMembers members;
    std::size_t room = LargestUnpackedList;
    for (zip_int64_t index = 0; index < zip_get_num_entries(zip.get(), 0); ++index) {
        zip_stat_t status{};
        if (zip_stat_index(zip.get(), index, 0, &status) != 0 || status.name == nullptr ||
            !isWanted(lowered(status.name)))
            continue;
        if (status.size > room)
            return failure("it is too large when unpacked: the limit is {} MiB", LargestUnpackedList >> 20);
        room -= status.size;
        const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(zip_fopen_index(zip.get(), index, 0), zip_fclose);
        if (!file)
            return failure("cannot unpack it: {}", zip_strerror(zip.get()));
        // One byte more than it claims: a member that lies about its size stops here, and the end checks the CRC.
        Bytes content(status.size + 1);
        if (zip_fread(file.get(), content.data(), content.size()) != static_cast<zip_int64_t>(status.size) ||
            zip_fread(file.get(), &content.back(), 1) != 0)
            return failure("the archive is damaged");
        content.pop_back();
        members[lowered(status.name)] = std::move(content);
    }
    return members;
}

} // namespace bridge::app
