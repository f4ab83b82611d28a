#pragma once

#include "app/appliance/appliance.h"
#include "app/operations/requests.h"

namespace bridge::app {

/// Keeps what is open in step with the stored connections, and leaves alone what has not changed.
class Switchboard {
public:
    /// The appliance has opened its own radios and ports.
    explicit Switchboard(Appliance& appliance);

    Result<> openOutlets();
    Outlets outlets() const;
    /// If `retried` does not work, it is opened anew first.
    std::vector<ConnectionView> views(const std::optional<Connection>& retried);

private:
    struct Line {
        PlannedConnection planned;
        /// For those that the appliance does not hold itself.
        std::unique_ptr<Outlet> outlet = {};
    };

    void follow(const std::optional<Connection>& reopened);
    Result<> openOutlet(Line& line, bool mayWait);
    void close(Line& line);
    ConnectionView viewOf(const Line& line) const;

    Appliance& m_appliance;
    std::vector<Connection> m_followed;
    std::vector<Line> m_lines;
    /// A change may come from the very port that it closes, so it is followed in a turn of its own.
    Alarm m_alarm;
    Subscription m_changes;
};

} // namespace bridge::app
