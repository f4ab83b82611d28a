#pragma once

#include "base/cursor.h"
#include "base/result.h"

#include <compare>

namespace bridge {

/// Eight digits, packed as on the wire: id 12345678 is 0x12345678. Some meters use hex digits too.
struct MeterId {
    std::uint32_t digits = 0;

    static Result<MeterId> parse(std::string_view text);
    static MeterId fromNumber(std::uint32_t decimal);
    std::string text() const;
    bool isDecimal() const;
    auto operator<=>(const MeterId&) const = default;
};

struct Manufacturer {
    std::uint16_t code = 0;

    /// Three letters, or the four hex digits of a code that has no such spelling.
    static Result<Manufacturer> parse(std::string_view text);
    std::string letters() const;
    /// What `parse` reads back to the same code.
    std::string text() const;
    /// Bit 15 marks an address that is not unique worldwide; it is not part of the name.
    bool isLocal() const { return (code & 0x8000) != 0; }
    bool sameMaker(Manufacturer other) const { return ((code ^ other.code) & 0x7FFF) == 0; }
    auto operator<=>(const Manufacturer&) const = default;
};

/// A meter's identity, which is also its secondary address on the wire.
struct Address {
    MeterId id;
    Manufacturer manufacturer;
    Byte version = 0;
    Byte medium = 0;

    /// ID.MANUFACTURER.VERSION.MEDIUM, as in 12345678.ABC.01.07.
    static Result<Address> parse(std::string_view text);
    std::string text() const;

    /// The wire and long headers put the id first; the radio's link layer puts the manufacturer first.
    static Address readWired(Cursor& in);
    static Address readLink(Cursor& in);
    void appendWired(Bytes& to) const;
    void appendLink(Bytes& to) const;

    /// Sixteen nibbles in reading order, the id highest.
    std::uint64_t packed() const
    {
        return std::uint64_t{id.digits} << 32 | std::uint64_t{manufacturer.code} << 16 | std::uint64_t{version} << 8 |
               medium;
    }
    static Address unpack(std::uint64_t packed);
    bool operator==(const Address&) const = default;
    std::strong_ordering operator<=>(const Address& other) const { return packed() <=> other.packed(); }
};

/// An address with wildcards: it matches where the `known` bits of the packed form agree.
struct AddressPattern {
    std::uint64_t value = 0;
    std::uint64_t known = 0;

    static AddressPattern of(MeterId id) { return {std::uint64_t{id.digits} << 32, 0xFFFFFFFF00000000}; }
    static AddressPattern of(const Address& address) { return {address.packed(), ~std::uint64_t{0}}; }
    bool matches(const Address& address) const { return ((address.packed() ^ value) & known) == 0; }
};

struct PrimaryAddress {
    static constexpr Byte Highest = 250;
    Byte value = 0;

    static Result<PrimaryAddress> parse(std::string_view text);
    auto operator<=>(const PrimaryAddress&) const = default;
};

/// Two hex digits, as a version or a medium is written.
Result<Byte> parseHexByte(std::string_view text);

} // namespace bridge
