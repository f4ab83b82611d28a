#include "meterdb/ledger/first_history.h"

#include "base/cursor.h"
#include "wmbus/security/primitives.h"
#include <fstream>

namespace bridge::meterdb {
namespace {

constexpr std::size_t FirstPageSize = 4096;

/// As SQLite's file format has it, by the column's serial type.
std::int64_t readStoredInteger(Cursor& in, Byte type)
{
    constexpr std::array<std::size_t, 7> Sizes{0, 1, 2, 3, 4, 6, 8};
    if (type == 0 || type >= Sizes.size())
        return type == 9 ? 1 : 0;
    const std::size_t unusedBits = 64 - 8 * Sizes[type];
    return static_cast<std::int64_t>(bigEndian(in.take(Sizes[type])) << unusedBits) >> unusedBits;
}

/// The checksum, which covers day and meter too; the time; the quantity; and the total as text.
std::optional<Entry> unpackFirstTotal(std::int64_t day, const Address& meter, ByteView packed)
{
    Cursor in(packed);
    const std::uint32_t checksum = in.u32();
    Bytes checked = toBytes(in.rest());
    appendLittleEndian(checked, day, 8);
    meter.appendWired(checked);
    const CalendarTime time{std::chrono::seconds(littleEndian(in.take(5)))};
    const auto quantity = static_cast<wmbus::MainQuantity>(in.u8());
    const auto total =
        checksum == wmbus::crypto::crc32c(checked) ? wmbus::Decimal::parse(asText(in.rest())) : std::nullopt;
    const bool isSound =
        total && quantity < wmbus::MainQuantity::Count && rowOf(quantity).isTotal && day > 0 && day < 65'000;
    return isSound ? std::optional(Entry{Day(Days(day)), Source::Heard, quantity, {}, *total, time}) : std::nullopt;
}

void readFirstPage(ByteView page, std::map<Address, Entries>& into)
{
    constexpr Byte InnerPage = 2;
    Cursor header(page);
    // An inner page has rows too, each after the number of a child.
    const std::size_t childSize = header.take(3).size() == 3 && page[0] == InnerPage ? 4 : 0;
    const std::uint64_t cellCount = bigEndian(header.take(2));
    header.take(3 + childSize);
    for (std::uint64_t index = 0; index < cellCount && header.ok(); ++index) {
        Cursor cell(page);
        // The rows are so short that the two sizes in front, and each type, take one byte.
        cell.take(bigEndian(header.take(2)) + childSize + 2);
        const std::array types{cell.u8(), cell.u8(), cell.u8()};
        const std::int64_t day = readStoredInteger(cell, types[0]);
        const Address meter = Address::unpack(readStoredInteger(cell, types[1]));
        if (const auto entry = unpackFirstTotal(day, meter, cell.take((std::max<std::size_t>(types[2], 12) - 12) / 2)))
            merge(into[meter], *entry);
    }
}

} // namespace

void takeOverFirstHistory(const std::filesystem::path& file, LedgerTable& ledger, const std::atomic<bool>& isStopping)
{
    namespace fs = std::filesystem;
    constexpr std::size_t BytesInStep = 1024 * FirstPageSize;
    const fs::path journal = file.string() + "-journal";
    try {
        if (fs::exists(journal)) // SQLite undoes the write that was broken off
            Database(file.string(), Database::Use::Write).queryNumber("PRAGMA schema_version");
    } catch (const StoreError& error) {
        if (error.kind() != StoreError::Kind::Damaged)
            throw;
    }
    fs::remove(journal);
    for (std::uintmax_t size = fs::file_size(file); size > 0;) {
        if (isStopping)
            return;
        size = (size - 1) / BytesInStep * BytesInStep;
        std::ifstream input(file, std::ios::binary);
        input.seekg(static_cast<std::streamoff>(size));
        std::map<Address, Entries> found;
        for (std::string page(FirstPageSize, '\0'); input.read(page.data(), std::ssize(page)) || input.gcount() > 0;)
            readFirstPage(asBytes(page).first(static_cast<std::size_t>(input.gcount())), found);
        if (!input.eof())
            throw fs::filesystem_error("read", file, std::make_error_code(std::errc::io_error));
        ledger.change([&] {
            for (const auto& [meter, entries] : found)
                ledger.add(meter, entries);
        });
        fs::resize_file(file, size);
    }
    fs::remove(file);
}

} // namespace bridge::meterdb
