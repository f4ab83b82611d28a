#pragma once

#include "base/key.h"
#include "base/time.h"
#include "wmbus/link/headers.h"
#include "wmbus/records/format_book.h"
#include "wmbus/verdict.h"

namespace bridge::wmbus {

/// How the content was reached. The values are in the store.
enum class Protection : Byte {
    /// The layers that would tell are unknown to us.
    Unknown,
    None,
    Locked,
    OwnKey,
    GlobalKey,
    /// The header says encrypted, but the radio had already decrypted it.
    RemovedByRadio,
};

struct DecodeContext {
    std::optional<Key> ownKey;
    std::optional<Key> globalKey;
    /// False for a meter that has sent real ciphertext.
    bool radioMayHaveDecrypted = true;
    /// The day of reception, which mode 3 needs.
    std::optional<Date> date;
};

struct Decoded {
    Headers headers;
    Verdict verdict = Verdict::Damaged;
    Protection protection = Protection::Unknown;
    /// Certainly encrypted on the air, whether or not a key opened it.
    bool isCiphertext = false;
    /// Only a counter that a MAC vouches for.
    std::optional<std::uint32_t> counter;
    /// Without fillers; manufacturer data behind 0F.
    Bytes records;
    /// The format of the records, or the one that a format frame announces.
    Bytes format;
    /// The format that a compact frame names.
    std::optional<FormatSignature> signature;

    bool givesReadings() const { return verdict == Verdict::Readable; }
    bool openedByKey() const { return protection == Protection::OwnKey || protection == Protection::GlobalKey; }
};

/// Takes a telegram through all its layers. Any bytes are allowed; the verdict says how far it got.
Decoded decode(ByteView telegram, const DecodeContext& context, const FormatBook& formats);

} // namespace bridge::wmbus
