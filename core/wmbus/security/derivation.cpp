#include "wmbus/security/derivation.h"

#include "wmbus/security/primitives.h"

namespace bridge::wmbus {
namespace {

Bytes startedWith(const Address& address)
{
    Bytes block;
    block.reserve(crypto::AesBlock);
    address.appendLink(block);
    return block;
}

} // namespace

Key deriveKey(const Key& master, KeyUse use, std::uint32_t counter, MeterId id)
{
    Bytes input{static_cast<Byte>(use)};
    appendLittleEndian(input, counter, 4);
    appendLittleEndian(input, id.digits, 4);
    input.resize(crypto::AesBlock, 0x07);
    return Key(crypto::aesCmac(master, input));
}

Bytes mode5Iv(const Address& meter, Byte accessNumber)
{
    Bytes iv = startedWith(meter);
    iv.resize(crypto::AesBlock, accessNumber);
    return iv;
}

Bytes mode10Nonce(const Address& meter, std::uint32_t counter)
{
    Bytes nonce = startedWith(meter);
    nonce.push_back(0);
    for (const int shift : {24, 16, 8, 0})
        nonce.push_back(static_cast<Byte>(counter >> shift));
    return nonce;
}

Bytes linkCounterBlock(const Address& sender, const ExtendedLink& header)
{
    Bytes block = startedWith(sender);
    // A repeater sets these two bits in flight, so the meter encrypted without them.
    block.push_back(header.communicationControl & ~(ExtendedLink::HopCount | ExtendedLink::RepeatedAccess));
    appendLittleEndian(block, header.sessionNumber.value_or(0), 4);
    block.resize(crypto::AesBlock, 0);
    return block;
}

Bytes aflMac(const Key& master, const Afl& afl, MeterId id, ByteView message)
{
    const std::uint32_t counter = afl.messageCounter.value_or(0);
    Bytes covered{afl.messageControl.value_or(0)};
    appendLittleEndian(covered, counter, 4);
    if (afl.messageLength)
        appendLittleEndian(covered, *afl.messageLength, 2);
    append(covered, message);
    return crypto::aesCmac(deriveKey(master, KeyUse::Mac, counter, id), covered);
}

} // namespace bridge::wmbus
