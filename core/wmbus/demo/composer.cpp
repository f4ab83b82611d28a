#include "wmbus/demo/composer.h"

#include "wmbus/link/crc.h"
#include "wmbus/records/records.h"
#include "wmbus/security/derivation.h"
#include "wmbus/security/primitives.h"

namespace bridge::wmbus {
namespace {

Bytes paddedToBlocks(ByteView records)
{
    Bytes padded(2, IdleFiller);
    append(padded, records);
    padded.resize((padded.size() + crypto::AesBlock - 1) / crypto::AesBlock * crypto::AesBlock, IdleFiller);
    return padded;
}

Bytes shortHeader(const Composer& sender, std::size_t lowByte, Byte highByte)
{
    return {0x7A, static_cast<Byte>(sender.counter), sender.status, static_cast<Byte>(lowByte), highByte};
}

} // namespace

Bytes Composer::telegram(ByteView layers) const
{
    Bytes bytes{static_cast<Byte>(9 + layers.size()), control};
    meter.appendLink(bytes);
    append(bytes, layers);
    return bytes;
}

Bytes Composer::plain(ByteView records) const
{
    Bytes layers = shortHeader(*this, 0, 0);
    append(layers, records);
    return telegram(layers);
}

Bytes Composer::mode5(ByteView records) const
{
    const Bytes padded = paddedToBlocks(records);
    Bytes layers = shortHeader(*this, padded.size(), 5);
    append(layers, crypto::aesCbcEncrypt(key, mode5Iv(meter, static_cast<Byte>(counter)), padded));
    return telegram(layers);
}

Bytes Composer::mode7(ByteView records) const
{
    const Bytes padded = paddedToBlocks(records);
    Bytes message = shortHeader(*this, padded.size(), 7);
    message.push_back(0x10);
    append(message,
           crypto::aesCbcEncrypt(deriveKey(key, KeyUse::Cipher, counter, meter.id), Bytes(crypto::AesBlock), padded));

    const Afl afl{.messageControl = 0x25, .messageCounter = counter};
    Bytes layers{0x8C, 0x20, static_cast<Byte>(counter), 0x90, 0x0F, 0x00, 0x2C, *afl.messageControl};
    appendLittleEndian(layers, counter, 4);
    const Bytes mac = aflMac(key, afl, meter.id, message);
    append(layers, ByteView(mac).first(8));
    append(layers, message);
    return telegram(layers);
}

Bytes Composer::mode10(ByteView records) const
{
    Bytes layers = shortHeader(*this, 0xFF, 0x2A);
    append(layers, {0x10, 0x01});
    const Bytes nonce = mode10Nonce(meter, counter);
    const Bytes sealed =
        crypto::aesCcmSeal(deriveKey(key, KeyUse::Cipher, counter, meter.id), {nonce, layers}, records);
    appendLittleEndian(layers, counter, 4);
    append(layers, sealed);
    return telegram(layers);
}

Bytes Composer::linkEncrypted(ByteView layers) const
{
    const ExtendedLink header{0x8D, 0x20, static_cast<Byte>(counter), 1U << 29 | (counter << 4 & 0x1FFFFFFF)};
    Bytes payload;
    appendLittleEndian(payload, crc(layers), 2);
    append(payload, layers);
    Bytes outer{header.ci, header.communicationControl, header.accessNumber};
    appendLittleEndian(outer, *header.sessionNumber, 4);
    append(outer, crypto::aesCtr(key, linkCounterBlock(meter, header), payload));
    return telegram(outer);
}

Bytes fullFrame(ByteView records)
{
    Bytes frame{0x78};
    append(frame, records);
    return frame;
}

Bytes compactFrame(ByteView records)
{
    const RecordList list = splitRecords(records).value_or(RecordList());
    Bytes frame{0x79};
    appendLittleEndian(frame, crc(formatOf(list)), 2);
    appendLittleEndian(frame, crc(records), 2);
    for (const Record& record : list.records)
        append(frame, record.value);
    return frame;
}

} // namespace bridge::wmbus
