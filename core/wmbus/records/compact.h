#pragma once

#include "base/bytes.h"

#include <compare>

namespace bridge::wmbus {

struct FormatSignature {
    std::uint16_t value = 0;
    auto operator<=>(const FormatSignature&) const = default;
};

/// A format is the DIF to VIFE bytes of a full frame's records.
FormatSignature signatureOf(ByteView format);
bool isValidFormat(ByteView format);

/// `frame` runs from the signature on. Gives the full records, if both CRCs agree with the format.
std::optional<Bytes> expandCompact(ByteView frame, ByteView format);

/// `frame` runs from the length byte on. Gives the format, if the signature agrees with it.
std::optional<Bytes> readFormatFrame(ByteView frame);

} // namespace bridge::wmbus
