#include "app/system/service_manager.h"

#include "base/time.h"

#include <systemd/sd-daemon.h>

namespace bridge::app {

ServiceManagerLink::ServiceManagerLink()
{
    sd_notify(0, "READY=1");
    if (std::uint64_t microseconds = 0; sd_watchdog_enabled(0, &microseconds) > 0) {
        m_heartbeat.callOnTimeout([] { sd_notify(0, "WATCHDOG=1"); });
        m_heartbeat.start(std::chrono::ceil<std::chrono::milliseconds>(Duration(microseconds / 3)));
    }
}

ServiceManagerLink::~ServiceManagerLink()
{
    sd_notify(0, "STOPPING=1");
}

} // namespace bridge::app
