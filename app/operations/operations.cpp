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
    m_target.appliance != nullptr ? reply(statusOf(*m_target.appliance, *m_target.outlets)) : reply(notRunning());
}

void Operations::perform(const ClearCounters& /*request*/, const ReplyTo<ClearCounters>& reply)
{
    if (m_target.appliance == nullptr)
        return reply(notRunning());
    m_target.appliance->clearCounters();
    reply(Done());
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
