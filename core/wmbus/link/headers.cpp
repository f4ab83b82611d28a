#include "wmbus/link/headers.h"

#include <algorithm>
#include <array>

namespace bridge::wmbus {
namespace {

constexpr Byte RelayCi = 0x81;
constexpr Byte AflCi = 0x90;

enum class HeaderKind { None, Short, Long };

struct TransportKind {
    Byte ci;
    HeaderKind header;
    Content content;
};

constexpr auto TransportKinds = std::to_array<TransportKind>({
    {0x7A, HeaderKind::Short, Content::Records},
    {0x72, HeaderKind::Long, Content::Records},
    {0x78, HeaderKind::None, Content::Records},
    {0x7B, HeaderKind::Short, Content::Compact},
    {0x73, HeaderKind::Long, Content::Compact},
    {0x79, HeaderKind::None, Content::Compact},
    {0x6A, HeaderKind::Short, Content::Format},
    {0x6B, HeaderKind::Long, Content::Format},
    {0x69, HeaderKind::None, Content::Format},
    {0x74, HeaderKind::Short, Content::Alarm},
    {0x75, HeaderKind::Long, Content::Alarm},
    {0x71, HeaderKind::None, Content::Alarm},
    {0x6E, HeaderKind::Short, Content::ApplicationError},
    {0x6F, HeaderKind::Long, Content::ApplicationError},
    {0x70, HeaderKind::None, Content::ApplicationError},
    // We cannot read these, but their header names the meter whose container they belong in.
    {0x7D, HeaderKind::Short, Content::Unknown},
    {0x7C, HeaderKind::Long, Content::Unknown},
    {0x7F, HeaderKind::Short, Content::Unknown},
    {0x7E, HeaderKind::Long, Content::Unknown},
    {0x8A, HeaderKind::Short, Content::Unknown},
    {0x8B, HeaderKind::Long, Content::Unknown},
});

ExtendedLink readExtendedLink(Cursor& in)
{
    ExtendedLink layer{.ci = in.u8(), .communicationControl = in.u8(), .accessNumber = in.u8()};
    if ((layer.ci & 2) != 0)
        Address::readLink(in); // the destination, which a listener ignores
    if ((layer.ci & 1) != 0)
        layer.sessionNumber = in.u32();
    return layer;
}

std::size_t macSize(Byte messageControl)
{
    switch (messageControl & 0x0F) {
    case 3: return 2;
    case 4: return 4;
    case 5: return 8;
    case 6: return 12;
    case 7: return 16;
    default: return 0;
    }
}

std::optional<Afl> readAfl(Cursor& outer)
{
    Cursor in(outer.take(outer.u8()));
    const std::uint16_t control = in.u16();
    // The last fragment has no "more" bit, but it has a number above 1.
    Afl afl{.isFragment = (control & 0x4000) != 0 || (control & 0xFF) > 1};
    if ((control & 0x2000) != 0)
        afl.messageControl = in.u8();
    if ((control & 0x0200) != 0)
        in.u16(); // key information: we hold one key for a meter
    if ((control & 0x0800) != 0)
        afl.messageCounter = in.u32();
    if ((control & 0x0400) != 0)
        afl.mac = toBytes(in.take(macSize(afl.messageControl.value_or(0))));
    if ((control & 0x1000) != 0)
        afl.messageLength = in.u16();
    return in.ok() ? std::optional(afl) : std::nullopt;
}

void readTransport(Cursor& in, Headers& headers)
{
    const Byte ci = in.u8();
    headers.ci = ci;
    const auto* kind = std::ranges::find(TransportKinds, ci, &TransportKind::ci);
    if (kind == TransportKinds.end()) {
        if (ci >= 0xA0 && ci <= 0xB7)
            headers.content = Content::MakerSpecific;
        return;
    }
    headers.content = kind->content;
    if (kind->header == HeaderKind::Long)
        if (const Address address = Address::readWired(in); in.ok())
            headers.longHeaderAddress = address;
    if (kind->header != HeaderKind::None)
        if (const TransportHeader header{in.u8(), in.u8(), in.u16()}; in.ok())
            headers.transport = header;
}

} // namespace

std::optional<Address> Headers::adapter() const
{
    // A maker's own layout only spells the meter's address in another way.
    const Address named = layout == Layout::Standard ? meter() : meterInLayers();
    return link != named ? std::optional(link) : std::nullopt;
}

bool Headers::carriesMeterData() const
{
    const bool response = (control & 0xCF) == 0x08;
    return control == 0x44 || requestsInstallation() || response;
}

bool Headers::wasRepeated() const
{
    if (layout == Layout::MakersRelay)
        return true;
    if (extendedLink && (extendedLink->communicationControl & ExtendedLink::HopCount) != 0)
        return true;
    return transport && (transport->securityMode() == 0 || transport->securityMode() == 5) &&
           (transport->configuration & 1) != 0;
}

std::optional<Byte> Headers::accessNumber() const
{
    if (transport)
        return transport->accessNumber;
    return extendedLink ? std::optional(extendedLink->accessNumber) : std::nullopt;
}

Byte Headers::encryptionMethod() const
{
    if (transport && transport->securityMode() != 0 && layout != Layout::MakersOwn)
        return static_cast<Byte>(transport->securityMode());
    return isLinkEncrypted() ? 1 : 0;
}

Headers readLinkLayers(Cursor& in)
{
    in.u8();
    Headers headers{.control = in.u8(), .link = Address::readLink(in)};
    if (startsWith(in.rest(), {RelayCi, 0x01, 0x01})) {
        in.take(3);
        if (const Address origin = Address::readLink(in); in.ok())
            headers.relayOrigin = origin;
    }
    if (in.peek() >= 0x8C && in.peek() <= 0x8F)
        if (const ExtendedLink layer = readExtendedLink(in); in.ok())
            headers.extendedLink = layer;
    return headers;
}

ByteView readUpperLayers(Cursor& in, Headers& headers)
{
    if (in.skip(AflCi)) {
        headers.afl = readAfl(in);
        if (!headers.afl) {
            in.take(in.rest().size() + 1); // nothing behind a broken layer can be trusted
            return {};
        }
        if (headers.afl->isFragment && !headers.afl->messageControl)
            return {}; // only the first fragment starts with a transport header
    }
    const ByteView message = in.rest();
    if (!in.atEnd())
        readTransport(in, headers);
    return message;
}

Headers readHeaders(ByteView telegram)
{
    Cursor in(telegram);
    Headers headers = readLinkLayers(in);
    if (headers.isLinkEncrypted())
        return headers;
    if (headers.extendedLink && headers.extendedLink->sessionNumber)
        in.u16();
    readUpperLayers(in, headers);
    return headers;
}

} // namespace bridge::wmbus
