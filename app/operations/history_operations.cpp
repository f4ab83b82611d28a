// What was heard before: each day's totals, the last day's reception, and meters that are not in the list.
#include "app/operations/operations.h"

#include "app/appliance/appliance.h"

namespace bridge::app {
namespace {

using meterdb::DayTotal;

constexpr auto NoHistory = "no daily readings are kept, because the setting history-days is 0";

Result<> checkIsKept(Date day, const meterdb::HistoryFile::Span& span)
{
    if (span.kept.count() == 0)
        return failure(NoHistory);
    if (span.today && day > *span.today)
        return failure("{} has not come yet; today is {}", isoText(day), isoText(*span.today));
    if (span.hasExpired(day))
        return failure("{} is further back than history-days, which is {}", isoText(day), span.kept.count());
    return {};
}

/// Nothing of the present may stand beside a total of the past.
void showTotalInstead(MeterView& meter, const DayTotal* total)
{
    meter.values.clear();
    meter.alarms.clear();
    meter.rssi.reset();
    meter.valueAge.reset();
    meter.valueState = total != nullptr ? meterdb::ValueState::Good : meterdb::ValueState::NotHeard;
    if (total != nullptr)
        meter.values.push_back({total->total, total->receivedAt});
}

} // namespace

void Operations::replyWithTotalsOn(Date day, HistoryKeeper& history, MeterPage page, const ReplyTo<ListMeters>& reply)
{
    if (const auto isKept = checkIsKept(day, history.span()); !isKept)
        return reply(failure(isKept));
    std::vector<Address> meters;
    for (const MeterView& meter : page.meters)
        if (meter.address() != nullptr)
            meters.push_back(*meter.address());
    history.readDay(day, meters, [page = std::move(page), reply](const Result<std::vector<DayTotal>>& totals) mutable {
        if (!totals)
            return reply(failure(totals));
        for (MeterView& meter : page.meters) {
            const auto found = std::ranges::find_if(
                *totals, [&](const DayTotal& total) { return meterdb::MeterHandle(total.meter) == meter.meter; });
            showTotalInstead(meter, found != totals->end() ? &*found : nullptr);
        }
        reply(std::move(page));
    });
}

void Operations::perform(const GetHistory& request, const ReplyTo<GetHistory>& reply)
{
    const auto meter = findMeter(request.meter);
    if (!meter || *meter == nullptr)
        return reply(meter.map([](const meterdb::Meter*) { return MeterHistory(); }));
    if (m_target.stored.history().span().kept.count() == 0)
        return reply(failure(NoHistory));
    m_target.stored.history().readMeter((*meter)->address, [reply](const Result<std::vector<DayTotal>>& read) {
        reply(read.map([](const std::vector<DayTotal>& totals) {
            MeterHistory history;
            for (const DayTotal& total : totals)
                history.days.push_back(
                    {total, history.days.empty() ? std::nullopt : consumptionOn(total, history.days.back().reading)});
            return history;
        }));
    });
}

void Operations::perform(const GetReception& request, const ReplyTo<GetReception>& reply)
{
    using meterdb::ReceptionLog;
    if (m_target.appliance == nullptr || !m_target.appliance->reception())
        return reply(failure("reception is noted only while the appliance runs with its web page"));
    reply(findMeter(request.meter).map([&](const meterdb::Meter* meter) {
        const Instant at = now();
        const Instant start = m_target.stored.clock().start();
        std::vector<ReceptionPeriod> periods;
        Instant from =
            ReceptionLog::startOfPeriod(at) - static_cast<int>(ReceptionLog::Periods - 1) * ReceptionLog::Period;
        for (const auto& sample :
             m_target.appliance->reception()->of(meter != nullptr ? meter->address : Address(), at)) {
            // Before the start, nobody knows whether it was silent.
            if (from + ReceptionLog::Period > start || sample.telegrams > 0)
                periods.push_back({at - from, sample});
            from += ReceptionLog::Period;
        }
        return periods;
    }));
}

void Operations::perform(const ListStrangers& /*request*/, const ReplyTo<ListStrangers>& reply)
{
    if (m_target.appliance == nullptr)
        return reply(notRunning());
    std::vector<StrangerView> views;
    const Instant at = now();
    for (const meterdb::Stranger& one : m_target.appliance->strangers().beside(receiver().meters(), at))
        views.push_back({one.address, at - one.lastHeard, one.rssi, one.verdict, one.telegrams});
    reply(std::move(views));
}

} // namespace bridge::app
