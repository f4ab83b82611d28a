#include "meterdb/ledger/page_scan.h"

#include "base/cursor.h"

#include <array>
#include <fstream>

namespace bridge::meterdb {
namespace {

/// As SQLite's file format has it, by the column's serial type.
std::int64_t readStoredInteger(Cursor& in, Byte type)
{
    constexpr std::array<std::size_t, 7> Sizes{0, 1, 2, 3, 4, 6, 8};
    if (type == 0 || type >= Sizes.size())
        return type == 9 ? 1 : 0;
    const std::size_t unusedBits = 64 - 8 * Sizes[type];
    return static_cast<std::int64_t>(bigEndian(in.take(Sizes[type])) << unusedBits) >> unusedBits;
}

} // namespace

void scanHistoryPages(const std::filesystem::path& file,
                      const std::function<void(std::int64_t, std::int64_t, ByteView)>& visit)
{
    constexpr Byte InnerPage = 2;
    std::ifstream input(file, std::ios::binary);
    std::string text(HistoryPageSize, '\0');
    while (input.read(text.data(), std::ssize(text)) || input.gcount() > 0) {
        const ByteView page = asBytes(text).first(static_cast<std::size_t>(input.gcount()));
        Cursor header(page);
        // An inner page has rows too, each after the number of a child.
        const std::size_t childSize = header.take(3).size() == 3 && page[0] == InnerPage ? 4 : 0;
        const std::uint64_t cellCount = bigEndian(header.take(2));
        header.take(3 + childSize);
        for (std::uint64_t index = 0; index < cellCount && header.ok(); ++index) {
            Cursor cell(page);
            // Our rows are so short that the two sizes in front, and each type, take one byte.
            cell.take(bigEndian(header.take(2)) + childSize + 2);
            const std::array types{cell.u8(), cell.u8(), cell.u8()};
            const std::int64_t day = readStoredInteger(cell, types[0]);
            const std::int64_t meter = readStoredInteger(cell, types[1]);
            visit(day, meter, cell.take((std::max<std::size_t>(types[2], 12) - 12) / 2));
        }
    }
    if (!input.eof())
        throw std::filesystem::filesystem_error("read", file, std::make_error_code(std::errc::io_error));
}

} // namespace bridge::meterdb
