#include "app/lists/archive.h"

#include "base/text.h"

#include <zip.h>

namespace bridge::app {

Result<Archive> Archive::open(ByteView bytes)
{
    zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
    zip_t* opened = zip_open_from_source(source, ZIP_RDONLY, nullptr);
    if (opened == nullptr) {
        zip_source_free(source);
        return failure("the archive is damaged or cut short");
    }
    Archive archive;
    archive.m_zip.reset(opened, zip_discard);
    for (zip_int64_t index = 0; index < zip_get_num_entries(opened, 0); ++index) {
        const char* stored = zip_get_name(opened, index, 0);
        const std::string name = lowered(stored != nullptr ? stored : "");
        const std::string file = name.substr(name.rfind('/') + 1);
        if (!file.empty() && !file.starts_with("._") && file != ".ds_store")
            archive.m_indexes.emplace(name, index);
    }
    return archive;
}

std::vector<std::string> Archive::names() const
{
    std::vector<std::string> names;
    for (const auto& [name, index] : m_indexes)
        names.push_back(name);
    return names;
}

Result<> Archive::read(const std::string& name, const PieceHandler& handle)
{
    zip_stat_t status{};
    if (!m_indexes.contains(name) || zip_stat_index(m_zip.get(), m_indexes.at(name), 0, &status) != 0)
        return {};
    if (!m_counted.contains(name)) {
        if (status.size > m_room)
            return failure("it is too large when unpacked: the limit is {} MiB", LargestUnpackedList >> 20);
        m_room -= status.size;
        m_counted.insert(name);
    }
    const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(zip_fopen_index(m_zip.get(), status.index, 0),
                                                                  zip_fclose);
    if (!file)
        return failure("cannot unpack it: {}", zip_strerror(m_zip.get()));
    // It reads to the end, where the CRC is checked; a member that lies about its size stops sooner.
    Bytes piece(65536);
    for (std::uint64_t left = status.size;;) {
        const zip_int64_t count = zip_fread(file.get(), piece.data(), piece.size());
        if (count < 0 || static_cast<std::uint64_t>(count) > left || (count == 0 && left > 0))
            return failure("the archive is damaged");
        if (count == 0)
            return {};
        left -= count;
        if (auto handled = handle(ByteView(piece).first(static_cast<std::size_t>(count))); !handled)
            return handled;
    }
}

} // namespace bridge::app
