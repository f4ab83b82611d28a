#include "app/service/switchboard.h"

#include "app/modbus/modbus_port.h"
#include "app/mqtt/mqtt_outlet.h"
#include "base/text.h"

namespace bridge::app {
namespace {

using Use = Connection::Kind;

/// The slave ports hold on to the master port, and the broker to the topics. `Count` is none.
Use kindThatHolds(const Connection& connection)
{
    if (connection.kind == Use::Radio && connection.entry.starts_with("mqtt:"))
        return Use::Broker;
    return connection.kind == Use::Master ? Use::Slave : Use::Count;
}

} // namespace

Switchboard::Switchboard(Appliance& appliance)
    : m_appliance(appliance), m_followed(appliance.stored().receiver().configuration().connections),
      m_alarm(appliance.stored().clock(), [this] { follow({}); }), m_changes(appliance.events().changed.follow([this] {
          if (m_followed != m_appliance.stored().receiver().configuration().connections)
              m_alarm.set(m_appliance.stored().clock().now());
      }))
{
    for (PlannedConnection& planned : appliance.plan())
        m_lines.push_back({std::move(planned)});
}

Result<> Switchboard::openOutlets()
{
    for (Line& line : m_lines) {
        if (!line.planned.obstacle.empty())
            log(fmt::format("warning: {} is not used: {}", printable(line.planned.entry), line.planned.obstacle));
        else if (auto opened = openOutlet(line, !line.planned.isLocked); !opened)
            return opened;
    }
    return {};
}

Outlets Switchboard::outlets() const
{
    Outlets all;
    for (const Line& line : m_lines)
        if (line.outlet)
            all.push_back(line.outlet.get());
    return all;
}

Result<> Switchboard::openOutlet(Line& line, bool mayWait)
{
    if (line.planned.kind == Use::Broker)
        line.outlet = openMqttOutlet(mqttOptionsOf(line.planned, m_appliance.options().mqtt), m_appliance);
    if (line.planned.kind != Use::Modbus)
        return {};
    config::PortSpec spec = portOf(line.planned).value();
    spec.mayWait = mayWait;
    return openModbusPort(spec, m_appliance.stored()).map([&](auto port) { line.outlet = std::move(port); });
}

void Switchboard::close(Line& line)
{
    line.outlet.reset();
    m_appliance.disconnect(line.planned);
    if (line.planned.kind == Use::Broker)
        for (RadioTopic* topic : m_appliance.antennas().radiosOf<RadioTopic>())
            topic->noteNoBroker();
}

void Switchboard::follow(const std::optional<Connection>& reopened)
{
    m_followed = m_appliance.stored().receiver().configuration().connections;
    std::vector<Line> next;
    for (PlannedConnection& planned : m_appliance.plan())
        next.push_back({std::move(planned)});
    const auto findIn = [&](std::vector<Line>& lines, const Connection& wanted) {
        const auto found = std::ranges::find_if(lines, [&](const Line& line) {
            return line.planned.obstacle.empty() && static_cast<const Connection&>(line.planned) == wanted;
        });
        return found != lines.end() && !(reopened && reopened->isNamedAs(wanted)) ? &*found : nullptr;
    };
    std::set<Use> renewed;
    for (const auto& [lines, others] : {std::pair(&m_lines, &next), std::pair(&next, &m_lines)})
        for (const Line& line : *lines)
            if (line.planned.obstacle.empty() && findIn(*others, line.planned) == nullptr)
                renewed.insert(kindThatHolds(line.planned));

    for (auto line = m_lines.rbegin(); line != m_lines.rend(); ++line)
        if (line->planned.obstacle.empty() &&
            (renewed.contains(line->planned.kind) || findIn(next, line->planned) == nullptr))
            close(*line);
    for (Line& line : next) {
        if (!line.planned.obstacle.empty())
            continue;
        if (Line* old = renewed.contains(line.planned.kind) ? nullptr : findIn(m_lines, line.planned))
            line.outlet = std::move(old->outlet);
        else if (const auto opened =
                     m_appliance.connect(line.planned, true).and_then([&] { return openOutlet(line, true); });
                 !opened)
            log("warning: " + (line.planned.obstacle = opened.error()));
    }
    m_lines = std::move(next);
    m_appliance.antennas().startNewRadios();
    m_appliance.events().radioChanged.announce();
}

std::vector<ConnectionView> Switchboard::views(const std::optional<Connection>& retried)
{
    if (m_followed != m_appliance.stored().receiver().configuration().connections)
        follow({});
    // The master port tries again by itself: opening it anew would cut off the masters on the slave ports.
    if (retried && retried->kind != Use::Master && std::ranges::any_of(m_lines, [&](const Line& line) {
            return line.planned.isNamedAs(*retried) && viewOf(line).state == ConnectionView::State::Failing;
        }))
        follow(retried);
    std::vector<ConnectionView> all;
    all.reserve(m_lines.size());
    for (const Line& line : m_lines)
        all.push_back(viewOf(line));
    return all;
}

ConnectionView Switchboard::viewOf(const Line& line) const
{
    using State = ConnectionView::State;
    const PlannedConnection& planned = line.planned;
    ConnectionView view = ConnectionView::of(planned);
    view.isLocked = planned.isLocked;
    view.problem = planned.obstacle;
    if (!planned.obstacle.empty())
        return view;
    const auto tell = [&](bool works, const std::string& problem, std::uint64_t count) {
        view.state = works                                        ? State::Working
                     : problem.empty() || problem == "connecting" ? State::Starting
                                                                  : State::Failing;
        view.problem = view.state == State::Failing ? problem : "";
        view.count = count;
    };
    if (const OutletStatus status = line.outlet ? line.outlet->status() : OutletStatus(); line.outlet)
        tell(status.isWorking, status.state, status.count);
    if (const MasterPort* master = m_appliance.masterPort(); planned.kind == Use::Master)
        tell(master->isOpen(), master->state(), 0);
    for (const auto& port : m_appliance.ports())
        if (planned.isNamedAs({Use::Slave, port->spec().text}))
            tell(port->isOpen(), port->state(), port->counters().requests);
    for (const auto& radio : m_appliance.antennas().radios())
        if (const Radio::Report& report = radio->report(); planned.isNamedAs({Use::Radio, radio->spec().text}))
            tell(report.state == RadioState::Listening || report.state == RadioState::Ended, report.problem,
                 report.telegrams);
    for (const auto& forwarder : m_appliance.antennas().forwarders())
        if (planned.isNamedAs({Use::Forward, forwarder->name()}))
            tell(forwarder->problem().empty(), forwarder->problem(), forwarder->passed());
    return view;
}

} // namespace bridge::app
