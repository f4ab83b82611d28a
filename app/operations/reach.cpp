#include "app/operations/reach.h"

#include "app/appliance/connection_plan.h"
#include "app/operations/options.h"

namespace bridge::app {
namespace {

/// All that decides who gets its reports.
std::vector<std::string> recipientOf(const std::pair<const std::string, Options>& schedule)
{
    const OptionReader given(schedule.second);
    return {given.text("destination"), given.text("mail_to"), given.text("host_key"), given.text("ca")};
}

} // namespace

std::vector<std::string> withhold(meterdb::Configuration& next, const meterdb::Configuration& present, CallerRole role)
{
    std::vector<std::string> reasons;
    const auto because = [&](std::string_view what, const std::string& name, std::string_view reason) {
        if (!reason.empty())
            reasons.push_back(fmt::format("the {} {} is left out: {}", what, printable(name), reason));
        return !reason.empty();
    };
    const std::string unconfirmed = role < CallerRole::ConfirmedAdmin ? fmt::format("it {}", NeedsPasswordAgain) : "";
    std::erase_if(next.schedules, [&](const auto& schedule) {
        const bool isFolder = recipientOf(schedule)[0].starts_with('/') && role < CallerRole::Local;
        return std::ranges::count(present.schedules, recipientOf(schedule), recipientOf) == 0 &&
               because("schedule", schedule.first, isFolder ? "only the command line can name a folder" : unconfirmed);
    });
    std::erase_if(next.connections, [&](const Connection& connection) {
        const Result<> storable = checkStorable(connection);
        const std::string exposure = exposureOf(connection);
        const bool isKnown = exposure.empty() || std::ranges::count(present.connections, exposure, exposureOf) > 0;
        return because("connection", connection.entry, !storable ? storable.error() : isKnown ? "" : unconfirmed);
    });
    return reasons;
}

Result<> checkReach(meterdb::Configuration next, const meterdb::Configuration& present, CallerRole role)
{
    const std::vector<std::string> reasons = withhold(next, present, role);
    return reasons.empty() ? Result<>() : failure("{}", reasons[0]);
}

} // namespace bridge::app
