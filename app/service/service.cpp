#include "app/service/service.h"

#include "app/control/server.h"
#include "app/courier/courier.h"
#include "app/panel/front_panel.h"
#include "app/service/switchboard.h"
#include "app/system/service_manager.h"
#include "app/web/web_outlet.h"
#include "base/text.h"
#include "config/setting_values.h"

#include <QEventLoop>
#include <csignal>
#include <linux/capability.h>
#include <sys/prctl.h>

namespace bridge::app {
namespace {

void announce(Appliance& appliance, const Outlets& outlets)
{
    const meterdb::Receiver& receiver = appliance.stored().receiver();
    std::vector<std::string> ports;
    for (const auto& port : appliance.ports())
        ports.push_back(port->name() + (port->isOpen() ? "" : " (waiting)"));
    if (ports.empty())
        ports.emplace_back("no slave port");
    for (const Outlet* outlet : outlets)
        if (const OutletStatus status = outlet->status(); status.kind != OutletStatus::Kind::Mqtt)
            ports.push_back(
                fmt::format("{} {}{}", nameOf(status.kind), status.name, status.isWorking ? "" : " (waiting)"));
    if (appliance.antennas().radios().empty())
        log("warning: no radio is given, so no meter will be heard");
    else if (receiver.meters().sizeWithExpected() == 0 && appliance.antennas().forwarders().empty() &&
             !receiver.installer().isRunning(appliance.stored().clock().now()))
        log("the meter list is empty; 'wmbus-bridge install start' fills it with the meters that are heard");
    fmt::print("ready: {} meters, {}\n", receiver.meters().size(), printable(joined(ports, ", ")));
    std::fflush(stdout);
}

/// Until `loop` is told to quit.
Result<> serve(const config::RunOptions& options, Appliance& appliance, QEventLoop& loop)
{
    FrontPanel panel(appliance, options);
    Switchboard switchboard(appliance);
    Courier courier(appliance);
    std::unique_ptr<Outlet> web;
    const auto outlets = [&] {
        Outlets all = switchboard.outlets();
        if (web)
            all.push_back(web.get());
        return all;
    };
    const OperationTarget target{appliance.stored(),
                                 &appliance,
                                 outlets,
                                 std::bind_front(&FrontPanel::press, &panel),
                                 std::bind_front(&Courier::sendNow, &courier),
                                 std::bind_front(&Courier::states, &courier),
                                 std::bind_front(&Switchboard::views, &switchboard)};
    Result<> opened = switchboard.openOutlets();
    if (opened && options.web)
        opened = openWebOutlet(*options.web, target).map([&](auto outlet) { web = std::move(outlet); });
    if (!opened)
        return opened;
    const auto control = ControlServer::open(target);
    if (!control)
        log("warning: commands cannot reach the appliance: " + control.error());
    announce(appliance, outlets());
    const ServiceManagerLink systemd;
    loop.exec();
    return {};
}

} // namespace

Result<> checkService(const config::RunOptions& options)
{
    for (const auto& [setting, value] : options.settings)
        if (const auto valid = config::validate(config::rowOf(setting), value); !valid)
            return failure(valid);
    return options.web ? checkWebFiles(options.web->web) : Result<>();
}

Result<> runService(const config::RunOptions& options)
{
    // The programs that it starts have no business with the clock.
    ::prctl(PR_CAP_AMBIENT, PR_CAP_AMBIENT_LOWER, CAP_SYS_TIME, 0, 0);
    QEventLoop loop;
    const SignalWatch signals({SIGTERM, SIGINT, SIGHUP}, [&](int) { loop.quit(); });
    const auto started = Appliance::start(options);
    if (!started)
        return failure(started);
    Appliance& appliance = **started;
    Result<> served = serve(options, appliance, loop);

    std::optional<meterdb::Commit> saved;
    appliance.shutDown([&](const meterdb::Commit& commit) { saved = commit; });
    while (!saved)
        loop.processEvents(QEventLoop::WaitForMoreEvents);
    // It was asked to stop and has stopped; a service manager must not take this for a crash.
    if (!saved->applied())
        log("warning: the latest readings were not saved: " + saved->cause);
    return served;
}

} // namespace bridge::app
