#include "app/operations/findings.h"

#include "app/system/time_zone.h"
#include "wmbus/radio/supervisor.h"

#include "base/text.h"

namespace bridge::app {
namespace {

using Kind = Finding::Kind;

// clang-format off
constexpr Kind NotRunning{"not-running", "The appliance is not running",
    "Start it: systemctl start wmbus-bridge; journalctl -u wmbus-bridge says why it stopped."};
constexpr Kind NoRadio{"no-radio", "No radio is given",
    "Add one on the page, or name one in the config file; 'radios' suggests an entry."};
constexpr Kind RadioDown{"radio-down", "A radio is not working",
    "Check that it is plugged in or that its serial bridge answers, and its driver and baud rate; 'radios' lists the devices."};
constexpr Kind RadioSilent{"radio-silent", "A radio hears nothing",
    "Check the antenna, and the mode: settings set wireless-mode T+C, or S."};
constexpr Kind SenderSilent{"network-radio-silent", "A radio on the network sends nothing",
    "Check its power, its network, and where it sends to. If it is gone for good, or has a new address: status --clear-counters"};
constexpr Kind ForwardDown{"forward-down", "Telegrams are not forwarded",
    "The other appliance needs a radio tcp:0.0.0.0:PORT whose from= allows this one. It is tried again by itself."};
constexpr Kind NetworkRadioDown{"network-radio-down", "Radios on the network cannot reach us",
    "For a port, check that no other program has it; for a topic, check the broker. It is tried again by itself."};
constexpr Kind GainTooHigh{"gain-too-high", "An SDR stick's gain is too high",
    "Lower it in the config file, as in rtlsdr,gain=30 (it is 40 unless given), and restart; or move the antenna."};
constexpr Kind PortDown{"port-down", "A wired port is not open",
    "Plug the device in, or correct it in the config file; it is tried again by itself."};
constexpr Kind OutletDown{"outlet-down", "A network port is not open",
    "Correct it in the config file, and restart. An address that is only missing is tried again by itself."};
constexpr Kind BrokerTrouble{"broker", "The MQTT broker does not get the values",
    "Check the broker, and [mqtt] in the config file; it is tried again by itself."};
constexpr Kind Dumping{"hexdump", "Serial ports print telegrams instead of answering masters",
    "settings set hexdump off"};
constexpr Kind StoreFailing{"store-failing", "The store cannot be written",
    "Free some space, or replace the disk; make a backup to another one first."};
constexpr Kind StoreDamaged{"store-damaged", "The store was found damaged",
    "Make a backup, and think of replacing the disk. This is shown until the next start."};
constexpr Kind DataDamaged{"data-damaged", "The card's data partition was damaged",
    "Check the meter list, and restore a backup if something is missing. Think of replacing the card. Then: status --dismiss-damage"};
constexpr Kind CardSetup{"card-setup", "A file on the card has a mistake",
    "Correct it, and start the unit again."};
constexpr Kind ClockUnset{"clock", "The clock is not set, or is behind the last save",
    "Set it, and fit a real-time clock or use NTP. If it is right, 'clock confirm' says so."};
constexpr Kind ClockContradicted{"clock-contradicted", "Most meters' clocks disagree with the calendar, so no day is closed",
    "Set the clock. If it is right and the meters are wrong: clock confirm, which holds until the next boot."};
constexpr Kind DiskShort{"disk-short", "The disk is running short, which costs old daily readings",
    "Free some space, or lower history-days. A backup keeps the days that are there now."};
constexpr Kind ReportFailing{"report-failing", "A scheduled report is not delivered",
    "Correct it with 'schedules set', and try it with 'schedules send'. It is tried again by itself, and no period is left out."};
constexpr Kind NeverHeard{"never-heard", "Meters that were never heard",
    "Some send only every few hours. Then check the id against the radio's label, the mode, and the range."};
constexpr Kind TooOld{"too-old", "Meters whose telegram is too old to be served",
    "Check the meter's battery and the range; or raise the setting age-limit."};
constexpr Kind Weak{"weak", "Meters with a weak signal",
    "Move the antenna, or add a repeater."};
constexpr Kind NoWorkingKey{"key", "Meters without a working key",
    "meters set METER --key -, or import the supplier's list."};
constexpr Kind Unreadable{"unreadable", "Meters whose telegrams give no values",
    "'meters show METER' says why."};
constexpr Kind Complaining{"meter-error", "Meters with an alarm",
    "Look at the meter and its pipes; one with a low battery must soon be exchanged. 'meters alarms' lists earlier ones."};
constexpr Kind NoTotal{"no-total", "Meters that give no total to bill from",
    "'meters show METER' lists what it sends. Tariffs are not added up, and a stored value is only a due value."};
constexpr Kind Dropped{"dropped", "Meters whose telegrams are all dropped",
    "If it was reset or set up anew, set its key again; if an adapter sends for it, give --adapter."};
constexpr Kind SharedPrimary{"shared-primary", "Slaves that share a primary address",
    "meters set METER --primary N"};
constexpr Kind SharedId{"shared-id", "Meters that share an id, which a search cannot tell apart",
    "Delete one that is a neighbour's, or: meters set METER --wire-id 8DIGITS"};
constexpr Kind HexId{"hex-id", "Meters with hex digits in their id, which no search finds",
    "meters set METER --wire-id 8DIGITS"};
constexpr Kind NoRegisters{"no-registers", "Meters whose slot is beyond the last Modbus unit",
    "Export the list with its keys, empty modbus_slot, do a factory reset, import it, and map the PLC anew."};
/// In the order of `Pattern`.
constexpr std::array PatternKinds{
    Kind{"went-back", "Meters whose total went back",
        "Read the dial. If it was exchanged or reset, bill by hand across that day. Then: meters set METER --acknowledge went-back"},
    Kind{"jumped", "Meters whose total jumped",
        "Read the dial, and look for a burst pipe. If it is right: meters set METER --acknowledge jumped"},
    Kind{"high-use", "Meters that count far more than they usually do",
        "Look for a leak or a running toilet. If it is right: meters set METER --acknowledge high-use"},
    Kind{"standing-still", "Meters that are heard, but have not counted for weeks",
        "Check that it turns. For an empty flat: meters set METER --acknowledge standing-still"},
    Kind{"rests-at-weekends", "Meters that rest at weekends, for longer than the age limit",
        "They are not lost: settings set age-limit 4320"}};
// clang-format on

void checkRadios(const Status& status, std::vector<Finding>& findings)
{
    if (status.radios.empty())
        findings.push_back({&NoRadio});
    std::vector<Finding> found;
    for (const RadioStatus& radio : status.radios) {
        const Duration silence = radio.sinceTelegram.value_or(radio.sinceStart);
        const bool hasSenders = std::ranges::count(status.radios, radio.name, &RadioStatus::via) > 0;
        if (!radio.problem.empty() || radio.state == RadioState::Ended)
            found.push_back({radio.isOnNetwork ? &NetworkRadioDown : &RadioDown, radio.name,
                             radio.problem.empty() ? "its input has ended" : radio.problem});
        else if (silence >= wmbus::SilenceWatch::Limit && !hasSenders)
            found.push_back({radio.isOnNetwork ? &SenderSilent : &RadioSilent, radio.name,
                             "for " + describeAge(silence) + (radio.via ? ", to " + *radio.via : "")});
    }
    for (const Kind* kind : {&RadioDown, &NetworkRadioDown, &RadioSilent, &SenderSilent})
        std::ranges::copy_if(found, std::back_inserter(findings), [&](const Finding& one) { return one.kind == kind; });
    for (const RadioStatus& radio : status.radios)
        if (!radio.overload().empty())
            findings.push_back({&GainTooHigh, radio.name, radio.overload()});
}

void checkAppliance(const Status& status, std::vector<Finding>& findings)
{
    checkRadios(status, findings);
    for (const PortStatus& port : status.ports)
        if (!port.isOpen)
            findings.push_back({&PortDown, port.name, port.state});
    if (status.masterPort && !status.masterPort->isOpen)
        findings.push_back({&PortDown, status.masterPort->name, status.masterPort->state});
    for (const OutletStatus& outlet : status.outlets)
        if (!outlet.isWorking)
            findings.push_back({std::array{&OutletDown, &BrokerTrouble, &OutletDown, &ReportFailing, &ForwardDown}.at(
                                    static_cast<std::size_t>(outlet.kind)),
                                outlet.name, outlet.state});
    if (status.hexdump != "off")
        findings.push_back({&Dumping});
    const StoreStatus& store = status.store;
    if (store.problem || store.lesserProblem)
        findings.push_back({&StoreFailing, store.folder, store.problem ? *store.problem : *store.lesserProblem});
    for (const Notice& notice : status.notices)
        findings.push_back(
            {std::array{&DataDamaged, &CardSetup, &StoreFailing}.at(static_cast<std::size_t>(notice.kind)), "card",
             notice.text});
    if (store.findings)
        for (const std::string_view line : split(*store.findings, '\n'))
            findings.push_back({&StoreDamaged, store.folder, std::string(line)});
    if (store.shortage)
        findings.push_back({&DiskShort, store.folder, *store.shortage});
    if (status.clock.basis == meterdb::ClockBasis::Contradicted)
        findings.push_back({&ClockContradicted, isoText(status.clock.time), status.clock.reason()});
    else if (!status.isClockSet || status.isClockInDoubt)
        findings.push_back({&ClockUnset});
}

bool lacksKey(const MeterView& meter)
{
    return meter.keyState == meterdb::KeyState::Wrong || meter.keyState == meterdb::KeyState::Missing;
}

/// Nothing, if the meter is sound in that respect.
using Detail = std::optional<std::string>;

Detail when(bool holds, std::string_view detail = "")
{
    return holds ? Detail(detail) : std::nullopt;
}

struct MeterCheck {
    const Kind* kind;
    Detail (*test)(const MeterView&);
};

constexpr auto MeterChecks = std::to_array<MeterCheck>({
    {&Complaining, [](const MeterView& meter) { return when(!meter.alarms.empty(), meter.describeAlarms()); }},
    {&NeverHeard, [](const MeterView& meter) { return when(!meter.verdict); }},
    {&TooOld,
     [](const MeterView& meter) {
         if (meter.isAnswering)
             return when(meter.valueState == meterdb::ValueState::TooOld, OldByItsOwnWord);
         return when(meter.age || meter.isAgeUnknown, meter.age ? describeAge(*meter.age) : "its age is unknown");
     }},
    {&NoWorkingKey,
     [](const MeterView& meter) {
         return when(lacksKey(meter), fmt::format("the key is {}", nameOf(meter.keyState)));
     }},
    {&Unreadable,
     [](const MeterView& meter) {
         return when(meter.verdict && !meter.hasValues && !lacksKey(meter), meter.status());
     }},
    {&Dropped,
     [](const MeterView& meter) { return meter.droppedAs ? Detail(warningFor(*meter.droppedAs)) : std::nullopt; }},
    {&NoTotal,
     [](const MeterView& meter) {
         const bool hasOne = meter.valueLayout && meter.valueLayout < wmbus::MainLayout::Room;
         return when(hasOne && meter.valueState == meterdb::ValueState::Good && meter.total() == nullptr);
     }},
    {&Weak,
     [](const MeterView& meter) {
         return when(meter.isWeakerThan(WeakSignal), fmt::format("{} dBm", meter.rssi.value_or(WeakSignal).dBm));
     }},
    {&HexId, [](const MeterView& meter) { return when(!meter.idOnWire().isDecimal()); }},
});

Finding findingOn(const MeterView& meter, const Kind& kind, const std::string& detail)
{
    return {&kind, meterdb::textOf(meter.meter), detail, meter.name};
}

void checkAddresses(const std::optional<Status>& status, const std::vector<MeterView>& meters,
                    std::vector<Finding>& findings)
{
    std::map<PrimaryAddress, int> primaries;
    std::map<MeterId, int> ids;
    if (status) {
        ++primaries[status->primaryAddress];
        ++ids[status->secondaryAddress];
    }
    for (const MeterView& meter : meters) {
        ++ids[meter.idOnWire()];
        if (meter.primary)
            ++primaries[*meter.primary];
    }
    for (const MeterView& meter : meters)
        if (meter.primary && (primaries[*meter.primary] > 1 || meter.sharesPrimaryWithWiredMeter))
            findings.push_back(
                findingOn(meter, SharedPrimary,
                          fmt::format("address {}{}", meter.primary->value,
                                      meter.sharesPrimaryWithWiredMeter ? ", where a wired meter has answered" : "")));
    for (const MeterView& meter : meters)
        if (ids[meter.idOnWire()] > 1)
            findings.push_back(findingOn(meter, SharedId, ""));
}

void checkPatterns(const std::vector<MeterView>& meters, const std::vector<MetersPattern>& patterns,
                   std::vector<Finding>& findings)
{
    std::multimap<meterdb::MeterHandle, const MetersPattern*> byMeter;
    for (const MetersPattern& found : patterns)
        byMeter.emplace(found.meter, &found);
    std::array<std::vector<Finding>, PatternKinds.size()> byKind;
    std::set<std::string> resting;
    for (const MeterView& meter : meters) {
        const auto acknowledged = meterdb::parsePatterns(meter.acknowledged).value_or(std::vector<meterdb::Pattern>());
        for (auto [found, end] = byMeter.equal_range(meter.meter); found != end; ++found) {
            const meterdb::Pattern pattern = found->second->pattern;
            const auto index = static_cast<std::size_t>(pattern);
            if (pattern == meterdb::Pattern::RestsAtWeekends && meter.age && meter.age < meterdb::LongestRest)
                resting.insert(meterdb::textOf(meter.meter));
            if (std::ranges::count(acknowledged, pattern) == 0)
                byKind.at(index).push_back(findingOn(meter, PatternKinds.at(index), found->second->detail));
        }
    }
    std::erase_if(findings, [&](const Finding& one) { return one.kind == &TooOld && resting.contains(one.subject); });
    for (const std::vector<Finding>& more : byKind)
        findings.insert(findings.end(), more.begin(), more.end());
}

} // namespace

std::vector<Finding> findingsIn(const std::optional<Status>& status, const std::vector<MeterView>& meters,
                                const std::vector<MetersPattern>& patterns)
{
    std::vector<Finding> findings;
    status ? checkAppliance(*status, findings) : findings.push_back({&NotRunning});
    // An adapter that is listed for its key is heard only under its meter's address.
    std::set<meterdb::MeterHandle> heardAdapters;
    for (const MeterView& meter : meters)
        if (meter.via)
            heardAdapters.insert(*meter.via);
    for (const auto& [kind, test] : MeterChecks)
        for (const MeterView& meter : meters)
            if (const Detail detail = test(meter);
                detail && !(kind == &NeverHeard && heardAdapters.contains(meter.meter)))
                findings.push_back(findingOn(meter, *kind, *detail));
    checkPatterns(meters, patterns, findings);
    checkAddresses(status, meters, findings);
    if (status && std::ranges::count(status->outlets, OutletStatus::Kind::Modbus, &OutletStatus::kind) > 0)
        for (const MeterView& meter : meters)
            if (meter.slot > meterdb::Slot{meterdb::Slot::LastOnModbus})
                findings.push_back(findingOn(meter, NoRegisters, ""));
    return findings;
}

} // namespace bridge::app
