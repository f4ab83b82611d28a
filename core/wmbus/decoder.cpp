#include "wmbus/decoder.h"

#include "wmbus/link/crc.h"
#include "wmbus/records/measured.h"
#include "wmbus/security/derivation.h"
#include "wmbus/security/primitives.h"
#include "wmbus/security/scrambled_volume.h"
#include "wmbus/security/transport_ciphers.h"

namespace bridge::wmbus {
namespace {

bool passesPayloadCrc(ByteView payload)
{
    return payload.size() >= 2 && littleEndian(payload.first(2)) == crc(payload.subspan(2));
}

/// Gives a layer in the clear, if the key is right.
using Opener = std::function<std::optional<Bytes>(const Key&)>;

/// `open` must outlive the result.
template <typename Open>
Opener withDoubling(const Open& open)
{
    return [&open](const Key& key) {
        auto plain = open(key);
        return plain || !key.isShort() || key.doubled() == key ? plain : open(key.doubled());
    };
}

/// One function a layer, each handing what it uncovers to the next.
class LayerWalk {
public:
    LayerWalk(const DecodeContext& context, const FormatBook& formats) : m_context(context), m_formats(formats) {}

    Decoded run(ByteView telegram) &&
    {
        m_result.verdict = linkLayers(telegram);
        if (m_result.protection == Protection::RemovedByRadio && m_result.verdict == Verdict::Damaged)
            m_result.verdict = locked();
        return std::move(m_result);
    }

private:
    Verdict linkLayers(ByteView telegram)
    {
        Cursor in(telegram);
        Headers& headers = m_result.headers = readLinkLayers(in);
        if (!in.ok())
            return Verdict::Damaged;
        if (!headers.carriesMeterData()) {
            headers = readHeaders(telegram);
            if (headers.content != Content::Unknown && headers.encryptionMethod() == 0)
                m_result.protection = Protection::None;
            return Verdict::UnknownControl;
        }
        if (headers.content == Content::ScrambledVolume)
            return scrambledVolume(telegram);
        if (!headers.extendedLink || !headers.extendedLink->sessionNumber)
            return upperLayers(in.rest());
        if (!headers.isLinkEncrypted())
            return passesPayloadCrc(in.rest()) ? upperLayers(in.rest().subspan(2)) : Verdict::Damaged;
        if (headers.extendedLink->encryption() != 1)
            return unknownCipher();

        const Bytes counterBlock = linkCounterBlock(headers.sender(), *headers.extendedLink);
        const auto open = [&](const Key& key) {
            Bytes attempt = crypto::aesCtr(key, counterBlock, in.rest());
            return passesPayloadCrc(attempt) ? std::optional(std::move(attempt)) : std::nullopt;
        };
        auto plain = unlock(CipherLayer::Link, withDoubling(open));
        if (!plain && passesPayloadCrc(in.rest()))
            plain = asLeftByRadio(in.rest());
        return plain ? upperLayers(ByteView(*plain).subspan(2)) : locked();
    }

    Verdict scrambledVolume(ByteView telegram)
    {
        m_result.headers = readHeaders(telegram);
        if (telegram.size() < ShortestScrambledVolume)
            return Verdict::MakerFormat;
        const auto records =
            unlock(CipherLayer::Content, [&](const Key& key) { return unscrambleVolume(key, telegram); });
        return records ? fullRecords(*records) : locked();
    }

    Verdict upperLayers(ByteView layers)
    {
        Cursor in(layers);
        Headers& headers = m_result.headers;
        const ByteView message = readUpperLayers(in, headers);
        if (!in.ok())
            return Verdict::Damaged;
        if (headers.afl && headers.afl->isFragment)
            return Verdict::Fragment;
        if (headers.content == Content::MakerSpecific)
            return Verdict::MakerFormat;
        if (headers.content == Content::Unknown)
            return Verdict::UnknownCi;
        if (!headers.transport || headers.transport->securityMode() == 0)
            return unencryptedContent(in.rest());
        return transportCipher(in, message);
    }

