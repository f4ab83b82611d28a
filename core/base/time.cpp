#include "base/time.h"

#include <fmt/core.h>

namespace bridge {

std::string describeAge(Duration age)
{
    if (age < 1min)
        return fmt::format("{} s", age / 1s);
    if (age < 2h)
        return fmt::format("{} min", age / 1min);
    if (age < 48h)
        return fmt::format("{} h", age / 1h);
    return fmt::format("{} d", age / 24h);
}

} // namespace bridge
