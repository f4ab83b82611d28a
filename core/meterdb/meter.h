#pragma once

#include "wmbus/decoder.h"
#include "wmbus/reception.h"

namespace bridge::meterdb {

/// What people decide about a meter.
struct MeterSetup {
    static constexpr std::size_t LongestName = 64;

    std::optional<Key> key;
    std::optional<PrimaryAddress> primary;
    std::optional<Address> adapter;
    /// Stands in for the meter's own id on the wire.
    std::optional<MeterId> wireId;
    bool locked = false;
    bool container = false;
    bool keepsLayouts = false;
    std::string name;

    bool operator==(const MeterSetup&) const = default;
};

/// When a telegram came. The date is missing while the calendar clock is not set.
struct Moment {
    Instant at;
    std::optional<Date> date = {};
};

/// A telegram as it was received, and what the present keys and formats make of it.
struct Reading {
    wmbus::Reception reception;
    Moment heard;
    bool decryptedByRadio = false;

    wmbus::Verdict verdict = wmbus::Verdict::Damaged;
    wmbus::Protection protection = wmbus::Protection::Unknown;
    Byte status = 0;
    std::optional<Byte> accessNumber;
    Bytes records;
    Bytes format;

    bool givesReadings() const { return verdict == wmbus::Verdict::Readable; }
    bool hasRecords() const { return givesReadings() || verdict == wmbus::Verdict::Empty; }
};

/// The meter's status: its latest telegram, whether or not that one was kept.
struct LastTelegram {
    Instant at;
    wmbus::RadioMode mode = wmbus::RadioMode::Unknown;
    std::optional<wmbus::Rssi> rssi;
    wmbus::Verdict verdict = wmbus::Verdict::Damaged;
    wmbus::Protection protection = wmbus::Protection::Unknown;
    Byte encryptionMethod = 0;
    std::optional<Address> adapter;
    std::optional<wmbus::FormatSignature> signature;
};

/// What a meter has shown of its security, to hold later telegrams against.
struct Trust {
    /// `OwnKey` or `GlobalKey`, once that key has opened a telegram.
    std::optional<wmbus::Protection> workingKey;
    std::optional<std::uint32_t> counter;
    bool sentCiphertext = false;
    /// Telegrams in a row that a key, which never worked, failed on.
    unsigned failures = 0;
    bool passedOnce = false;
};

/// What came from the air.
struct Heard {
    static constexpr std::size_t MostLayouts = 4;

    std::optional<LastTelegram> last;
    Trust trust;
    /// One; or, for a meter that keeps layouts, one of each in the order of their formats.
    std::vector<Reading> readings;

    const Reading* newest() const;
    /// Makes everything heard until `until` older by `by`.
    void age(Duration by, Instant until = Instant::max());
};

struct Meter {
    Address address;
    MeterSetup setup;
    Heard heard;
    /// Since this start; for the installer's count of new meters.
    std::optional<Instant> installedAt;
    Byte wiredAccessNumber = 0;
    bool hasUnsavedReading = false;

    Address wireAddress() const;
};

/// A meter from a list, known by its id and perhaps its manufacturer, that has not been heard yet.
struct ExpectedId {
    MeterId id;
    std::optional<Manufacturer> manufacturer;

    std::string text() const { return manufacturer ? id.text() + "." + manufacturer->text() : id.text(); }
    bool admits(const Address& meter) const
    {
        return id == meter.id && (!manufacturer || manufacturer->sameMaker(meter.manufacturer));
    }
    auto operator<=>(const ExpectedId&) const = default;
};

} // namespace bridge::meterdb
