// To add a cipher, add a function that cuts the message, one that opens it, and a row. Test it with a telegram that
// another library made.
#include "wmbus/security/transport_ciphers.h"

#include "wmbus/records/dates.h"
#include "wmbus/records/records.h"
#include "wmbus/security/derivation.h"
#include "wmbus/security/primitives.h"

#include <algorithm>

namespace bridge::wmbus {
namespace {

using crypto::AesBlock;
using crypto::DesBlock;

constexpr std::array<Byte, AesBlock> ZeroIv{};

std::optional<Bytes> ifChecked(Bytes plain)
{
    return startsWithCheckBytes(plain) ? std::optional(std::move(plain)) : std::nullopt;
}

using Fault = std::optional<Verdict>;

Fault cutAfter(std::size_t size, Cursor& in, SealedMessage& sealed)
{
    sealed.header = in.since(sealed.message);
    sealed.ciphertext = in.take(size);
    sealed.tail = in.rest();
    return in.ok() ? Fault() : Verdict::Damaged;
}

Fault cutAesBlocks(Cursor& in, SealedMessage& sealed)
{
    return cutAfter(sealed.headers.transport->configuration & 0xF0U, in, sealed);
}

/// Meters from before the standard gave these two bytes a meaning put anything there.
Fault cutDesBlocks(Cursor& in, SealedMessage& sealed)
{
    const std::size_t size = sealed.headers.transport->configuration & 0xFFU;
    return size % DesBlock != 0 || cutAfter(size, in, sealed) ? Verdict::ImpossibleCipherLength : Fault();
}

Fault cutMode3(Cursor& in, SealedMessage& sealed)
{
    // A guessed date would garble two bytes that the check bytes do not cover.
    sealed.lack = sealed.date ? Fault() : Verdict::NoDate;
    return cutDesBlocks(in, sealed);
}

Fault cutMode7(Cursor& in, SealedMessage& sealed)
{
    in.u8();
    if (const auto& afl = sealed.headers.afl; afl && afl->messageCounter) {
        sealed.counter = afl->messageCounter;
        sealed.macSize = afl->mac.size();
    }
    sealed.lack = sealed.macSize > 0 ? Fault() : Verdict::NoCounter;
    return cutAesBlocks(in, sealed);
}

Fault cutMode10(Cursor& in, SealedMessage& sealed)
{
    constexpr std::size_t Everything = 0xFF;
    const std::uint16_t configuration = sealed.headers.transport->configuration;
    const std::size_t tagSize = 4 * (1 + std::size_t{in.u16() >> 8 & 3U});
    sealed.header = in.since(sealed.message);
    if ((configuration & 0x2000) != 0)
        sealed.counter = in.u32();
    else if (sealed.headers.afl)
        sealed.counter = sealed.headers.afl->messageCounter;
    if (in.rest().size() < tagSize)
        return Verdict::Damaged;
    Cursor data(in.take(in.rest().size() - tagSize));
    const std::size_t encrypted = configuration & 0xFF;
    sealed.ciphertext = data.take(encrypted == Everything ? data.rest().size() : encrypted);
    sealed.tail = data.rest();
    sealed.tag = in.rest();
    sealed.macSize = tagSize;
    sealed.opensTailToo = true;
    sealed.lack = sealed.counter ? Fault() : Verdict::NoCounter;
    return in.ok() && data.ok() ? Fault() : Verdict::Damaged;
}

Fault cutMode15(Cursor& in, SealedMessage& sealed)
{
    constexpr std::size_t CounterRecordSize = 7;
    const Fault fault = cutAesBlocks(in, sealed);
    if (sealed.tail.size() >= CounterRecordSize)
        for (const ByteView record : {sealed.tail.first(CounterRecordSize), sealed.tail.last(CounterRecordSize)})
            if (!sealed.counter && startsWith(record, {0x04, 0xFD, 0x08}))
                sealed.counter = static_cast<std::uint32_t>(littleEndian(record.last(4)));
    sealed.lack = sealed.counter ? Fault() : Verdict::NoCounter;
    return fault;
}

std::optional<Bytes> openDes(const Key& key, ByteView iv, ByteView ciphertext)
{
    if (auto plain = ifChecked(crypto::desCbcDecrypt(key.bytes().first(DesBlock), iv, ciphertext)))
        return plain;
    // A key that was typed as 16 digits lies in the last eight bytes.
    return key.isShort() ? ifChecked(crypto::desCbcDecrypt(key.bytes().last(DesBlock), iv, ciphertext)) : std::nullopt;
}

std::optional<Bytes> openMode2(const Key& key, const SealedMessage& sealed)
{
    return openDes(key, ZeroIv, sealed.ciphertext);
}

std::optional<Bytes> openMode3(const Key& key, const SealedMessage& sealed)
{
    Bytes iv;
    sealed.headers.meter().appendWired(iv);
    iv.resize(6);
    appendLittleEndian(iv, encodeDate(*sealed.date), 2);
    return openDes(key, iv, sealed.ciphertext);
}

std::optional<Bytes> openMode4(const Key& key, const SealedMessage& sealed)
{
    return ifChecked(crypto::aesCbcDecrypt(key, ZeroIv, sealed.ciphertext));
}

bool parsesToItsEnd(ByteView payload)
{
    Cursor in(payload);
    while (!in.atEnd() && in.peek() != ManufacturerData) {
        if (in.skip(IdleFiller))
            continue;
        const auto header = readRecordHeader(in);
        if (!header || !readRecordValue(in, header->front()))
            return false;
    }
    return true;
}

/// Sanxing's S34U28 seems to put another maker's code into its IV, which changes the check bytes and nothing else.
bool hasSanxingsCheckBytes(const Headers& headers, ByteView plain)
{
    const Address meter = headers.meter();
    return meter.manufacturer.code == 0xAE0C && meter.version == 0x01 && meter.medium == 0x02 &&
           startsWith(plain, {0x60, 0x9B}) && parsesToItsEnd(plain.subspan(2));
}

std::optional<Bytes> openMode5(const Key& key, const SealedMessage& sealed)
{
    const Bytes iv = mode5Iv(sealed.headers.meter(), sealed.headers.transport->accessNumber);
    Bytes plain = crypto::aesCbcDecrypt(key, iv, sealed.ciphertext);
    if (hasSanxingsCheckBytes(sealed.headers, plain))
        plain[0] = plain[1] = IdleFiller;
    return ifChecked(std::move(plain));
}

std::optional<Bytes> openMode7(const Key& key, const SealedMessage& sealed)
{
    const auto& afl = sealed.headers.afl;
    const MeterId id = sealed.headers.meter().id;
    const Bytes mac = aflMac(key, *afl, id, sealed.message);
    if (!equal(ByteView(mac).first(afl->mac.size()), afl->mac))
        return std::nullopt;
    Bytes plain = crypto::aesCbcDecrypt(deriveKey(key, KeyUse::Cipher, *sealed.counter, id), ZeroIv, sealed.ciphertext);
    return sealed.macSize >= ShortestSoundMac ? plain : ifChecked(plain);
}

std::optional<Bytes> openMode10(const Key& key, const SealedMessage& sealed)
{
    const Address meter = sealed.headers.meter();
    const Bytes nonce = mode10Nonce(meter, *sealed.counter);
    const Key derived = deriveKey(key, KeyUse::Cipher, *sealed.counter, meter.id);
    const auto openWith = [&](ByteView associated) {
        return crypto::aesCcmOpen(derived, {nonce, associated, sealed.tag.size()}, sealed.ciphertext, sealed.tag);
    };
    // Plain records behind the ciphertext are served only if the tag covers them: else anyone could have put them
    // there.
    Bytes withTail = toBytes(sealed.header);
    append(withTail, sealed.tail);
    auto plain = openWith(withTail);
    if (plain)
        append(*plain, sealed.tail);
    return plain || sealed.tail.empty() ? plain : openWith(sealed.header);
}

std::optional<Bytes> openMode15(const Key& key, const SealedMessage& sealed)
{
    Bytes iv;
    sealed.headers.meter().appendLink(iv);
    appendLittleEndian(iv, *sealed.counter, 4);
    appendLittleEndian(iv, *sealed.counter, 4);
    return ifChecked(crypto::aesCbcDecrypt(key, iv, sealed.ciphertext));
}

constexpr auto Ciphers = std::to_array<TransportCipher>({
    {2, "DES-CBC, zero IV", false, cutDesBlocks, openMode2},
    {3, "DES-CBC", false, cutMode3, openMode3},
    {4, "AES-CBC, zero IV", true, cutAesBlocks, openMode4},
    {5, "AES-CBC", true, cutAesBlocks, openMode5},
    {7, "AES-CBC with a MAC", true, cutMode7, openMode7},
    {10, "AES-CCM", true, cutMode10, openMode10},
    {15, "AES-CBC with a frame counter", true, cutMode15, openMode15},
});

} // namespace

const TransportCipher* findCipher(unsigned mode)
{
    const auto* found = std::ranges::find(Ciphers, mode, &TransportCipher::mode);
    return found != Ciphers.end() ? found : nullptr;
}

bool startsWithCheckBytes(ByteView plain)
{
    return startsWith(plain, {0x2F, 0x2F});
}

} // namespace bridge::wmbus
