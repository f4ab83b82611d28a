#pragma once

#include "meterdb/meters/alarm_log.h"
#include "meterdb/meters/exchange_facts.h"
#include "meterdb/meters/outcome.h"
#include "wmbus/decoder.h"
#include "wmbus/reception.h"
#include "wmbus/values/main_records.h"

#include <variant>

namespace bridge::meterdb {

/// A meter from a list, known by its id and perhaps its manufacturer.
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

/// An installed meter, or one that is expected and has not been heard yet.
using MeterHandle = std::variant<Address, ExpectedId>;

std::string textOf(const MeterHandle& handle);
MeterId idOf(const MeterHandle& handle);
std::optional<Manufacturer> manufacturerOf(const MeterHandle& handle);

/// A meter's lasting place in the Modbus map, from 1. It is given in turn, and stays empty when its meter is deleted.
struct Slot {
    /// 0 until one is given.
    std::uint32_t number = 0;

    static constexpr std::uint32_t LastOnModbus = 254 * 1024;
    /// Leaves room to count on from any that a file gives.
    static constexpr std::uint32_t HighestPossible = 2'000'000'000;
    bool isGiven() const { return number != 0; }
    Slot next() const { return {number + 1}; }
    auto operator<=>(const Slot&) const = default;
};

/// In the unit of its quantity.
struct Total {
    wmbus::Decimal amount;
    wmbus::MainQuantity quantity{};

    bool operator==(const Total&) const = default;
};

/// A template, because a setup holds these and they hold a setup.
template <typename Setup>
struct EntryOf {
    MeterHandle meter;
    Setup setup;

    bool operator==(const EntryOf&) const = default;
};

/// What people decide about a meter. What they can type has a row in `meterFields`.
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
    /// The entry that this device holds for the time being: it named no full address, and its key has opened nothing.
    std::optional<ExpectedId> standsInFor = {};
    /// A user has named it in full, or its own key has opened it, so no other meter takes its place.
    bool isConfirmed = false;
    Slot slot = {};
    /// The meter that it replaced.
    std::optional<MeterId> predecessor = {};
    /// The other meters that its place has had, the latest last.
    std::vector<MeterId> earlierMeters = {};
    /// Of the exchange that it has come by. The day is missing only if no clock could tell it.
    ExchangeFacts fitted = {};
    /// For an undo, the list before that exchange: the old meter, and then this one if it was listed. Never shown.
    std::vector<EntryOf<MeterSetup>> beforeExchange = {};
    /// What it last sent before it was exchanged, to check a final reading that is typed later.
    std::optional<Total> totalWhenItLeft = {};

    /// Its primary address was chosen for it, and is not just the next free one.
    bool hasGivenPrimary = false;
    /// The findings of `check` that are no news for this meter, with spaces between them.
    std::string acknowledged = {};

    /// A device that gets an entry's key by less than its full address only stands in, until that key opens it.
    void holdEntry(std::optional<ExpectedId> entry) { standsInFor = key && !isConfirmed ? entry : std::nullopt; }
    /// It got an entry under a full address that has not been heard yet, and so may be wrong.
    bool hasVersionInDoubt() const { return standsInFor && isConfirmed; }
    bool mayBeReplacedByFifo() const { return !locked && !key && name.empty(); }
    bool operator==(const MeterSetup&) const = default;
};

using FormerEntry = EntryOf<MeterSetup>;

/// The parts of a meter's setup to change. An empty inner value removes that part.
struct MeterEdit {
    std::optional<std::optional<Key>> key;
    std::optional<std::optional<PrimaryAddress>> primary;
    std::optional<std::optional<Address>> adapter;
    std::optional<std::optional<MeterId>> wireId;
    std::optional<bool> locked;
    std::optional<bool> container;
    std::optional<bool> keepsLayouts;
    std::optional<std::string> name;
    /// If another meter holds it, the next free one is given.
    std::optional<Slot> slot = {};
    /// With a key: whom the user gave it for, if that was less than a full address.
    std::optional<ExpectedId> keyIsFor = {};
    std::optional<std::string> acknowledged = {};
    /// From an export: the full address had got the entry `keyIsFor`, and had not been heard.
    std::optional<bool> hasVersionInDoubt = {};

    MeterSetup appliedTo(MeterSetup setup) const;
    /// With another name and another key, it is about another device of that id.
    bool contradicts(const MeterSetup& entry) const;
    bool operator==(const MeterEdit&) const = default;
};

/// What a key is to a meter. The values are in the store.
enum class KeyRole : Byte { Own, Global, Adapter };

/// When a telegram came. The date is missing while the calendar clock is not set.
struct Moment {
    Instant at;
    std::optional<Date> date = {};
    /// What that clock showed. 0 without a date, and in what 1.1.0 has stored.
    CalendarTime calendar = {};
};

