#include "wmbus/decoder.h"

#include "wmbus/link/crc.h"
#include "wmbus/records/measured.h"
#include "wmbus/security/derivation.h"
#include "wmbus/security/primitives.h"
#include "wmbus/security/transport_ciphers.h"

namespace bridge::wmbus {
namespace {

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
        m_result.verdict = fromLinkLayer(telegram);
        if (m_result.protection == Protection::RemovedByRadio && m_result.verdict == Verdict::Damaged)
            m_result.verdict = locked();
        return std::move(m_result);
    }

private:
    Verdict fromLinkLayer(ByteView telegram)
    {
        m_telegram = telegram;
        const Identity identity = identify(telegram);
        Headers& headers = m_result.headers = identity.headers;
        m_result.maker = identity.format;
        if (m_context.listedAs == headers.meterInLayers())
            headers.trueAddress.reset();
        Cursor in(telegram);
        readLinkLayers(in);
        if (!in.ok())
            return Verdict::Damaged;
        if (!headers.carriesMeterData()) {
            if (headers.content != Content::Unknown && headers.encryptionMethod() == 0)
                m_result.protection = Protection::None;
            return Verdict::UnknownControl;
        }
        if (identity.format == nullptr || identity.format->place == MakerFormat::Place::Records)
            return extendedLinkLayer(in);
        if (identity.format->place == MakerFormat::Place::Relay)
            return relayed(identity.format->translate({telegram, headers}, std::nullopt).value());
        const bool keepsContainer = identity.format->place == MakerFormat::Place::Telegram;
        return translate({}, keepsContainer ? Form::ContainerAndRecords : Form::Records, Verdict::MakerFormat);
    }

    Verdict extendedLinkLayer(Cursor& in)
    {
        const Headers& headers = m_result.headers;
        if (!headers.extendedLink || !headers.extendedLink->sessionNumber)
            return upperLayers(in.rest());
        if (!headers.isLinkEncrypted())
            return startsWithPayloadCrc(in.rest()) ? upperLayers(in.rest().subspan(2)) : Verdict::Damaged;
        if (headers.extendedLink->encryption() != 1)
            return unknownCipher();

        const Bytes counterBlock = linkCounterBlock(headers.sender(), *headers.extendedLink);
        const auto open = [&](const Key& key) {
            Bytes attempt = crypto::aesCtr(key, counterBlock, in.rest());
            return startsWithPayloadCrc(attempt) ? std::optional(std::move(attempt)) : std::nullopt;
        };
        auto plain = unlock(CipherLayer::Link, withDoubling(open));
        if (!plain && startsWithPayloadCrc(in.rest()))
            plain = asLeftByRadio(in.rest());
        return plain ? upperLayers(ByteView(*plain).subspan(2)) : locked();
    }

    /// A head-end that knew the relay's frame got it in a container, so only the translation is added.
    Verdict relayed(const Bytes& original)
    {
        const Headers outer = m_result.headers;
        DecodeContext context = m_context;
        context.keysFor = [&](const Headers&, CipherLayer layer) { return keysFor(outer, layer); };
        LayerWalk inside(context, m_formats);
        const Verdict verdict = inside.fromLinkLayer(original);
        m_result = std::move(inside.m_result);
        m_triedKey = inside.m_triedKey;
        m_result.headers.link = outer.link;
        m_result.headers.trueAddress = outer.trueAddress;
        m_result.headers.layout = Headers::Layout::MakersRelay;
        m_result.records = std::move(inside.m_translation);
        m_result.format.clear();
        m_result.form = m_result.isTranslated ? Form::ContainerAndRecords : Form::Container;
        const bool isUnread =
            verdict == Verdict::NothingMeasured || (verdict == Verdict::Readable && !m_result.isTranslated);
        return isUnread ? Verdict::MakerFormat : verdict;
    }

