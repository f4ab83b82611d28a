#include "wmbus/decoder.h"

#include "wmbus/link/crc.h"
#include "wmbus/records/records.h"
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

/// One function a layer, each handing what it uncovers to the next.
class LayerWalk {
public:
    LayerWalk(const DecodeContext& context, const FormatBook& formats) : m_context(context), m_formats(formats) {}

    Decoded run(ByteView telegram) &&
    {
        m_result.verdict = linkLayers(telegram);
        if (m_result.protection == Protection::RemovedByRadio && m_result.verdict == Verdict::Damaged)
            m_result.verdict = locked(m_context.ownKey || m_context.globalKey);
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
        const auto plain = unlock(in.rest(), passesPayloadCrc(in.rest()), [&](const Key& key) {
            Bytes attempt = crypto::aesCtr(key, counterBlock, in.rest());
            return passesPayloadCrc(attempt) ? std::optional(std::move(attempt)) : std::nullopt;
        });
        return plain ? upperLayers(ByteView(*plain).subspan(2)) : locked(m_triedKey);
    }

    Verdict scrambledVolume(ByteView telegram)
    {
        m_result.headers = readHeaders(telegram);
        if (telegram.size() < ShortestScrambledVolume)
            return Verdict::MakerFormat;
        // One check byte lets one key in 256 pass, so the global key must at least look like one of this kind.
        if (m_context.globalKey && !m_context.globalKey->isShort())
            m_context.globalKey.reset();
        const auto records = unlock({}, false, [&](const Key& key) { return unscrambleVolume(key, telegram); });
        return records ? fullRecords(*records) : locked(m_triedKey);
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
        const bool hasKey = m_context.ownKey || m_context.globalKey;
        if (sealed.ciphertext.empty() && !(cipher->authenticates && hasKey))
            return unencryptedContent(sealed.tail);

        auto plain = unlock(sealed.ciphertext, startsWithCheckBytes(sealed.ciphertext),
                            [&](const Key& key) { return cipher->open(key, sealed); });
        if (!plain)
            return locked(m_triedKey);
        if (cipher->authenticates && m_result.protection != Protection::RemovedByRadio)
            m_result.counter = sealed.counter;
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
        if (!list)
            return Verdict::Damaged;
        m_result.records = joinRecords(*list);
        m_result.format = formatOf(*list);
        return m_result.records.empty() ? Verdict::Empty : Verdict::Readable;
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
        for (const ByteView frame : starts) {
            if (auto expansion = m_formats.expand(frame)) {
                m_result.records = std::move(expansion->records);
                m_result.format = std::move(expansion->format);
                return Verdict::Readable;
            }
        }
        return Verdict::UnknownFormat;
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

    template <typename Open>
    std::optional<Bytes> unlock(ByteView ciphertext, bool looksDecrypted, Open open)
    {
        for (const Protection source : {Protection::OwnKey, Protection::GlobalKey}) {
            const auto& key = source == Protection::OwnKey ? m_context.ownKey : m_context.globalKey;
            if (!key)
                continue;
            m_triedKey = true;
            if (auto plain = open(*key)) {
                m_result.protection = source;
                m_result.isCiphertext = true;
                return plain;
            }
        }
        m_result.isCiphertext = m_result.isCiphertext || !looksDecrypted;
        if (m_result.isCiphertext || !m_context.radioMayHaveDecrypted)
            return std::nullopt;
        m_result.protection = Protection::RemovedByRadio;
        return toBytes(ciphertext);
    }

    Verdict locked(bool triedKey)
    {
        m_result.protection = Protection::Locked;
        return triedKey ? Verdict::WrongKey : Verdict::NoKey;
    }

    Verdict unknownCipher()
    {
        m_result.protection = Protection::Locked;
        return Verdict::UnknownCipher;
    }

    DecodeContext m_context;
    const FormatBook& m_formats;
    Decoded m_result;
    bool m_triedKey = false;
};

} // namespace

Decoded decode(ByteView telegram, const DecodeContext& context, const FormatBook& formats)
{
    return LayerWalk(context, formats).run(telegram);
}

} // namespace bridge::wmbus