/// A telegram as it was received, and what the present keys and formats make of it.
struct Reading {
    wmbus::Reception reception;
    Moment heard;
    wmbus::Protection protection = wmbus::Protection::Unknown;

    wmbus::Verdict verdict = wmbus::Verdict::Damaged;
    std::optional<KeyRole> openedBy;
    Byte macSize = 0;
    Byte status = 0;
    std::optional<Byte> accessNumber;
    bool isCompact = false;
    bool isTranslated = false;
    /// A newer telegram has taken its place on the wire. It is kept for main values that the newer ones lack.
    bool isSuperseded = false;
    wmbus::Form form = wmbus::Form::Container;
    const wmbus::MakerFormat* maker = nullptr;
    Bytes records;
    Bytes format;
    /// How long before sending the meter says that it took the values.
    Duration ownAge{};
    /// Judged once, when it came.
    wmbus::Doubts doubts = 0;

    bool givesReadings() const { return verdict == wmbus::Verdict::Readable; }
    Instant takenAt() const { return heard.at - ownAge; }
    wmbus::MeterMessage message(const Address& meter) const;
    wmbus::MainRecords mainRecords(const Address& meter) const;
    bool hasRecords() const { return form != wmbus::Form::Container; }
    wmbus::RecordList recordList() const { return wmbus::splitRecords(records).value_or(wmbus::RecordList()); }
};

/// The meter's status: its latest telegram, whether or not that one was kept.
struct LastTelegram {
    Instant at;
    wmbus::RadioMode mode = wmbus::RadioMode::Unknown;
    std::optional<wmbus::Rssi> rssi;
    wmbus::Verdict verdict = wmbus::Verdict::Damaged;
    wmbus::Protection protection = wmbus::Protection::Unknown;
    std::optional<KeyRole> openedBy;
    Byte encryptionMethod = 0;
    /// Of the last telegram that had one.
    Byte statusByte = 0;
    std::optional<Address> adapter;
    std::optional<wmbus::FormatSignature> signature;
    /// If no key opened it and it was not kept: the next key may be the one for it. It is not stored.
    Bytes unopened = {};
    Moment unopenedAt = {};
};

/// That one of a meter's present keys has worked. It is stored with the setup, so that it outlives lost readings.
struct Proof {
    KeyRole key = KeyRole::Own;
    /// The longest MAC or tag that the key has made.
    Byte macSize = 0;
    /// Tells this proof from an earlier one, whose counter may still lie among the stored readings.
    Instant since;

    bool operator==(const Proof&) const = default;
};

/// What a meter has shown of its security, to hold later telegrams against.
struct Trust {
    std::optional<Proof> proof;
    std::optional<std::uint32_t> counter;
    bool lastLookedEncrypted = false;
    /// Telegrams that a key, which has not worked yet, failed on; and those in a row that it has passed on since.
    Byte failures = 0;
    Byte passes = 0;
    /// Another device of this id, on which the key of the entry that this one stands in for has just failed.
    std::optional<Address> failedRival;
    /// One of another medium or manufacturer that this key opens, and since when. It is not stored.
    std::optional<std::pair<Address, Instant>> waitingRival = {};
};

/// What came from the air.
struct Heard {
    static constexpr std::size_t MostLayouts = 4;
    static constexpr std::size_t MostReadings = 8;

    std::optional<LastTelegram> last;
    Trust trust;
    /// One; or, for a meter that keeps layouts, one of each in the order of their formats. Superseded ones follow.
    std::vector<Reading> readings;
    AlarmLog alarms = {};

    const Reading* newest() const;
    /// Makes everything heard until `until` older by `by`.
    void age(Duration by, Instant until = Instant::max());
};

/// Telegrams that were kept within the last minute, and have had a successor since. It is not stored.
class RecentTelegrams {
public:
    void note(const Reading& replaced, Instant now);
    bool has(ByteView telegram, Instant now) const;

private:
    std::vector<std::pair<std::size_t, Instant>> m_hashes;
};

struct Meter {
    Address address;
    MeterSetup setup;
    Heard heard;
    /// Since this start; for the installer's count of new meters.
    std::optional<Instant> installedAt;
    RecentTelegrams recent;
    Byte wiredAccessNumber = 0;
    Drops drops = {};
    bool hasUnsavedSetup = false;
    bool hasUnsavedReading = false;
    /// Its primary address is only reserved, because the store could not take it.
    bool primaryIsWithheld = false;
    /// The same for its slot.
    bool slotIsWithheld = false;

    /// It holds an entry under a full address that has not been heard, and more than the version differs.
    bool wasNamedAsOtherThan(const Address& device) const;
    Address wireAddress() const;
    std::optional<PrimaryAddress> wirePrimary() const { return primaryIsWithheld ? std::nullopt : setup.primary; }
};

} // namespace bridge::meterdb
