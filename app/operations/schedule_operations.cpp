#include "app/operations/operations.h"
#include "app/operations/schedule.h"
#include "app/system/qt_text.h"

namespace bridge::app {
namespace {

Result<> checkExists(const std::map<std::string, Options>& schedules, const std::string& name)
{
    return schedules.contains(name) ? Result<>()
                                    : failure("there is no schedule {}; 'schedules list' names them", excerpt(name));
}

/// They are stored as one row.
Result<> checkRoom(const std::map<std::string, Options>& schedules)
{
    constexpr std::size_t MostBytes = 60'000;
    std::size_t bytes = 0;
    for (const auto& [name, options] : schedules)
        for (const auto& [option, text] : options)
            bytes += option.size() + text.size() + 8;
    if (schedules.size() > Schedule::Most || bytes > MostBytes)
        return failure("there is room for {} schedules, with {} bytes of options, keys and certificates",
                       Schedule::Most, MostBytes);
    return {};
}

} // namespace

void Operations::perform(const ListSchedules& /*request*/, const ReplyTo<ListSchedules>& reply)
{
    std::vector<ScheduleView> views;
    for (auto [name, options] : receiver().configuration().schedules) {
        if (const auto schedule = Schedule::read(name, options))
            options["destination"] = schedule->shownDestination();
        for (const OptionRow& row : Schedule::options())
            if (const auto secret = options.find(row.name); row.isFromFile && secret != options.end())
                secret->second = "(set)";
        views.push_back({name, options});
    }
    reply(std::move(views));
}

void Operations::perform(const PutSchedule& request, const ReplyTo<PutSchedule>& reply)
{
    const auto edit = [request, role = m_role](meterdb::Draft& draft) -> Result<> {
        auto& schedules = draft.configuration().schedules;
        if (request.isNew && schedules.contains(request.name))
            return failure("there is a schedule {} already; 'schedules set' changes it", request.name);
        if (auto exists = request.isNew ? Result<>() : checkExists(schedules, request.name); !exists)
            return exists;
        Options& options = schedules[request.name];
        const auto hostIn = [](const Options& given) {
            return QUrl(toQt(OptionReader(given).text("destination"))).host();
        };
        if (options.contains("password") && request.options.contains("destination") &&
            hostIn(options) != hostIn(request.options) && !request.options.contains("password"))
            return failure("the password was given for another server; give --password-file again, or \"\" for none");
        for (const auto& [option, text] : request.options)
            text.empty() ? void(options.erase(option)) : void(options[option] = text);
        return Schedule::read(request.name, options)
            .and_then([&](const Schedule&) { return checkRoom(schedules); })
            .and_then([&] { return checkReach(draft.configuration(), draft.receiver().configuration(), role); });
    };
    commit(edit, thenReply(reply));
}

void Operations::perform(const DeleteSchedule& request, const ReplyTo<DeleteSchedule>& reply)
{
    const auto edit = [request](meterdb::Draft& draft) {
        auto& schedules = draft.configuration().schedules;
        return checkExists(schedules, request.name).map([&] { schedules.erase(request.name); });
    };
    commit(edit, thenReply(reply));
}

void Operations::perform(const SendReport& request, const ReplyTo<SendReport>& reply)
{
    if (const auto exists = checkExists(receiver().configuration().schedules, request.name); !exists)
        return reply(failure(exists));
    m_target.sendReport ? m_target.sendReport(request, reply) : reply(notRunning());
}

} // namespace bridge::app
