// The radios, ports and destinations that are set on the page.
#include "app/appliance/appliance.h"
#include "app/operations/operations.h"
#include "base/text.h"

namespace bridge::app {
namespace {

Result<Connection> takeOutOf(std::vector<Connection>& stored, const Connection& wanted)
{
    const auto found = std::ranges::find_if(stored, std::bind_front(&Connection::isNamedAs, wanted));
    if (found == stored.end())
        return failure("there is no stored connection {}; one of a flag or the config file is changed there",
                       printable(wanted.entry));
    const Connection taken = *found;
    stored.erase(found);
    return taken;
}

} // namespace

ConnectionView ConnectionView::of(const Connection& connection)
{
    return {connection.kind, connection.entry, connection.user, !connection.password.empty()};
}

std::string_view nameOf(ConnectionView::State state)
{
    constexpr std::array<std::string_view, 4> Names{"unused", "starting", "working", "failing"};
    return Names.at(static_cast<std::size_t>(state));
}

void Operations::perform(const ListConnections& request, const ReplyTo<ListConnections>& reply)
{
    if (m_target.connections)
        return reply(m_target.connections(request.retried));
    std::vector<ConnectionView> stored;
    std::ranges::transform(receiver().configuration().connections, std::back_inserter(stored), ConnectionView::of);
    reply(stored);
}

void Operations::perform(const PutConnection& request, const ReplyTo<PutConnection>& reply)
{
    static constexpr std::size_t MostConnections = 32;
    if (m_target.appliance == nullptr)
        return reply(notRunning());
    const auto edit = [request, role = m_role,
                       &options = m_target.appliance->options()](meterdb::Draft& draft) -> Result<> {
        std::vector<Connection>& stored = draft.configuration().connections;
        Connection given{request.kind, std::string(trimmed(request.entry)), request.user,
                         request.password.value_or("")};
        const auto old = request.replaces ? takeOutOf(stored, {request.kind, *request.replaces}) : Connection();
        if (!old)
            return failure(old);
        if (!request.password && !given.user.empty() && !old->password.empty()) {
            if (exposureOf(*old) != exposureOf(given))
                return failure("the password was given for another server; give it again");
            given.password = old->password;
        }
        stored.push_back(given);
        if (stored.size() > MostConnections)
            return failure("there is room for {} connections", MostConnections);
        const std::vector<PlannedConnection> plan = planConnections(options, stored);
        const std::string& obstacle =
            std::find_if(plan.rbegin(), plan.rend(), std::bind_front(&Connection::isNamedAs, given))->obstacle;
        return obstacle.empty() ? checkReach(draft.configuration(), draft.receiver().configuration(), role)
                                : failure("{}", obstacle);
    };
    commit(edit, thenReply(reply));
}

void Operations::perform(const DeleteConnection& request, const ReplyTo<DeleteConnection>& reply)
{
    const auto edit = [request](meterdb::Draft& draft) {
        return takeOutOf(draft.configuration().connections, {request.kind, request.entry}).map([](const Connection&) {
        });
    };
    commit(edit, thenReply(reply));
}

void Operations::perform(const ListDevices& /*request*/, const ReplyTo<ListDevices>& reply)
{
    m_target.stored.runAside([reply] { return [reply, devices = attachedDevices()] { reply(devices); }; });
}

} // namespace bridge::app
