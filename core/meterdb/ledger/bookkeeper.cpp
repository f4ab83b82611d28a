#include "meterdb/ledger/bookkeeper.h"

#include "wmbus/values/dated_totals.h"
#include <algorithm>

namespace bridge::meterdb {
namespace {

const MeterSetup& setupIn(const MeterList& meters, const MeterHandle& meter)
{
    const auto* address = std::get_if<Address>(&meter);
    return address != nullptr ? meters.find(*address)->setup : meters.expected().at(std::get<ExpectedId>(meter));
}

} // namespace

Bookkeeper::Bookkeeper(Receiver& receiver, Calendar calendar, std::function<void(bool)> onNews)
    : m_receiver(receiver), m_calendar(std::move(calendar)), m_onNews(std::move(onNews))
{
    const auto recordIfDayEnds = [this](const Meter& meter, Instant next) {
        const auto dayOf = [&](Instant at) { return m_calendar.dayOf(m_calendar.timeOf(at).value_or(CalendarTime())); };
        if (dayOf(meter.heard.newest()->takenAt()) != dayOf(next))
            record(meter);
    };
    const auto noteName = [this](const Meter& meter) { note(markOf(Mark::Kind::Renamed, meter.address, meter.setup)); };
    const auto eraseAll = [this] {
        m_unwritten = {.erasesAll = true};
        m_onNews(true);
    };
    receiver.hooks = {.losesReadings = std::bind_front(&Bookkeeper::record, this),
                      .isOvertaken = recordIfDayEnds,
                      .leaves = std::bind_front(&Bookkeeper::noteLeaving, this),
                      .isRenamed = noteName,
                      .isExchanged = std::bind_front(&Bookkeeper::noteExchange, this),
                      .isReset = eraseAll};
}

Bookkeeper::~Bookkeeper()
{
    m_receiver.hooks = {};
}

Span Bookkeeper::span() const
{
    return {Days(m_receiver.settings().number(config::Setting::HistoryDays)), m_calendar.now().date};
}

std::optional<CalendarTime> Bookkeeper::timeOf(const Reading& reading) const
{
    if (!reading.heard.date || reading.heard.calendar != CalendarTime())
        return reading.heard.date ? std::optional(reading.heard.calendar) : std::nullopt;
    // 1.1.0 has stored only the day. If that is another by today's clock, the clock was wrong then, or is now.
    const std::optional<CalendarTime> time = m_calendar.timeOf(reading.heard.at);
    return time && (m_calendar.dayOf(*time - 1h) == reading.heard.date ||
                    m_calendar.dayOf(*time + 1h) == reading.heard.date)
               ? time
               : std::nullopt;
}

Entries Bookkeeper::entriesOf(const Meter& meter) const
{
    Entries entries;
    const Days kept = Days(m_receiver.settings().number(config::Setting::HistoryDays));
    if (kept == Days(0))
        return entries;
    std::vector<wmbus::PickedValue> present;
    for (const MainValues::Served& value : keptMainValuesOf(meter).values) {
        present.push_back({static_cast<const wmbus::MainValue&>(value), value.record});
        const auto heardAt = rowOf(value.quantity).isTotal ? timeOf(*value.from) : std::nullopt;
        if (!heardAt)
            continue;
        const CalendarTime takenAt = *heardAt - std::chrono::floor<std::chrono::seconds>(value.from->ownAge);
        if (const auto day = takenAt == heardAt ? value.from->heard.date : m_calendar.dayOf(takenAt))
            merge(entries, {*day, Source::Heard, value.quantity, value.counts, *value.number(), takenAt});
    }
    for (const Reading& reading : meter.heard.readings) {
        const auto heardAt = reading.givesReadings() && reading.doubts == 0 ? timeOf(reading) : std::nullopt;
        if (!heardAt)
            continue;
        wmbus::MeterMessage message = reading.message(meter.address);
        const Day heardOn = *message.receivedOn;
        // A meter on winter time, with a slow clock, has not yet stored this year's value just after our midnight.
        message.receivedOn = m_calendar.dayOf(*heardAt - std::chrono::floor<std::chrono::seconds>(reading.ownAge) - 2h)
                                 .value_or(heardOn);
        for (const auto& [total, day, closesDay] : wmbus::datedTotalsIn(message, present))
            if (Day(day) <= heardOn + Days(1) && Day(day) + kept >= heardOn)
                merge(entries, {day, closesDay ? Source::Stored : Source::StoredDuringDay, total.quantity, total.counts,
                                *total.number(), *heardAt});
    }
    return entries;
}

Listed Bookkeeper::listed(const MeterHandle& meter) const
{
    const MeterSetup& setup = setupIn(m_receiver.meters(), meter);
    const auto* address = std::get_if<Address>(&meter);
    Listed listed{ledgerAddressOf(meter), setup.name, setup.predecessor};
    if (address == nullptr)
        return listed;
    const Meter& installed = *m_receiver.meters().find(*address);
    listed.latest = entriesOf(installed);
    const Reading* newest = installed.heard.newest();
    listed.isSensor = listed.latest.empty() && newest != nullptr && newest->givesReadings() &&
                      keptMainValuesOf(installed).layout >= wmbus::MainLayout::Room;
    return listed;
}

void Bookkeeper::record(const Meter& meter)
{
    for (const Entry& entry : entriesOf(meter))
        add(meter.address, entry);
}

void Bookkeeper::add(const Address& meter, const Entry& entry)
{
    m_unwritten.add(meter, entry);
    m_onNews(false);
}

std::optional<MeterHandle> Bookkeeper::closeDays(const MeterHandle& from, std::size_t mostMeters, Instant start)
{
    const std::optional<Date> date = m_calendar.now().date;
    const MeterList::Page page = m_receiver.meters().page(from, mostMeters);
    for (const MeterHandle& handle : page.meters) {
        const auto* address = std::get_if<Address>(&handle);
        const Meter* meter = address != nullptr ? m_receiver.meters().find(*address) : nullptr;
        const Reading* newest = meter != nullptr ? meter->heard.newest() : nullptr;
        if (newest == nullptr || !newest->givesReadings()) {
            const MeterSetup& setup = setupIn(m_receiver.meters(), handle);
            if (date && !setup.mayBeReplacedByFifo())
                note(markOf(Mark::Kind::Listed, handle, setup));
        }
        if (newest != nullptr && (newest->heard.date != date || newest->heard.at <= start))
            record(*meter);
    }
    return page.next;
}

Mark Bookkeeper::markOf(Mark::Kind kind, const MeterHandle& meter, const MeterSetup& setup) const
{
    const Moment now = m_calendar.now();
    Mark mark{kind, ledgerAddressOf(meter), now.calendar, now.date.value_or(Day()), setup.name, setup.predecessor};
    mark.wasConfirmed = setup.isConfirmed && !setup.standsInFor;
    return mark;
}

void Bookkeeper::note(Mark mark)
{
    if (m_receiver.settings().number(config::Setting::HistoryDays) == 0)
        return;
    m_unwritten.marks.push_back(std::move(mark));
    m_onNews(m_unwritten.marks.back().kind != Mark::Kind::Listed);
}

void Bookkeeper::noteLeaving(const Meter& meter, bool keepsAll)
{
    record(meter);
    const bool isOurs = keepsAll || !meter.setup.name.empty() || meter.setup.key || meter.heard.trust.proof;
    if (m_exchanged == MeterHandle(meter.address))
        m_exchanged.reset();
    else if (isOurs)
        note(markOf(Mark::Kind::Deleted, meter.address, meter.setup));
}

Mark Bookkeeper::markOf(Mark::Kind kind, const Exchange& exchange) const
{
    const bool isOld = kind == Mark::Kind::Removed;
    Mark mark = markOf(kind, isOld ? exchange.old.meter : exchange.successor, exchange.old.setup);
    const bool isNow = exchange.on.value_or(mark.day) == mark.day;
    mark.day = exchange.on.value_or(mark.day);
    mark.typed = isOld ? exchange.final : exchange.initial;
    mark.corrects = exchange.step == Exchange::Step::Corrected;
    mark.undoes = exchange.step == Exchange::Step::Undone;
    mark.statesDay = exchange.on.has_value();
    if (!isOld)
        mark.predecessor = idOf(exchange.old.meter);

    const Meter* meter = exchange.step == Exchange::Step::Made ? m_receiver.meters().find(mark.meter) : nullptr;
    for (const Entry& entry : meter != nullptr && isNow ? entriesOf(*meter) : Entries())
        if (entry.source == Source::Heard && (isOld || entry.day + Days(3) >= mark.day))
            mark.totals.push_back(entry);
    // What was heard without a clock would get its date only after the meter has gone.
    for (const MainValues::Served& value :
         meter != nullptr && isOld && exchange.on ? keptMainValuesOf(*meter).values : MainValues().values)
        if (rowOf(value.quantity).isTotal && !value.from->heard.date)
            mark.totals.push_back(
                {mark.day, Source::Heard, value.quantity, value.counts, *value.number(), mark.day + 12h});
    return mark;
}

void Bookkeeper::noteExchange(const Exchange& exchange)
{
    if (exchange.step == Exchange::Step::Mistyped) {
        note(markOf(Mark::Kind::Mistyped, exchange.old.meter, {}));
    } else {
        note(markOf(Mark::Kind::Removed, exchange));
        note(markOf(Mark::Kind::Fitted, exchange));
    }
    m_exchanged = exchange.leaving;
}

} // namespace bridge::meterdb
