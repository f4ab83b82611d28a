#pragma once

#include "app/operations/requests.h"

namespace bridge::app {

/// Something that needs an installer's attention.
struct Finding {
    struct Kind {
        /// For monitors, which rely on it.
        std::string_view name;
        std::string_view problem;
        std::string_view remedy;
    };

    const Kind* kind = nullptr;
    /// A meter's address, a radio, a port or the store's folder; or empty.
    std::string subject;
    std::string detail;
    /// Of the meter.
    std::string name = {};

    std::string wholeDetail() const { return name + (name.empty() || detail.empty() ? "" : ": ") + detail; }
};

/// Those of one kind stand together. No status means that the appliance is not running.
std::vector<Finding> findingsIn(const std::optional<Status>& status, const std::vector<MeterView>& meters,
                                const std::vector<MetersPattern>& patterns);

} // namespace bridge::app
