#pragma once

#include "base/key.h"
#include "wmbus/link/headers.h"
#include "wmbus/records/records.h"

/// Makers' own formats, and the standard records that they stand for. No maker publishes these layouts.
namespace bridge::wmbus {

/// What a format is given to read.
struct MakerTelegram {
    /// From the L-field on, as the layouts count.
    ByteView bytes;
    const Headers& headers;
    /// For a format inside records: all behind the transport header, decrypted.
    ByteView content = {};
};

/// One row of the table behind `identify`.
struct MakerFormat {
    enum class Place {
        /// Instead of standard records. The container stays, and the translation follows it.
        Telegram,
        /// The same, but the translation is served without a container, as it has always been.
        TelegramWithoutContainer,
        /// Inside standard records, which stay.
        Records,
        /// Around another telegram.
        Relay,
    };

    /// The format's own cipher.
    struct Cipher {
        std::string_view name;
        bool (*isUsed)(const MakerTelegram&) = [](const MakerTelegram&) { return true; };
        /// It has a key of 64 bits.
        bool takesShortKey = false;
        /// Its checks let a wrong key pass far more often than two check bytes do.
        bool hasWeakCheck = false;
    };

    std::string_view name;
    Place place = Place::Telegram;
    /// By what needs no key.
    bool (*recognises)(const MakerTelegram&);
    /// For a format that is served without a container: whether these records have the format in them.
    bool (*isAmong)(const RecordList&) = nullptr;
    /// Where the meter is another than the layers say.
    std::optional<Address> (*trueAddress)(const MakerTelegram&) = nullptr;
    /// Standard records, or for `Place::Relay` the telegram inside; nothing if any check fails. Without a key, what
    /// is encrypted is read as if a radio had decrypted it.
    std::optional<Bytes> (*translate)(const MakerTelegram&, const std::optional<Key>&);
    std::optional<Cipher> cipher = {};
    /// For an installer whose meter is not opened.
    std::string_view keyHint = {};
    /// What else a translated telegram tells people, given its records.
    std::vector<std::string> (*remarks)(ByteView telegram, ByteView records) = nullptr;
    /// Whether a known fault of the firmware, and not the dial, has led from one translation to the next.
    bool (*isGlitch)(ByteView before, ByteView after) = nullptr;
    /// Where in the telegram two bytes tell its alarms and its battery, if any do.
    std::size_t stateAt = 0;
};

std::span<const MakerFormat* const> makerFormats();

const MakerFormat* recognise(const MakerTelegram& telegram);

struct Identity {
    Headers headers;
    const MakerFormat* format = nullptr;
};

/// Every layer that can be read without a key, with the meter's true address and its maker's format, if any.
Identity identify(ByteView telegram);

/// The format inside the records of a wired answer, if any.
const MakerFormat* formatAmong(const Address& meter, const RecordList& records);

/// The standard's code for what the meter measures, where its maker uses a code of its own.
Byte trueMedium(const Address& meter);

} // namespace bridge::wmbus
