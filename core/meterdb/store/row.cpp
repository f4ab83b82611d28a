#include "meterdb/store/row.h"

#include "base/cursor.h"
#include "meterdb/store/database.h"
#include "wmbus/security/primitives.h"

namespace bridge::meterdb {
namespace {

constexpr std::string_view RowMark = "wMB";
constexpr std::size_t GenerationSize = 6;
constexpr std::size_t ChecksumSize = 4;

} // namespace

Bytes sealRow(RowKey key, Generation generation, ByteView payload)
{
    Bytes sealed;
    sealed.reserve(payload.size() + 24);
    append(sealed, asBytes(RowMark));
    sealed.push_back(static_cast<Byte>(key.kind));
    appendLittleEndian(sealed, key.id, 8);
    appendLittleEndian(sealed, generation, GenerationSize);
    appendLittleEndian(sealed, payload.size(), 2);
    append(sealed, payload);
    appendLittleEndian(sealed, wmbus::crypto::crc32c(sealed), ChecksumSize);
    return sealed;
}

std::optional<Row> unsealRow(ByteView bytes)
{
    Cursor in(bytes);
    const bool isMarked = asText(in.take(RowMark.size())) == RowMark;
    Row row{.key = {static_cast<RowKind>(in.u8()), littleEndian(in.take(8))},
            .generation = littleEndian(in.take(GenerationSize)),
            .payload = in.take(in.u16())};
    const ByteView checked = in.since(bytes);
    const std::uint32_t checksum = in.u32();
    row.sealed = in.since(bytes);
    return isMarked && in.ok() && checksum == wmbus::crypto::crc32c(checked) ? std::optional(row) : std::nullopt;
}

void scanForRows(ByteView file, const std::function<void(const Row&)>& visit)
{
    const std::string_view text = asText(file);
    for (std::size_t at = text.find(RowMark); at != std::string_view::npos;) {
        const auto row = unsealRow(file.subspan(at));
        if (row)
            visit(*row);
        at = text.find(RowMark, at + (row ? row->sealed.size() : 1));
    }
}

void Head::add(const Row& row, int times)
{
    Census& census = row.key.kind < RowKind::Clock ? setup : readings;
    census.count += static_cast<std::uint64_t>(times);
    census.checksums += static_cast<std::uint64_t>(times) * littleEndian(row.sealed.last(ChecksumSize));
}

Bytes Head::sealed() const
{
    Bytes payload;
    appendLittleEndian(payload, PresentVersion, 2);
    for (const std::uint64_t number : {setup.count, setup.checksums, readings.count, readings.checksums})
        appendLittleEndian(payload, number, 8);
    return sealRow({}, generation, payload);
}

Head Head::of(const Row& row)
{
    Cursor in(row.payload);
    if (const std::uint16_t version = in.u16(); version > PresentVersion)
        throw StoreError::tooNew(version, PresentVersion);
    const auto number = [&] { return littleEndian(in.take(8)); };
    return {row.generation, {number(), number()}, {number(), number()}};
}

} // namespace bridge::meterdb
