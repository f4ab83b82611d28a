#include "app/operations/meter_filter.h"

#include "app/system/qt_text.h"
#include "meterdb/ledger/stay.h"
#include "meterdb/meters/meter_name.h"
#include "wmbus/medium.h"

namespace bridge::app {
namespace {

constexpr auto FilterOptions = std::to_array<OptionRow>({
    {"name", "TEXT", "Only meters with this in their name"},
    {"exact_name", "TEXT", "Only those with just this name: Flat 1, and not Flat 12"},
    {"meter", "ADDRESS", "Only the meter of this id or address"},
    {"manufacturer", "ABC", "Only those of this manufacturer"},
    {"medium", "MEDIUM", MediumHelp},
    {"key_state", "STATE", "Only those whose key opens, is wrong, missing, untested or not-needed"},
    {"alarm", "", "Only those that report an alarm now"},
    {"not_heard", "", "Only those that were never heard"},
    {"unreadable", "", "Only those whose last telegram gave no readings"},
    {"weak", "", "Only those below -90 dBm"},
    {"weaker_than", "DBM", "Only those below this signal"},
    {"older_than", "MINUTES", "Only those whose telegram is older"},
    {"hex_id", "", "Only those that a master's search cannot find"},
});

} // namespace

Result<config::InstallFilter> parseKindOfMeter(const std::string& manufacturer, const std::string& medium)
{
    config::InstallFilter filter;
    const config::SettingRow& row = config::rowOf(config::Setting::InstallFilter);
    if (const auto spelt = config::parseValue(row, "any/" + medium))
        filter = config::InstallFilter::unpack(std::get<std::int64_t>(*spelt));
    else if (const auto named = wmbus::parseMedium(medium))
        filter.medium = *named;
    else if (!medium.empty())
        return failure("--medium: {}", named.error());
    if (const auto maker = Manufacturer::parse(manufacturer))
        filter.manufacturer = *maker;
    else if (!manufacturer.empty())
        return failure("--manufacturer: {}", maker.error());
    return filter;
}

std::span<const OptionRow> MeterFilter::options()
{
    return FilterOptions;
}

MeterFilter MeterFilter::read(OptionReader& given)
{
    const auto kind = parseKindOfMeter(given.text("manufacturer"), given.text("medium"));
    if (!kind)
        given.refuse(kind.error());
    given.choice("key_state", "opens wrong missing untested not-needed");
    MeterFilter filter{given.text("name"),
                       kind.value_or(config::InstallFilter()),
                       lowered(given.text("key_state")),
                       given.flag("alarm"),
                       given.flag("not_heard"),
                       given.flag("unreadable"),
                       given.flag("hex_id")};
    if (const auto dBm = given.number("weaker_than", -200, 0); dBm || given.flag("weak"))
        filter.weakerThan = {dBm.value_or(WeakSignal.dBm)};
    filter.exactName = given.text("exact_name");
    if (const auto meter = meterdb::parseMeterName(given.text("meter")); given.has("meter"))
        meter ? void(filter.only = *meter) : given.refuse("--meter: " + meter.error());
    if (const auto minutes = given.number("older_than", 0, INT32_MAX))
        filter.olderThan = Minutes(*minutes);
    return filter;
}

bool MeterFilter::asksState() const
{
    return !keyState.empty() || alarm || notHeard || unreadable || hexId || weakerThan || olderThan;
}

bool MeterFilter::passesName(const meterdb::MeterHandle& meter, const std::string& itsName) const
{
    const auto* address = std::get_if<Address>(&meter);
    const auto maker = meterdb::manufacturerOf(meter);
    const bool isOfKind = address != nullptr
                              ? meterdb::admits(kind, *address)
                              : !kind.medium && (!kind.manufacturer || (maker && maker->sameMaker(*kind.manufacturer)));
    const bool isMeant =
        !only || (address != nullptr ? meterdb::mayBe(*only, *address) : meterdb::idOf(*only) == meterdb::idOf(meter));
    return isMeant && isOfKind &&
           (exactName.empty() || toQt(itsName).compare(toQt(exactName), Qt::CaseInsensitive) == 0) &&
           toQt(itsName).contains(toQt(name), Qt::CaseInsensitive);
}

bool MeterFilter::passes(const MeterView& meter) const
{
    const bool isOld = meter.isAgeUnknown || (meter.age ? meter.age : meter.sinceHeard) > olderThan.value_or(0min);
    return passesName(meter.meter, meter.name) && (keyState.empty() || nameOf(meter.keyState) == keyState) &&
           !(notHeard && meter.verdict) &&
           (!unreadable || (meter.verdict && meter.verdict != wmbus::Verdict::Readable)) &&
           (!hexId || !meter.idOnWire().isDecimal()) && (!weakerThan || meter.isWeakerThan(*weakerThan)) &&
           (!alarm || !meter.alarms.empty()) && (isOld || !olderThan);
}

} // namespace bridge::app
