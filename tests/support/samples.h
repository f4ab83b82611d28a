#pragma once

#include "wmbus/decoder.h"
#include "wmbus/demo/composer.h"

#include <stdexcept>

/// Meters, keys and records for tests to speak in.
namespace bridge::test {

inline Bytes hex(std::string_view text)
{
    return fromHex(text).value();
}

inline Bytes operator+(Bytes left, const Bytes& right)
{
    append(left, right);
    return left;
}

inline Address meterNumber(std::uint32_t number, Byte medium = 0x07)
{
    return {MeterId::fromNumber(number), Manufacturer::parse("TST").value(), 0x05, medium};
}

inline const Address Water = meterNumber(87654321);
inline const Address Heat = meterNumber(87654322, 0x04);
inline const Address Gas = meterNumber(11000003, 0x03);
inline const Key RightKey(asBytes("sixteen byte key"));
inline const Key OtherKey(asBytes("a different key!"));

inline Bytes litres(std::uint32_t value)
{
    Bytes record{0x04, 0x13};
    appendLittleEndian(record, value, 4);
    return record;
}

inline wmbus::Composer from(const Address& meter, std::uint32_t counter = 1, const Key& key = RightKey)
{
    return {meter, key, counter};
}

inline wmbus::DecodeContext with(const Key& key, std::optional<Date> date = {})
{
    wmbus::DecodeContext context = wmbus::DecodeContext::withKey(key);
    context.date = date;
    return context;
}

inline Bytes onWire(const Address& address)
{
    Bytes bytes;
    address.appendWired(bytes);
    return bytes;
}

} // namespace bridge::test
