#pragma once

#include "meterdb/hearing/receiver.h"
#include "wmbus/records/measurement.h"

namespace bridge::app {

struct ValueView : wmbus::MainValue {
    /// Nothing while the clock is not set.
    std::optional<CalendarTime> receivedAt = {};
};

struct AlarmView {
    wmbus::Alarm alarm{};
    bool hasEnded = false;
    /// Nothing while the clock cannot tell.
    std::optional<CalendarTime> start;
    std::optional<CalendarTime> end;
    std::optional<Duration> sinceStart;
    std::uint32_t times = 1;
};

/// A radio that hears a meter.
struct HeardBy {
    std::string radio;
    std::optional<wmbus::Rssi> rssi;
    Duration sinceHeard{};
};

/// One meter of the list, as every outlet shows it. Its primary address and slot are missing while they are withheld.
struct MeterView : meterdb::MeterSetup {
    meterdb::MeterHandle meter;
    bool hasKey = false;
    /// Only for a caller who has asked for keys, and may see them. Else `key` is empty.
    bool showsKey = false;

    meterdb::KeyState keyState = meterdb::KeyState::Untested;
    bool isAnswering = false;
    /// The telegram that is kept has values in it, however old.
    bool hasValues = false;
    bool sharesPrimaryWithWiredMeter = false;
    /// Of the last telegram; nothing for a meter that was never heard.
    std::optional<wmbus::Verdict> verdict;
    bool isAgeUnknown = false;
    std::optional<Duration> sinceHeard;
    /// Of the telegram that is served.
    std::optional<Duration> age;
    std::optional<wmbus::Rssi> rssi;
    /// Within the last day and since the start; the strongest first.
    std::vector<HeardBy> heardBy;
    std::optional<wmbus::RadioMode> mode;
    std::optional<Byte> encryptionMethod;
    std::optional<Byte> statusByte;
    std::optional<Address> via;
    std::optional<wmbus::FormatSignature> signature;
    std::optional<std::string> makerFormat;
    /// Why all of its latest telegrams were dropped.
    std::optional<meterdb::Outcome> droppedAs;

    meterdb::ValueState valueState = meterdb::ValueState::NotHeard;
    /// Nothing while neither its medium nor its records tell.
    std::optional<wmbus::MainLayout> valueLayout;
    /// Those that may be served, in the layout's order.
    std::vector<ValueView> values;
    /// Of the telegram that the first value is from.
    std::optional<Duration> valueAge;

    /// What it reports now, in the order of the names; and its latest alarms, the newest first.
    std::vector<wmbus::Alarm> alarms;
    std::vector<AlarmView> alarmLog;

    /// Each present alarm, with since when.
    std::string describeAlarms() const;
    /// The first of its layout, if it has that: what a bill is made from.
    const ValueView* total() const;
    /// Of the first value that it has.
    std::optional<CalendarTime> receivedAt() const { return values.empty() ? std::nullopt : values[0].receivedAt; }
    /// Null for a meter that is only expected.
    const Address* address() const { return std::get_if<Address>(&meter); }
    std::optional<Manufacturer> manufacturer() const { return meterdb::manufacturerOf(meter); }
    MeterId idOnWire() const { return wireId.value_or(meterdb::idOf(meter)); }
    bool isWeakerThan(wmbus::Rssi limit) const { return rssi && rssi->dBm < limit.dBm; }
    /// The verdict's name, "expected" or "not-heard".
    std::string_view status() const;
};

constexpr std::string_view OldByItsOwnWord = "the meter says that its values are older than the age limit";
constexpr wmbus::Rssi WeakSignal{-90};

struct ReadingView {
    std::optional<Duration> age;
    bool isServed = false;
    wmbus::Verdict verdict = wmbus::Verdict::Damaged;
    std::optional<std::string> makerFormat;
    std::vector<std::string> remarks;
    Bytes telegram;
    Bytes records;
};

struct MeterDetails {
    MeterView summary;
    std::vector<ReadingView> readings;
    std::optional<std::string> explanation;
};

MeterView viewOf(const meterdb::MeterHandle& meter, const meterdb::Receiver& receiver, const meterdb::ClockMark& now,
                 bool withKey);
MeterDetails detailsOf(const meterdb::MeterHandle& meter, const meterdb::Receiver& receiver,
                       const meterdb::ClockMark& now, bool withKey);

std::vector<wmbus::Measurement> measureRecords(ByteView records);
std::optional<std::string> nameOf(const wmbus::MakerFormat* maker);
/// What else a telegram tells people; nothing, if it was not translated.
std::vector<std::string> remarksOn(const wmbus::MakerFormat* translatedFrom, ByteView telegram, ByteView records);

} // namespace bridge::app
