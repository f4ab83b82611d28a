#include "app/control/requests.h"
#include "base/text.h"

namespace bridge::app {
namespace {

/// Only what has happened: most counters stay at zero.
template <typename Cause>
QJsonObject countsOf(const Tally<Cause>& tally)
{
    QJsonObject counts;
    tally.forEach([&](Cause cause, std::uint64_t count) {
        if (count != 0)
            counts.insert(toQt(nameOf(cause)), static_cast<qint64>(count));
    });
    return counts;
}

QJsonValue secondsSince(Deadline moment, Instant now)
{
    return jsonOr(moment, [&](Instant then) { return qint64{(now - then) / 1s}; });
}

QJsonObject describeRadio(const Radio& radio, Instant now)
{
    const Radio::Report& report = radio.report();
    return {{"name", toQt(radio.spec().name())},
            {"state", toQt(nameOf(report.state))},
            {"problem", toQt(report.problem)},
            {"device", toQt(report.driver.device)},
            {"mode", jsonOr(report.driver.modes, [](wmbus::ModeSet modes) { return toQt(modes.text()); })},
            {"note", toQt(radio.modeNote())},
            {"telegrams", static_cast<qint64>(report.telegrams)},
            {"last_telegram_s", secondsSince(report.lastTelegram, now)},
            {"errors", countsOf(report.faults)}};
}

QJsonObject describePort(SlavePort& port, Instant now)
{
    const wired::PortCounters& counters = port.counters();
    return {{"name", toQt(port.name())},
            {"state", toQt(port.state())},
            {"admin", port.access() == wired::Access::Full},
            {"requests", static_cast<qint64>(counters.requests)},
            {"answers", static_cast<qint64>(counters.answers)},
            {"collisions", static_cast<qint64>(counters.collisions)},
            {"refused", static_cast<qint64>(counters.refused)},
            {"last_request_s", secondsSince(counters.lastRequest, now)},
            {"errors", countsOf(counters.faults)}};
}

QJsonObject countMeters(const meterdb::Receiver& receiver, Instant now)
{
    qint64 answering = 0;
    qint64 readable = 0;
    const meterdb::Serving serving = receiver.serving(now);
    receiver.meters().forEachOnWire({}, serving.oldest(), [&](const meterdb::Meter& meter) {
        ++answering;
        readable += serving.isReadable(meter) ? 1 : 0;
        return true;
    });
    return {{"installed", static_cast<qint64>(receiver.meters().size())},
            {"expected", static_cast<qint64>(receiver.meters().expected().size())},
            {"answering", answering},
            {"readable", readable},
            {"capacity", static_cast<qint64>(receiver.capacity())}};
}

} // namespace

void reportStatus(const Request& request)
{
    using config::Setting;
    Appliance& appliance = *request.target.appliance;
    Core& core = request.target.core;
    const meterdb::Receiver& receiver = request.receiver();
    const Instant now = request.now();
    const auto number = [&](Setting setting) { return qint64{std::get<std::int64_t>(receiver.valueOf(setting, now))}; };
    const auto text = [&](Setting setting) {
        return toQt(config::formatValue(config::rowOf(setting), receiver.valueOf(setting, now)));
    };

    QJsonArray radios;
    for (const auto& radio : appliance.radios())
        radios.append(describeRadio(*radio, now));
    QJsonArray ports;
    for (const auto& port : appliance.ports())
        ports.append(describePort(*port, now));
    const MasterPort* master = appliance.masterPort();

    request.reply(QJsonObject{
        {"version", text(Setting::Version)},
        {"serial_number", text(Setting::SerialNumber)},
        {"secondary_address", text(Setting::SecondaryAddress)},
        {"primary_address", number(Setting::PrimaryAddress)},
        {"uptime_s", secondsSince(core.clock().start(), now)},
        {"hexdump", text(Setting::Hexdump)},
        {"installation", QJsonObject{{"running", receiver.installer().isRunning(now)},
                                     {"continuous", receiver.settings().isOn(Setting::InstallContinuous)},
                                     {"minutes_left", number(Setting::InstallLeft)},
                                     {"filter", text(Setting::InstallFilter)}}},
        {"meters", countMeters(receiver, now)},
        {"formats", static_cast<qint64>(receiver.formats().size())},
        {"store",
         QJsonObject{{"folder", toQt(core.folder().string())},
                     {"problem", jsonOr(core.committer().trouble(), toQt)},
                     {"lesser_problem", jsonOr(core.committer().lesserTrouble(), toQt)},
                     {"warning", core.findings().empty() ? QJsonValue() : toQt(joined(core.findings(), "\n"))}}},
        {"clock_in_doubt", core.clock().doubt().has_value()},
        {"radios", radios},
        {"radio_restarts", number(Setting::RadioRestarts)},
        {"ports", ports},
        {"master", master != nullptr ? QJsonObject{{"name", toQt(master->name())}, {"state", toQt(master->state())}}
                                     : QJsonValue()},
        {"telegrams", countsOf(receiver.outcomes())},
        {"contents", countsOf(receiver.verdicts())}});
}

} // namespace bridge::app
