#include "app/cli/meter_filter.h"

#include "wmbus/medium.h"

namespace bridge::app {

Result<config::InstallFilter> parseMeterFilter(const std::string& manufacturer, const std::string& medium)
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

} // namespace bridge::app