    /// Adds the records that the maker's format stands for. If one of its checks fails, nothing is added.
    Verdict translate(ByteView content, Form form, Verdict otherwise)
    {
        const MakerFormat& maker = *m_result.maker;
        const MakerTelegram in{m_telegram, m_result.headers, content};
        std::optional<Bytes> records;
        if (maker.cipher && maker.cipher->isUsed(in)) {
            const auto open = [&](const Key& key) { return maker.translate(in, key); };
            records = unlock(maker.cipher->takesShortKey ? CipherLayer::ContentWithShortKey : CipherLayer::Content,
                             withDoubling(open));
            if (const auto clear = records ? std::nullopt : maker.translate(in, std::nullopt))
                records = asLeftByRadio(*clear);
            if (!records)
                return locked();
        } else {
            records = maker.translate(in, std::nullopt);
        }
        const auto added = records ? splitRecords(*records) : std::nullopt;
        if (!added || hasUnprintableUnit(*added))
            return otherwise;

        RecordList all = splitRecords(m_result.records).value_or(RecordList());
        all.records.insert(all.records.end(), added->records.begin(), added->records.end());
        all.manufacturerData = all.manufacturerData ? all.manufacturerData : added->manufacturerData;
        m_result.records = joinRecords(all);
        m_translation = joinRecords(*added);
        m_result.form = form;
        m_result.isTranslated = true;
        if (m_result.protection == Protection::Unknown)
            m_result.protection = Protection::None;
        return Verdict::Readable;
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
        // The link's cipher may have hidden whose telegram this is.
        const MakerFormat* maker = headers.isLinkEncrypted() ? recognise({m_telegram, headers}) : nullptr;
        if (headers.content == Content::MakerSpecific ||
            (maker != nullptr && maker->place == MakerFormat::Place::Telegram))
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
        if (const auto fault = cipher->cut(in, sealed))
            return *fault;
        if (sealed.ciphertext.empty() && sealed.macSize < ShortestSoundMac)
            return unencryptedContent(sealed.tail);
        m_result.macSize = sealed.macSize;

        const Opener open = [&](const Key& key) { return cipher->open(key, sealed); };
        auto plain =
            sealed.lack ? std::nullopt : unlock(CipherLayer::Content, cipher->usesAes ? withDoubling(open) : open);
        if (plain && sealed.macSize > 0)
            m_result.counter = sealed.counter;
        if (!plain && sealed.ciphertext.empty() && !m_triedKey)
            return unencryptedContent(sealed.tail);
        if (!plain && startsWithCheckBytes(sealed.ciphertext))
            plain = asLeftByRadio(sealed.ciphertext);
        if (!plain)
            return sealed.lack.value_or(locked());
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
        m_result.form = Form::Records;
        if (m_result.records.empty())
            return Verdict::Empty;
        const bool hasReadings = holdsMeasurement(*list, trueMedium(m_result.headers.meter()));
        // Such a meter sends standard telegrams too.
        if (m_result.maker != nullptr && (hasReadings || !m_result.maker->isAmong(*list)))
            m_result.maker = nullptr;
        if (m_result.maker != nullptr)
            return translate(payload, Form::Records, Verdict::NothingMeasured);
        return hasReadings ? Verdict::Readable : Verdict::NothingMeasured;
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

    std::vector<Key> keysFor(const Headers& headers, CipherLayer layer) const
    {
        return m_context.keysFor ? m_context.keysFor(headers, layer) : std::vector<Key>();
    }

    std::optional<Bytes> unlock(CipherLayer layer, const Opener& open)
    {
        const std::vector<Key> keys = keysFor(m_result.headers, layer);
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
    ByteView m_telegram;
    Decoded m_result;
    Bytes m_translation;
    bool m_triedKey = false;
};

} // namespace

DecodeContext DecodeContext::withKey(const Key& key)
{
    return {.keysFor = [key](const Headers&, CipherLayer) { return std::vector{key}; }};
}

std::string explain(Verdict verdict, const MakerFormat* maker)
{
    std::string words(explain(verdict));
    if (maker == nullptr)
        return words;
    if ((verdict == Verdict::NoKey || verdict == Verdict::WrongKey) && !maker->keyHint.empty())
        return fmt::format("{} ({})", words, maker->keyHint);
    if (verdict == Verdict::MakerFormat || verdict == Verdict::NothingMeasured)
        return fmt::format("not translated: it looks like the format '{}', but holds no reading that passes its checks",
                           maker->name);
    return words;
}

Decoded decode(ByteView telegram, const DecodeContext& context, const FormatBook& formats)
{
    return LayerWalk(context, formats).run(telegram);
}

} // namespace bridge::wmbus
