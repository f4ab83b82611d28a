// The operations on the appliance as a whole.
#include "app/operations/operations.h"

#include "app/appliance/appliance.h"

namespace bridge::app {

tl::unexpected<std::string> Operations::notRunning() const
{
    return failure("the appliance is not running on {}", m_target.stored.folder().string());
}

meterdb::CommitHandler Operations::thenReply(const std::function<void(Result<Done>)>& reply)
{
    return thenReply(reply, [](const std::vector<std::string>& warnings) { return Done{warnings}; });
}

void Operations::commit(meterdb::Edit edit, meterdb::CommitHandler done)
{
    m_target.stored.committer().submit(meterdb::Origin::Local, std::move(edit), std::move(done));
}

void Operations::perform(const GetStatus& /*request*/, const ReplyTo<GetStatus>& reply)
{
    if (m_target.appliance == nullptr)
        return reply(notRunning());
    m_target.appliance->calendar().review();
    Status status = statusOf(*m_target.appliance, m_target.outlets());
    std::ranges::move(m_target.scheduleStates(), std::back_inserter(status.outlets));
    reply(std::move(status));
}

void Operations::perform(const ConfirmClock& request, const ReplyTo<ConfirmClock>& reply)
{
    if (m_target.appliance == nullptr)
        return reply(notRunning());
    if (request.time && m_target.stored.clock().isBelieved() && !m_target.stored.clock().doubt())
        return reply(failure("the clock is set already"));
    // The meters may still contradict a time that was taken from elsewhere.
    if (request.time && abs(*request.time - Clock::systemCalendar()) > 1min) {
        const Result<> set = Clock::setCalendar(*request.time);
        return set ? perform(GetStatus(), reply) : reply(failure(set));
    }
    if (m_target.stored.clock().basis() == meterdb::ClockBasis::Unset)
        return reply(failure("the clock is not set; set it first, as with 'timedatectl set-time'"));
    m_target.appliance->calendar().confirm();
    perform(GetStatus(), reply);
}

void Operations::perform(const ClearCounters& /*request*/, const ReplyTo<ClearCounters>& reply)
{
    if (m_target.appliance == nullptr)
        return reply(notRunning());
    m_target.appliance->clearCounters();
    reply(Done());
}

void Operations::perform(const DismissDamage& /*request*/, const ReplyTo<DismissDamage>& reply)
{
    if (m_target.appliance == nullptr)
        return reply(notRunning());
    const Result<> dismissed = m_target.appliance->notices().dismissDamage();
    m_target.appliance->events().changed.announce();
    reply(dismissed.map([] { return Done(); }));
}

void Operations::perform(const Reboot& /*request*/, const ReplyTo<Reboot>& reply)
{
    if (m_target.appliance == nullptr)
        return reply(notRunning());
    m_target.appliance->reboot();
    reply(Done());
}

void Operations::perform(const FactoryReset& /*request*/, const ReplyTo<FactoryReset>& reply)
{
    const auto edit = [](meterdb::Draft& draft) {
        draft.factoryReset();
        return Result<>();
    };
    commit(edit, thenReply(reply));
}

void Operations::perform(const PressKeys& request, const ReplyTo<PressKeys>& reply)
{
    m_target.pressKeys ? m_target.pressKeys(request.keys, reply) : reply(notRunning());
}

} // namespace bridge::app
