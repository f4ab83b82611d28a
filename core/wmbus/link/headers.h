#pragma once

#include "base/address.h"

namespace bridge::wmbus {

struct ExtendedLink {
    static constexpr Byte HopCount = 0x10;
    static constexpr Byte RepeatedAccess = 0x02;

    Byte ci = 0;
    Byte communicationControl = 0;
    Byte accessNumber = 0;
    /// With a session number comes a payload CRC.
    std::optional<std::uint32_t> sessionNumber;

    unsigned encryption() const { return sessionNumber.value_or(0) >> 29; }
};

/// The authentication and fragmentation layer.
struct Afl {
    bool isFragment = false;
    std::optional<Byte> messageControl;
    std::optional<std::uint32_t> messageCounter;
    std::optional<std::uint16_t> messageLength;
    Bytes mac;
};

enum class Content { Records, Compact, Format, Alarm, ApplicationError, MakerSpecific, Unknown };

struct TransportHeader {
    Byte accessNumber = 0;
    Byte status = 0;
    std::uint16_t configuration = 0;

    unsigned securityMode() const { return configuration >> 8 & 0x1F; }
};

/// The layers of a telegram, outermost first, as far as they could be read.
struct Headers {
    Byte control = 0;
    Address link;
    std::optional<Address> relayOrigin;
    std::optional<ExtendedLink> extendedLink;
    std::optional<Afl> afl;
    std::optional<Byte> ci;
    Content content = Content::Unknown;
    std::optional<Address> longHeaderAddress;
    std::optional<TransportHeader> transport;

    /// These two are what a maker's format says of the layers, and are set by `identify`.
    std::optional<Address> trueAddress;
    enum class Layout { Standard, MakersOwn, MakersRelay } layout = Layout::Standard;

    Address sender() const { return relayOrigin.value_or(link); }
    Address meterInLayers() const { return longHeaderAddress.value_or(sender()); }
    Address meter() const { return trueAddress.value_or(meterInLayers()); }
    /// The radio that sent for the meter, if it has another address.
    std::optional<Address> adapter() const;

    bool carriesMeterData() const;
    bool requestsInstallation() const { return control == 0x46; }
    bool isLinkEncrypted() const { return extendedLink && extendedLink->encryption() != 0; }
    bool wasRepeated() const;
    std::optional<Byte> accessNumber() const;
    Byte status() const { return transport ? transport->status : 0; }
    /// The transport layer's security mode, or 1 for the extended link layer's cipher.
    Byte encryptionMethod() const;
};

/// Link header, relay header, and the extended link layer up to its payload CRC.
Headers readLinkLayers(Cursor& in);
/// AFL and transport header. Returns all from the transport CI on, which is what a MAC covers.
ByteView readUpperLayers(Cursor& in, Headers& headers);

/// Every layer that can be read without a key.
Headers readHeaders(ByteView telegram);

} // namespace bridge::wmbus
