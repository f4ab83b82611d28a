#pragma once

#include "support/samples.h"
#include "wired_slave/frame.h"

namespace bridge::test {

inline Bytes sndNke(Byte address)
{
    return wired::Frame{0x40, address}.encode();
}
inline Bytes reqUd2(Byte address, bool frameCountBit = true)
{
    return wired::Frame{frameCountBit ? Byte{0x7B} : Byte{0x5B}, address}.encode();
}
inline Bytes sndUd(Byte address, Byte ci, const Bytes& data = {})
{
    return wired::Frame{0x53, address, ci, data}.encode();
}
inline Bytes selecting(const Bytes& mask)
{
    return sndUd(253, 0x52, mask);
}
inline Bytes selecting(const Address& address)
{
    return selecting(onWire(address));
}

/// What stands between an RSP_UD's header and its checksum.
inline Bytes recordsIn(const Bytes& answer)
{
    return answer.size() > 21 ? Bytes(answer.begin() + 19, answer.end() - 2) : Bytes();
}

/// A setting's record with a plain-text VIF.
inline Bytes named(std::string name, std::string_view value)
{
    const Bytes bytes = hex(value);
    return Bytes{static_cast<Byte>(bytes.size()), 0x7C, 0x03} + Bytes(name.rbegin(), name.rend()) + bytes;
}

inline Bytes meterRecord(const Address& address, const Key& key = Key::blank(), Byte primary = 0xFF, Byte lock = 0xFF)
{
    return hex("0D7C08") + onWire(address) + hex("22") + toBytes(key.bytes()) + Bytes{0x02, primary, lock} +
           hex("00 0000 00 00 00 FF") + Bytes(8, 0xFF);
}

inline const Bytes Silence;
inline const Bytes Acknowledged{0xE5};
inline const Bytes Collision{0x00};

} // namespace bridge::test
