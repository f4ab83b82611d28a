#include "wmbus/records/compact.h"

#include "wmbus/link/crc.h"
#include "wmbus/records/records.h"

namespace bridge::wmbus {

FormatSignature signatureOf(ByteView format)
{
    return {crc(format)};
}

bool isValidFormat(ByteView format)
{
    Cursor in(format);
    while (readRecordHeader(in))
        if (in.atEnd())
            return true;
    return false;
}

std::optional<Bytes> expandCompact(ByteView frame, ByteView format)
{
    Cursor values(frame);
    const FormatSignature signature{values.u16()};
    const std::uint16_t dataCrc = values.u16();
    if (!values.ok() || signature != signatureOf(format))
        return std::nullopt;
    Bytes records;
    for (Cursor headers(format); !headers.atEnd();) {
        const auto header = readRecordHeader(headers);
        const auto value = header ? readRecordValue(values, header->front()) : std::nullopt;
        if (!value)
            return std::nullopt;
        append(records, *header);
        append(records, *value);
    }
    return crc(records) == dataCrc ? std::optional(records) : std::nullopt;
}

std::optional<Bytes> readFormatFrame(ByteView frame)
{
    Cursor in(frame);
    in.u8(); // sources disagree on what this length counts, so the signature decides where the format ends
    const FormatSignature signature{in.u16()};
    const ByteView start = in.rest();
    while (readRecordHeader(in))
        if (signatureOf(in.since(start)) == signature)
            return toBytes(in.since(start));
    return std::nullopt;
}

} // namespace bridge::wmbus
