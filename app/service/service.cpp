#include "app/service/service.h"

#include "app/control/server.h"
#include "app/panel/front_panel.h"
#include "app/system/service_manager.h"
#include "base/text.h"

#include <QEventLoop>
#include <csignal>

namespace bridge::app {
namespace {

void announce(Appliance& appliance)
{
    const meterdb::Receiver& receiver = appliance.stored().receiver();
    std::vector<std::string> ports;
    for (const auto& port : appliance.ports())
        ports.push_back(port->name() + (port->isOpen() ? "" : " (waiting)"));
    if (appliance.radios().empty())
        log("warning: no radio is given, so no meter will be heard");
    else if (receiver.meters().sizeWithExpected() == 0 &&
             !receiver.installer().isRunning(appliance.stored().clock().now()))
        log("the meter list is empty; 'wmbus-bridge install start' fills it with the meters that are heard");
    fmt::print("ready: {} meters, {}\n", receiver.meters().size(),
               ports.empty() ? "no slave port" : printable(joined(ports, ", ")));
    std::fflush(stdout);
}

} // namespace

Result<> runService(const config::RunOptions& options)
{
    QEventLoop loop;
    const SignalWatch signals({SIGTERM, SIGINT, SIGHUP}, [&](int) { loop.quit(); });
    const auto started = Appliance::start(options);
    if (!started)
        return failure(started);
    Appliance& appliance = **started;
    {
        FrontPanel panel(appliance, options);
        const auto control =
            ControlServer::open({appliance.stored(), &appliance, std::bind_front(&FrontPanel::press, &panel)});
        if (!control)
            log("warning: commands cannot reach the appliance: " + control.error());
        announce(appliance);
        const ServiceManagerLink systemd;
        loop.exec();
    }

    std::optional<meterdb::Commit> saved;
    appliance.shutDown([&](const meterdb::Commit& commit) { saved = commit; });
    while (!saved)
        loop.processEvents(QEventLoop::WaitForMoreEvents);
    // It was asked to stop and has stopped; a service manager must not take this for a crash.
    if (!saved->applied())
        log("warning: the latest readings were not saved: " + saved->cause);
    return {};
}

} // namespace bridge::app
