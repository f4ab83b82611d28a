#pragma once

#include <QTimer>

namespace bridge::app {

/// Tells systemd that the appliance is ready, then that its event loop still turns, and last that it is stopping.
/// Without systemd it does nothing.
class ServiceManagerLink {
public:
    ServiceManagerLink();
    ~ServiceManagerLink();
    ServiceManagerLink(const ServiceManagerLink&) = delete;
    ServiceManagerLink& operator=(const ServiceManagerLink&) = delete;

private:
    QTimer m_heartbeat;
};

} // namespace bridge::app
