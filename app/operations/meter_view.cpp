#include "app/operations/meter_view.h"

#include "app/system/clock.h"
#include "base/text.h"
#include "wmbus/medium.h"

namespace bridge::app {
namespace {

MeterView viewOfSetup(const meterdb::MeterHandle& meter, const meterdb::MeterSetup& setup, bool withKey)
{
    MeterView view{setup, meter, setup.key.has_value(), withKey};
    if (!withKey)
        view.key.reset();
    view.beforeExchange.clear();
    return view;
}

void addLastTelegram(MeterView& view, const meterdb::Meter& meter, const meterdb::Serving& serving)
{
    const meterdb::LastTelegram& last = meter.heard.last.value();
    const meterdb::Reading* kept = meter.heard.newest();
    view.verdict = last.verdict;
    view.sinceHeard = serving.ageOf(last.at);
    view.age = kept != nullptr ? serving.ageOf(kept->heard.at) : std::nullopt;
    view.isAgeUnknown = !view.sinceHeard || (kept != nullptr && !view.age);
    view.hasValues = kept != nullptr && kept->givesReadings();
    view.rssi = last.rssi;
    view.mode = last.mode != wmbus::RadioMode::Unknown ? std::optional(last.mode) : std::nullopt;
    view.encryptionMethod = last.encryptionMethod;
    view.statusByte = last.statusByte;
    view.via = last.adapter;
    view.signature = last.signature;
    view.makerFormat = nameOf(makerFormatOf(meter));
}

std::optional<CalendarTime> calendarTimeOf(Instant past, const meterdb::Serving& serving, const meterdb::ClockMark& now)
{
    const auto age = serving.ageOf(past);
    return age && now.calendarIsSet() ? std::optional(std::chrono::floor<std::chrono::seconds>(now.calendar - *age))
                                      : std::nullopt;
}

void addMainValues(MeterView& view, const meterdb::Meter& meter, const meterdb::Serving& serving,
                   const meterdb::ClockMark& now)
{
    const meterdb::MainValues main = serving.mainValuesOf(meter);
    view.valueState = main.state;
    if (main.layout != wmbus::MainLayout::Other || view.hasValues)
        view.valueLayout = main.layout;
    if (!main.values.empty())
        view.valueAge = serving.ageOfValues(*main.values[0].from);
    for (const auto& served : main.values) {
        ValueView& value = view.values.emplace_back(ValueView{static_cast<const wmbus::MainValue&>(served)});
        value.receivedAt = calendarTimeOf(served.from->heard.at, serving, now);
    }
}

void addAlarms(MeterView& view, const meterdb::Meter& meter, const meterdb::Serving& serving,
               const meterdb::ClockMark& now)
{
    view.alarms = wmbus::alarmsAmong(serving.alarmsOf(meter));
    for (const meterdb::AlarmSpell& spell : meter.heard.alarms.spells)
        view.alarmLog.push_back({spell.alarm, spell.end.has_value(), calendarTimeOf(spell.start, serving, now),
                                 spell.end ? calendarTimeOf(*spell.end, serving, now) : std::nullopt,
                                 serving.ageOf(spell.start), spell.times});
    std::ranges::reverse(view.alarmLog);
}

ReadingView viewOfReading(const meterdb::Reading& reading, const Address& listedAs, const meterdb::Serving& serving)
{
    const Bytes& telegram = reading.reception.telegram;
    std::vector<std::string> remarks =
        remarksOn(reading.isTranslated ? reading.maker : nullptr, telegram, reading.records);
    if (const auto address = wmbus::identify(telegram).headers.trueAddress; address && *address != listedAs)
        remarks.push_back(fmt::format("its true address is {} ({}); it is listed under the one in its link header",
                                      address->text(), wmbus::mediumNameOf(*address)));
    return {serving.ageOf(reading.heard.at),
            serving.isFresh(reading.heard.at),
            reading.verdict,
            nameOf(reading.maker),
            remarks,
            telegram,
            reading.records};
}

std::string explanationFor(const meterdb::Meter& meter)
{
    const meterdb::LastTelegram& last = meter.heard.last.value();
    const meterdb::Reading* kept = meter.heard.newest();
    if (kept != nullptr && kept->heard.at == last.at)
        return explain(last.verdict, kept->maker);
    return explain(last.verdict, wmbus::identify(last.unopened).format);
}

} // namespace

const ValueView* MeterView::total() const
{
    const bool hasTotal = !values.empty() && valueLayout && valueLayout != wmbus::MainLayout::Other &&
                          values[0].quantity == quantitiesOf(*valueLayout)[0];
    return hasTotal ? values.data() : nullptr;
}

std::string MeterView::describeAlarms() const
{
    std::vector<std::string> parts;
    for (const AlarmView& one : alarmLog)
        if (!one.hasEnded && !alarms.empty())
            parts.push_back(fmt::format("{}{}", nameOf(one.alarm), one.start ? " since " + isoText(*one.start) : ""));
    return joined(parts, ", ");
}

std::string_view MeterView::status() const
{
    if (verdict)
        return wmbus::nameOf(*verdict);
    return address() != nullptr ? "not-heard" : "expected";
}

MeterView viewOf(const meterdb::MeterHandle& meter, const meterdb::Receiver& receiver, const meterdb::ClockMark& now,
                 bool withKey)
{
    if (const auto* id = std::get_if<meterdb::ExpectedId>(&meter))
        return viewOfSetup(meter, receiver.meters().expected().at(*id), withKey);
    const meterdb::Meter& installed = *receiver.meters().find(std::get<Address>(meter));
    MeterView view = viewOfSetup(meter, installed.setup, withKey);
    view.primary = installed.wirePrimary();
    if (installed.slotIsWithheld)
        view.slot = {};
    view.sharesPrimaryWithWiredMeter = view.primary && receiver.observations().wiredPrimaries[view.primary->value];
    view.keyState = keyStateOf(installed);
    view.isAnswering = receiver.serving(now.at).isAnswering(installed);
    view.droppedAs = installed.drops.lastingCause();
    if (installed.heard.last)
        addLastTelegram(view, installed, receiver.serving(now.at));
    for (const meterdb::Coverage::Link& link : receiver.coverage.of(installed.address, now.at))
        view.heardBy.push_back({*link.radio, link.rssi, now.at - link.lastHeard});
    addMainValues(view, installed, receiver.serving(now.at), now);
    addAlarms(view, installed, receiver.serving(now.at), now);
    return view;
}

MeterDetails detailsOf(const meterdb::MeterHandle& meter, const meterdb::Receiver& receiver,
                       const meterdb::ClockMark& now, bool withKey)
{
    MeterDetails details{viewOf(meter, receiver, now, withKey)};
    if (!details.summary.verdict)
        return details;
    const meterdb::Meter& installed = *receiver.meters().find(std::get<Address>(meter));
    for (const meterdb::Reading& reading : installed.heard.readings)
        if (!reading.isSuperseded)
            details.readings.push_back(viewOfReading(reading, installed.address, receiver.serving(now.at)));
    details.explanation = explanationFor(installed);
    return details;
}

std::vector<wmbus::Measurement> measureRecords(ByteView records)
{
    return wmbus::measure(wmbus::splitRecords(records).value_or(wmbus::RecordList()));
}

std::optional<std::string> nameOf(const wmbus::MakerFormat* maker)
{
    return maker != nullptr ? std::optional<std::string>(maker->name) : std::nullopt;
}

std::vector<std::string> remarksOn(const wmbus::MakerFormat* translatedFrom, ByteView telegram, ByteView records)
{
    return translatedFrom != nullptr && translatedFrom->remarks != nullptr ? translatedFrom->remarks(telegram, records)
                                                                           : std::vector<std::string>();
}

} // namespace bridge::app
