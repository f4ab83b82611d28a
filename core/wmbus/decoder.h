#pragma once

#include "base/key.h"
#include "base/time.h"
#include "wmbus/link/headers.h"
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
enum class CipherLayer { Link, Content };

struct DecodeContext {
    /// The keys to try, in order, given the headers that have been read so far.
    std::function<std::vector<Key>(const Headers&, CipherLayer)> keysFor = {};
    /// Formats that this meter is known to use, which go before those of the book.
    std::function<std::vector<ByteView>(const Address&)> formatsOf = {};
    bool radioMayHaveDecrypted = true;
    /// The day of reception, which mode 3 needs.
    std::optional<Date> date = {};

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
    /// Without fillers; manufacturer data behind 0F.
    Bytes records;
    /// The format of the records, or the one that a format frame announces.
    Bytes format;
    /// The format that a compact frame names.
    std::optional<FormatSignature> signature;

    bool givesReadings() const { return verdict == Verdict::Readable; }
    bool openedByKey() const { return protection == Protection::OpenedByKey; }
};

/// Takes a telegram through all its layers. Any bytes are allowed; the verdict says how far it got.
Decoded decode(ByteView telegram, const DecodeContext& context, const FormatBook& formats);

} // namespace bridge::wmbus
