#pragma once

#include "app/operations/importer.h"
#include "app/operations/layers.h"
#include "app/operations/meter_view.h"
#include "app/operations/setup_requests.h"
#include "app/operations/status.h"
#include "lcd_ui/keys.h"
#include "lcd_ui/screen.h"
#include "meterdb/hearing/survey.h"
#include "meterdb/ledger/patterns.h"
#include "meterdb/state/change.h"

/// All that an outlet can ask. A request needs an admin, unless it says that it `onlyLooks`. One that would
/// destroy what cannot be had again is refused, unless it `acceptsLoss`.
namespace bridge::app {

// The appliance as a whole.

struct GetStatus {
    using Reply = Status;
    static bool onlyLooks() { return true; }
};
struct ClearCounters {
    using Reply = Done;
};
struct DismissDamage {
    using Reply = Done;
};
struct Reboot {
    using Reply = Done;
};
struct FactoryReset {
    using Reply = Done;
};
/// A person says that the calendar is right.
struct ConfirmClock {
    using Reply = Status;
    /// First sets it to this, if it is not believed.
    std::optional<CalendarTime> time = {};
};
struct PressKeys {
    using Reply = lcd::Screen;
    std::vector<lcd::KeyPress> keys;
};

// Settings and installation.

struct SettingView {
    config::Setting setting{};
    /// Nothing for a secret that is not shown.
    std::optional<std::string> text;
};
struct SettingList {
    std::vector<SettingView> settings;
};
struct ListSettings {
    using Reply = SettingList;
    bool withSecrets = false;
    bool onlyLooks() const { return !withSecrets; }
};

struct NewSetting {
    config::Setting setting{};
    config::SettingValue value;
};
struct ChangedSettings {
    std::vector<SettingView> before;
    std::vector<SettingView> after;
    std::vector<std::string> warnings;
};
struct ChangeSettings {
    using Reply = ChangedSettings;
    std::vector<NewSetting> settings;
    bool acceptsLoss = false;
};

struct InstallationState {
    Minutes left{};
    std::uint64_t meters = 0;
};
struct StartInstallation {
    using Reply = InstallationState;
    meterdb::InstallationPlan plan;
};
struct StopInstallation {
    using Reply = InstallationState;
};

// Meters. A `std::string meter` is a user's words for one: any spelling of its id, or its name.

struct MeterPage {
    std::vector<MeterView> meters;
    bool hasMore = false;
};
/// In pages, so that the bus never waits for a long list.
struct ListMeters {
    using Reply = MeterPage;
    /// The next page of the caller's last listing.
    bool goesOn = false;
    bool withKeys = false;
    /// Instead of the present values, each meter's closing readings of that day.
    std::optional<Date> at = {};
    std::uint16_t within = 0;
    /// Instead of a page, those of these that are in the list.
    std::vector<meterdb::MeterHandle> only = {};
    bool onlyLooks() const { return !withKeys; }
};
struct ShowMeter {
    using Reply = MeterDetails;
    std::string meter;
    bool withKeys = false;
    bool onlyLooks() const { return !withKeys; }
};

struct ChangedMeter {
    MeterDetails meter;
    /// Nothing, where an exchange was only corrected.
    std::optional<MeterDetails> replaced;
    std::vector<std::string> warnings;
};
struct PutMeter {
    using Reply = ChangedMeter;
    std::string meter;
    bool isNew = false;
    meterdb::MeterEdit edit;
    /// Of its compact frames.
    std::optional<Bytes> format;
    bool acceptsLoss = false;
    /// That of a working key only.
    bool acceptsKeyLoss = false;
};
struct ReplaceMeter {
    using Reply = ChangedMeter;
    /// Empty only corrects the exchange that `meter` has come by.
    std::string old;
    std::string meter;
    meterdb::MeterEdit edit;
    bool acceptsLoss = false;
    meterdb::ExchangeFacts facts = {};
    /// No meter was exchanged: the old id was mistyped, so the key goes along too.
    bool correctsId = false;
};
/// Of the exchange that `meter` has come by. The reply is about the meter that is back.
struct UndoExchange {
    using Reply = ChangedMeter;
    std::string meter;
    bool acceptsLoss = false;
};
struct DeleteMeters {
    using Reply = Done;
    std::vector<std::string> meters;
    bool all = false;
    /// Their days too; also of those that have left the list before.
    bool forgets = false;
};

struct LockMeters {
    using Reply = Done;
    std::vector<std::string> meters;
    bool locked = true;
};

struct TelegramKeys {
    std::vector<Key> keys;
};
/// Those that the appliance would try on it.
struct GetKeysFor {
    using Reply = TelegramKeys;
    Bytes telegram;
};

struct TriedKey {
    meterdb::KeyState state = meterdb::KeyState::Untested;
};
/// On the meter's last telegram. It changes nothing, but it tells whether a guess is right.
struct TryKey {
    using Reply = TriedKey;
    std::string meter;
    Key key;
};

/// Of the telegram that is kept.
struct GetLayers {
    using Reply = std::vector<Layer>;
    std::string meter;
    static bool onlyLooks() { return true; }
};

// What was heard before.

struct HistoryDay {
    meterdb::Entry reading;
    std::optional<wmbus::Decimal> consumption;
};
struct MeterHistory {
    std::vector<HistoryDay> days;
};
struct GetHistory {
    using Reply = MeterHistory;
    std::string meter;
    static bool onlyLooks() { return true; }
};

using meterdb::MetersPattern;
struct FindPatterns {
    using Reply = std::vector<MetersPattern>;
    static bool onlyLooks() { return true; }
};

/// It is then fetched in pieces.
struct ReportMade {
    /// As far as it has come.
    std::string period;
    /// How many rows are incomplete, and why; and what has no row.
    std::vector<std::string> summary;
    bool isComplete = false;
};
struct MakeReport {
    using Reply = ReportMade;
    meterdb::Options options;
    static bool onlyLooks() { return true; }
};

struct ReceptionPeriod {
    /// Of its start.
    Duration age{};
    meterdb::ReceptionLog::Sample sample;
};
struct GetReception {
    using Reply = std::vector<ReceptionPeriod>;
    std::string meter;
    static bool onlyLooks() { return true; }
};

struct StrangerView {
    Address address;
    Duration sinceHeard{};
    std::optional<wmbus::Rssi> rssi;
    wmbus::Verdict verdict = wmbus::Verdict::Damaged;
    std::uint32_t telegrams = 0;
};
struct ListStrangers {
    using Reply = std::vector<StrangerView>;
    static bool onlyLooks() { return true; }
};

// An import is handed over in parts, run, and its report fetched in pages.

struct AddToImport {
    using Reply = Done;
    std::vector<ListEntry> entries;
};
struct RunImport {
    using Reply = Done;
    /// What the entries' places refer to.
    std::vector<std::string> sources;
    bool isDryRun = false;
    bool replacesWorkingKeys = false;
    /// The report has names, and old and new values.
    bool isDetailed = false;
};
struct ImportedPage {
    /// Empty at the end.
    std::vector<ImportedMeter> meters;
};
struct TakeImported {
    using Reply = ImportedPage;
};

// A backup or a report is made, and then fetched in pieces.

constexpr std::size_t LargestBackup = 512U << 20;
constexpr std::size_t BytesInPiece = 64U << 10;

struct BackupMade {
    MeterId serialNumber;
    std::uint64_t meters = 0;
};
struct MakeBackup {
    using Reply = BackupMade;
};
struct Piece {
    /// Empty at the end.
    Bytes bytes;
};
struct TakePiece {
    using Reply = Piece;
    /// There are pieces only of what this caller was allowed to make.
    static bool onlyLooks() { return true; }
};

/// Whose backup it is, and what restoring it would cost.
struct RestorePreview {
    std::optional<MeterId> serialNumber;
    std::optional<CalendarTime> madeAt;
    /// Of the meters that are here and not in it; and the first few of them, as people know them.
    std::uint64_t lostMeters = 0;
    std::vector<std::string> lostNames;
    /// Of the meters in both, whose key it lacks or has another for.
    std::uint64_t lostKeys = 0;
    std::vector<std::string> lostConnections;
};
struct Restored {
    std::uint64_t meters = 0;
    bool isSalvaged = false;
    bool isWhole = false;
    bool hasSettings = false;
    bool lostReadings = false;
    MeterId secondaryAddress;
    std::vector<std::string> warnings;
    std::optional<RestorePreview> preview = {};
};
struct AddToRestore {
    using Reply = Done;
    /// Taken out, because a copy of a whole backup would hold up the bus.
    mutable Bytes bytes;
};
struct RunRestore {
    using Reply = Restored;
    bool salvages = false;
    bool acceptsLoss = false;
    /// It changes nothing, and gives a preview.
    bool isDryRun = false;
};

} // namespace bridge::app
