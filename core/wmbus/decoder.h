#pragma once

#include "base/key.h"
#include "base/time.h"
#include "wmbus/makers/maker_format.h"
#include "wmbus/records/format_book.h"
#include "wmbus/verdict.h"

#include <functional>

namespace bridge::wmbus {

/// How the content was reached. The values are in the store.
enum class Protection : Byte {
    /// The layers that would tell are unknown to us.
    Unknown,
    None,
    Locked,
    OpenedByKey,
    /// The header says encrypted, but the content is in the clear, as some radios leave it.
    RemovedByRadio,
};

/// Which cipher a key is wanted for. The link's hides a long header, so its meter is not known yet.
enum class CipherLayer { Link, Content, ContentWithShortKey };

/// What a master gets of a telegram.
enum class Form : Byte { Container, Records, ContainerAndRecords };

struct DecodeContext {
    /// The keys to try, in order, given the headers that have been read so far.
    std::function<std::vector<Key>(const Headers&, CipherLayer)> keysFor = {};
    /// Formats that this meter is known to use, which go before those of the book.
    std::function<std::vector<ByteView>(const Address&)> formatsOf = {};
    bool radioMayHaveDecrypted = true;
    /// The day of reception, which mode 3 needs.
    std::optional<Date> date = {};
    /// If this is the address in the layers, it stays the meter's, even where a maker's format shows another.
    std::optional<Address> listedAs = {};

    static DecodeContext withKey(const Key& key);
};

/// What a telegram holds, and what it took to get there. Whether to believe it is not decided here.
struct Decoded {
    Headers headers;
    Verdict verdict = Verdict::Damaged;
    Protection protection = Protection::Unknown;
    /// The keys that opened the two layers.
    std::optional<Key> linkKey;
    std::optional<Key> contentKey;
    /// Of the MAC or tag that the telegram carries. It holds only if there is a `contentKey`.
    std::size_t macSize = 0;
    /// Only a counter that a MAC vouches for.
    std::optional<std::uint32_t> counter;
    Form form = Form::Container;
    /// The maker's own format that it is in, if it is known; and whether the readings come from translating that.
    const MakerFormat* maker = nullptr;
    bool isTranslated = false;
    /// Without fillers: the meter's own, then translated ones, then manufacturer data behind 0F.
    Bytes records;
    /// The format of the meter's own records, or the one that a format frame announces.
    Bytes format;
    /// The format that a compact frame names.
    std::optional<FormatSignature> signature;

    bool givesReadings() const { return verdict == Verdict::Readable; }
    /// A payload CRC or a MAC under a key shows that no byte is missing.
    bool isProvenWhole() const { return linkKey || (contentKey && macSize > 0); }
    bool hasWeakCheck() const { return maker != nullptr && maker->cipher && maker->cipher->hasWeakCheck; }
    bool openedByKey() const { return protection == Protection::OpenedByKey; }
};

/// The cause and the remedy, with what is known of the maker's format.
std::string explain(Verdict verdict, const MakerFormat* maker);

/// Takes a telegram through all its layers. Any bytes are allowed; the verdict says how far it got.
Decoded decode(ByteView telegram, const DecodeContext& context, const FormatBook& formats);

} // namespace bridge::wmbus
