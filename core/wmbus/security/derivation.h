#pragma once

#include "base/key.h"
#include "wmbus/link/headers.h"

/// The IVs, nonces and keys that sender and receiver both work out from a telegram's headers.
namespace bridge::wmbus {

enum class KeyUse : Byte { Cipher = 0, Mac = 1 };

Key deriveKey(const Key& master, KeyUse use, std::uint32_t counter, MeterId id);
Bytes mode5Iv(const Address& meter, Byte accessNumber);
Bytes mode10Nonce(const Address& meter, std::uint32_t counter);
Bytes linkCounterBlock(const Address& sender, const ExtendedLink& header);
/// All 16 bytes; a telegram carries only their start. The AFL must hold a counter.
Bytes aflMac(const Key& master, const Afl& afl, MeterId id, ByteView message);

} // namespace bridge::wmbus
