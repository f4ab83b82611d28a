#include "wmbus/security/primitives.h"

#include <cryptopp/aes.h>
#include <cryptopp/ccm.h>
#include <cryptopp/cmac.h>
#include <cryptopp/crc.h>
#include <cryptopp/des.h>
#include <cryptopp/modes.h>
#include <cryptopp/scrypt.h>
#include <cryptopp/sha.h>

namespace bridge::wmbus::crypto {
namespace {

template <typename Mode>
Bytes transform(ByteView key, ByteView iv, ByteView data)
{
    Bytes result(data.size());
    Mode mode(key.data(), key.size(), iv.data());
    if (!data.empty())
        mode.ProcessData(result.data(), data.data(), data.size());
    return result;
}

} // namespace

Bytes aesCbcDecrypt(const Key& key, ByteView iv, ByteView data)
{
    return transform<CryptoPP::CBC_Mode<CryptoPP::AES>::Decryption>(key.bytes(), iv, data);
}

Bytes aesCbcEncrypt(const Key& key, ByteView iv, ByteView data)
{
    return transform<CryptoPP::CBC_Mode<CryptoPP::AES>::Encryption>(key.bytes(), iv, data);
}

Bytes desCbcDecrypt(ByteView key, ByteView iv, ByteView data)
{
    return transform<CryptoPP::CBC_Mode<CryptoPP::DES>::Decryption>(key, iv, data);
}

Bytes aesCtr(const Key& key, ByteView counterBlock, ByteView data)
{
    return transform<CryptoPP::CTR_Mode<CryptoPP::AES>::Encryption>(key.bytes(), counterBlock, data);
}

Bytes aesCmac(const Key& key, ByteView data)
{
    Bytes mac(AesBlock);
    CryptoPP::CMAC<CryptoPP::AES>(key.bytes().data(), Key::Size).CalculateDigest(mac.data(), data.data(), data.size());
    return mac;
}

std::uint32_t crc32c(ByteView data)
{
    std::array<Byte, 4> digest{};
    CryptoPP::CRC32C().CalculateDigest(digest.data(), data.data(), data.size());
    return static_cast<std::uint32_t>(littleEndian(digest));
}

namespace {

/// Crypto++ takes the tag size as a template argument.
template <bool Sealing>
std::unique_ptr<CryptoPP::AuthenticatedSymmetricCipher> keyedCcm(const Key& key, const CcmParameters& parameters)
{
    auto cipher = std::make_unique<CryptoPP::CCM_Final<CryptoPP::AES, 16, Sealing>>();
    const CryptoPP::ConstByteArrayParameter nonce(parameters.nonce.data(), parameters.nonce.size());
    cipher->SetKey(key.bytes().data(), Key::Size,
                   CryptoPP::MakeParameters(CryptoPP::Name::DigestSize(),
                                            static_cast<int>(parameters.tagSize))(CryptoPP::Name::IV(), nonce));
    return cipher;
}

} // namespace

Bytes sha256(ByteView data)
{
    Bytes digest(CryptoPP::SHA256::DIGESTSIZE);
    CryptoPP::SHA256().CalculateDigest(digest.data(), data.data(), data.size());
    return digest;
}

Bytes scrypt(ByteView password, ByteView salt, ScryptCost cost, std::size_t size)
{
    Bytes derived(size);
    CryptoPP::Scrypt().DeriveKey(derived.data(), size, password.data(), password.size(), salt.data(), salt.size(),
                                 std::uint64_t{1} << cost.log2OfBlocks, cost.blockSize, cost.passes);
    return derived;
}

bool areSameSecret(ByteView left, ByteView right)
{
    return left.size() == right.size() && CryptoPP::VerifyBufsEqual(left.data(), right.data(), left.size());
}

std::optional<Bytes> aesCcmOpen(const Key& key, const CcmParameters& parameters, ByteView data, ByteView tag)
{
    Bytes plain(data.size());
    const bool genuine = keyedCcm<false>(key, parameters)
                             ->DecryptAndVerify(plain.data(), tag.data(), tag.size(), parameters.nonce.data(),
                                                static_cast<int>(parameters.nonce.size()), parameters.associated.data(),
                                                parameters.associated.size(), data.data(), data.size());
    return genuine ? std::optional(plain) : std::nullopt;
}

Bytes aesCcmSeal(const Key& key, const CcmParameters& parameters, ByteView data)
{
    Bytes sealed(data.size() + parameters.tagSize);
    keyedCcm<true>(key, parameters)
        ->EncryptAndAuthenticate(sealed.data(), &sealed[data.size()], parameters.tagSize, parameters.nonce.data(),
                                 static_cast<int>(parameters.nonce.size()), parameters.associated.data(),
                                 parameters.associated.size(), data.data(), data.size());
    return sealed;
}

} // namespace bridge::wmbus::crypto
