#pragma once

#include "base/key.h"

/// The block ciphers, kept behind plain functions so that only one file compiles Crypto++.
namespace bridge::wmbus::crypto {

constexpr std::size_t AesBlock = 16;
constexpr std::size_t DesBlock = 8;

/// CBC takes whole blocks, and an IV of one block.
Bytes aesCbcDecrypt(const Key& key, ByteView iv, ByteView data);
Bytes aesCbcEncrypt(const Key& key, ByteView iv, ByteView data);
Bytes desCbcDecrypt(ByteView key, ByteView iv, ByteView data);
Bytes aesCtr(const Key& key, ByteView counterBlock, ByteView data);
Bytes aesCmac(const Key& key, ByteView data);

/// For the store's rows.
std::uint32_t crc32c(ByteView data);

/// For tokens and passwords.
Bytes sha256(ByteView data);
struct ScryptCost {
    Byte log2OfBlocks = 0;
    Byte blockSize = 0;
    Byte passes = 0;

    bool operator==(const ScryptCost&) const = default;
};
Bytes scrypt(ByteView password, ByteView salt, ScryptCost cost, std::size_t size);
/// Its time does not show where they differ.
bool areSameSecret(ByteView left, ByteView right);

struct CcmParameters {
    ByteView nonce;
    ByteView associated;
    std::size_t tagSize = 8;
};
std::optional<Bytes> aesCcmOpen(const Key& key, const CcmParameters& parameters, ByteView data, ByteView tag);
/// The ciphertext, then the tag.
Bytes aesCcmSeal(const Key& key, const CcmParameters& parameters, ByteView data);

} // namespace bridge::wmbus::crypto
