#pragma once

#include "base/key.h"
#include "base/time.h"
#include "wmbus/link/headers.h"
#include "wmbus/verdict.h"

namespace bridge::wmbus {

/// The transport layer of an encrypted telegram, cut into its parts.
struct SealedMessage {
    const Headers& headers;
    /// All from the transport CI on, and the start of that up to the last configuration byte.
    ByteView message;
    ByteView header;
    ByteView ciphertext;
    /// Plain records behind the ciphertext.
    ByteView tail;
    /// The cipher decides whether they belong to the content, and gives them with it.
    bool opensTailToo = false;
    ByteView tag;
    /// Of the MAC or tag that vouches for the message and its counter; 0 where only two check bytes do.
    std::size_t macSize = 0;
    std::optional<std::uint32_t> counter;
    std::optional<Date> date;
    /// Why no key can be tried, though the parts are there.
    std::optional<Verdict> lack;
};

/// One security mode. A new one is a row in the table behind `findCipher`.
struct TransportCipher {
    unsigned mode;
    std::string_view name;
    bool usesAes;
    /// Cuts what follows the configuration word, or says why it cannot be cut.
    std::optional<Verdict> (*cut)(Cursor& in, SealedMessage& sealed);
    /// The ciphertext in clear, if the key is right.
    std::optional<Bytes> (*open)(const Key& key, const SealedMessage& sealed);
};

/// A shorter MAC is found by trying, as two check bytes are.
constexpr std::size_t ShortestSoundMac = 4;

const TransportCipher* findCipher(unsigned mode);

bool startsWithCheckBytes(ByteView plain);

} // namespace bridge::wmbus