    Verdict transportCipher(Cursor& in, ByteView message)
    {
        const TransportCipher* cipher = findCipher(m_result.headers.transport->securityMode());
        if (cipher == nullptr)
            return unknownCipher();
        SealedMessage sealed{.headers = m_result.headers, .message = message, .date = m_context.date};
        if (!cipher->cut(in, sealed))
            return Verdict::Damaged;
        if (sealed.ciphertext.empty() && sealed.macSize < ShortestSoundMac)
            return unencryptedContent(sealed.tail);
        m_result.macSize = sealed.macSize;

        const Opener open = [&](const Key& key) { return cipher->open(key, sealed); };
        auto plain = unlock(CipherLayer::Content, cipher->usesAes ? withDoubling(open) : open);
        if (plain && sealed.macSize > 0)
            m_result.counter = sealed.counter;
        if (!plain && sealed.ciphertext.empty() && !m_triedKey)
            return unencryptedContent(sealed.tail);
        if (!plain && startsWithCheckBytes(sealed.ciphertext))
            plain = asLeftByRadio(sealed.ciphertext);
        if (!plain)
            return locked();
        if (!sealed.opensTailToo || !m_result.contentKey)
            append(*plain, sealed.tail);
        return content(*plain);
    }

    Verdict unencryptedContent(ByteView payload)
    {
        if (m_result.protection == Protection::Unknown)
            m_result.protection = Protection::None;
        return content(payload);
    }

    Verdict content(ByteView payload)
    {
        switch (m_result.headers.content) {
        case Content::Compact: return compactFrame(payload);
        case Content::Format: return formatFrame(payload);
        case Content::Alarm: return Verdict::Alarm;
        case Content::ApplicationError: return Verdict::ApplicationError;
        default: return fullRecords(payload);
        }
    }

    Verdict fullRecords(ByteView payload)
    {
        const auto list = splitRecords(payload);
        if (!list || hasUnprintableUnit(*list))
            return Verdict::Damaged;
        m_result.records = joinRecords(*list);
        m_result.format = formatOf(*list);
        if (m_result.records.empty())
            return Verdict::Empty;
        return holdsMeasurement(*list, m_result.headers.meter().medium) ? Verdict::Readable : Verdict::NothingMeasured;
    }

    /// A signature can be 2F 2F too, so a payload is tried with and without its first two bytes.
    static std::array<ByteView, 2> possibleStarts(ByteView payload)
    {
        return {startsWithCheckBytes(payload) ? payload.subspan(2) : payload, payload};
    }

    Verdict compactFrame(ByteView payload)
    {
        const auto starts = possibleStarts(payload);
        if (starts[0].size() < 4)
            return Verdict::Damaged;
        m_result.signature = FormatSignature{Cursor(starts[0]).u16()};
        for (const ByteView frame : starts)
            if (const auto records = expand(frame))
                return fullRecords(*records);
        return Verdict::UnknownFormat;
    }

    std::optional<Bytes> expand(ByteView compactFrame) const
    {
        if (m_context.formatsOf)
            for (const ByteView format : m_context.formatsOf(m_result.headers.meter()))
                if (auto records = expandCompact(compactFrame, format))
                    return records;
        return m_formats.expand(compactFrame);
    }

    Verdict formatFrame(ByteView payload)
    {
        for (const ByteView frame : possibleStarts(payload)) {
            if (auto format = readFormatFrame(frame)) {
                m_result.format = std::move(*format);
                return Verdict::FormatFrame;
            }
        }
        return Verdict::UnknownFormat;
    }

    std::optional<Bytes> unlock(CipherLayer layer, const Opener& open)
    {
        const auto keys = m_context.keysFor ? m_context.keysFor(m_result.headers, layer) : std::vector<Key>();
        m_triedKey = !keys.empty();
        for (const Key& key : keys) {
            if (auto plain = open(key)) {
                m_result.protection = Protection::OpenedByKey;
                (layer == CipherLayer::Link ? m_result.linkKey : m_result.contentKey) = key;
                return plain;
            }
        }
        return std::nullopt;
    }

    std::optional<Bytes> asLeftByRadio(ByteView payload)
    {
        // A radio that decrypts would have opened the link first.
        if (!m_context.radioMayHaveDecrypted || m_result.linkKey)
            return std::nullopt;
        m_result.protection = Protection::RemovedByRadio;
        return toBytes(payload);
    }

    Verdict locked()
    {
        m_result.protection = Protection::Locked;
        return m_triedKey ? Verdict::WrongKey : Verdict::NoKey;
    }

    Verdict unknownCipher()
    {
        m_result.protection = Protection::Locked;
        return Verdict::UnknownCipher;
    }

    const DecodeContext& m_context;
    const FormatBook& m_formats;
    Decoded m_result;
    bool m_triedKey = false;
};

} // namespace

DecodeContext DecodeContext::withKey(const Key& key)
{
    return {.keysFor = [key](const Headers&, CipherLayer) { return std::vector{key}; }};
}

Decoded decode(ByteView telegram, const DecodeContext& context, const FormatBook& formats)
{
    return LayerWalk(context, formats).run(telegram);
}

} // namespace bridge::wmbus
