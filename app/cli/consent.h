#pragma once

#include "app/cli/console.h"
#include "app/control/client.h"

namespace bridge::app {

/// Tries `attempt`; if that would destroy something, asks, and tries again. The store is not held while a person
/// thinks.
template <typename Attempt>
auto withConsent(bool isAgreed, Attempt attempt)
{
    auto result = attempt(isAgreed);
    if (const auto loss = result ? std::nullopt : meterdb::lossIn(result.error()))
        result = confirm(*loss, false).and_then([&] { return attempt(true); });
    return result;
}

} // namespace bridge::app
