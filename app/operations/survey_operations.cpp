// What is noted of the air: the last day's reception, and meters that are not in the list.
#include "app/operations/operations.h"

#include "app/appliance/appliance.h"

namespace bridge::app {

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
