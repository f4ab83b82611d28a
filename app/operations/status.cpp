#include "app/operations/status.h"

#include "app/appliance/appliance.h"

#include "base/text.h"

namespace bridge::app {
namespace {

template <typename Cause>
Counts countsOf(const Tally<Cause>& tally)
{
    Counts counts;
    tally.forEach([&](Cause cause, std::uint64_t count) {
        if (count != 0)
            counts.emplace(nameOf(cause), count);
    });
    return counts;
}

std::optional<Duration> since(Deadline moment, Instant now)
{
    return moment ? std::optional(now - *moment) : std::nullopt;
}

RadioStatus statusOfRadio(const Radio& radio, Instant now)
{
    const Radio::Report& report = radio.report();
    const std::optional<double> clipping = report.driver.clippedShare;
    return {.name = radio.name(),
            .state = report.state,
            .problem = report.problem,
            .device = report.driver.device,
            .mode = report.driver.modes ? std::optional(report.driver.modes->text()) : std::nullopt,
            .note = radio.modeNote(),
            .telegrams = report.telegrams,
            .sinceTelegram = since(report.lastTelegram, now),
            .errors = countsOf(report.faults),
            .clippedSamples = clipping ? std::optional(report.clippedSamples) : std::nullopt,
            .clippedInMillion = clipping ? std::optional(static_cast<std::uint64_t>(1e6 * *clipping)) : std::nullopt,
            .isOnNetwork = radio.spec().isOnNetwork(),
            .sinceStart = now - radio.startedAt.value_or(now)};
}

void addSenders(std::vector<RadioStatus>& radios, const NetworkRadio& radio, Instant now)
{
    const Duration uptime = now - radio.startedAt.value_or(now);
    for (const auto& [name, sender] : radio.senders()) {
        const bool isSilent = since(sender.lastTelegram, now).value_or(uptime) >= wmbus::SilenceWatch::Limit;
        radios.push_back({.name = name,
                          .state = sender.lastTelegram && !isSilent ? RadioState::Listening : RadioState::Waiting,
                          .telegrams = sender.telegrams,
                          .sinceTelegram = since(sender.lastTelegram, now),
                          .errors = countsOf(sender.faults),
                          .isOnNetwork = true,
                          .via = radio.name(),
                          .sinceStart = uptime});
    }
}

PortStatus statusOfPort(SlavePort& port, Instant now)
{
    const wired::PortCounters& counters = port.counters();
    return {.name = port.name(),
            .state = port.state(),
            .isOpen = port.isOpen(),
            .allowsChanges = port.access() == wired::Access::Full,
            .requests = counters.requests,
            .answers = counters.answers,
            .collisions = counters.collisions,
            .refused = counters.refused,
            .sinceRequest = since(counters.lastRequest, now),
            .errors = countsOf(counters.faults)};
}

MeterCounts countMeters(const meterdb::Receiver& receiver, Instant now)
{
    MeterCounts counts{.installed = receiver.meters().size(),
                       .expected = receiver.meters().expected().size(),
                       .capacity = receiver.capacity()};
    const meterdb::Serving serving = receiver.serving(now);
    receiver.meters().forEachOnWire({}, serving.oldest(), [&](const meterdb::Meter& meter) {
        ++counts.answering;
        counts.readable += serving.isReadable(meter) ? 1 : 0;
        return true;
    });
    return counts;
}

std::string zoneInUse(const config::Settings& settings)
{
    if (!chosenTimeZone().empty())
        return chosenTimeZone();
    return systemTimeZone() +
           (settings.timeZone().empty() ? "" : fmt::format(", because the system lacks {}", settings.timeZone()));
}

} // namespace

std::string ClockStatus::reason() const
{
    constexpr std::array Reasons{"not believed: nothing has confirmed it since the boot, so it counts as unset",
                                 "believed: it follows network time",
                                 "believed: it was set since the boot",
                                 "believed: a person has confirmed it",
                                 "believed: most meters' own clocks agree",
                                 "believed: the machine keeps it, or clock-trust is 'always'",
                                 "not set",
                                 "not believed: most meters say that today is "};
    return Reasons.at(static_cast<std::size_t>(basis)) +
           (basis == meterdb::ClockBasis::Contradicted && metersDate ? isoText(*metersDate) : "");
}

std::string RadioStatus::overload() const
{
    constexpr std::uint64_t OnePercent = 10'000;
    if (clippedInMillion < OnePercent)
        return "";
    return fmt::format("{}% of the recent samples are clipped", *clippedInMillion / OnePercent);
}

std::string_view nameOf(OutletStatus::Kind kind)
{
    constexpr std::array<std::string_view, 5> Names{"modbus", "mqtt", "web", "report", "forward"};
    return Names.at(static_cast<std::size_t>(kind));
}

Status statusOf(Appliance& appliance, const Outlets& outlets)
{
    using config::Setting;
    StoredReceiver& stored = appliance.stored();
    const meterdb::Receiver& receiver = stored.receiver();
    const config::Settings& settings = receiver.settings();
    const auto [now, date, calendar] = stored.clock().moment();
    const auto text = [&](Setting setting) {
        return config::formatValue(config::rowOf(setting), settings.value(setting));
    };

    const std::optional<std::string> lesserTrouble = stored.committer().lesserTrouble();
    Status status{.version = text(Setting::Version),
                  .serialNumber = settings.digits(Setting::SerialNumber),
                  .secondaryAddress = settings.digits(Setting::SecondaryAddress),
                  .primaryAddress = {static_cast<Byte>(settings.number(Setting::PrimaryAddress))},
                  .uptime = now - stored.clock().start(),
                  .hexdump = text(Setting::Hexdump),
                  .installation = {receiver.installer().isRunning(now), settings.isOn(Setting::InstallContinuous),
                                   Minutes(std::get<std::int64_t>(receiver.valueOf(Setting::InstallLeft, now))),
                                   text(Setting::InstallFilter)},
                  .meters = countMeters(receiver, now),
                  .formats = receiver.formats().size(),
                  .store = {stored.folder().string(), stored.committer().trouble(),
                            lesserTrouble ? lesserTrouble : stored.ledger().trouble(),
                            stored.findings().empty() ? std::nullopt : std::optional(joined(stored.findings(), "\n")),
                            stored.ledger().shortage()},
                  .notices = appliance.notices().all(),
                  .clock = {std::chrono::floor<std::chrono::seconds>(Clock::systemCalendar()), zoneInUse(settings),
                            stored.clock().basis(), appliance.calendar().metersDate()},
                  .isClockSet = date.has_value(),
                  .isClockInDoubt = stored.clock().doubt().has_value(),
                  .radioRestarts = receiver.observations().radioRestarts,
                  .telegrams = countsOf(receiver.listener().outcomes()),
                  .contents = countsOf(receiver.listener().verdicts())};
    for (const auto& radio : appliance.antennas().radios()) {
        status.radios.push_back(statusOfRadio(*radio, now));
        if (const auto* network = dynamic_cast<const NetworkRadio*>(radio.get()))
            addSenders(status.radios, *network, now);
    }
    for (const auto& port : appliance.ports())
        status.ports.push_back(statusOfPort(*port, now));
    if (const MasterPort* master = appliance.masterPort())
        status.masterPort = {master->name(), master->state(), master->isOpen()};
    for (const Outlet* outlet : outlets)
        status.outlets.push_back(outlet->status());
    for (const auto& forwarder : appliance.antennas().forwarders())
        status.outlets.push_back({OutletStatus::Kind::Forward, forwarder->name(),
                                  forwarder->problem().empty() ? "connected" : forwarder->problem(),
                                  forwarder->problem().empty(), fmt::format("telegrams sent: {}", forwarder->passed()),
                                  forwarder->passed()});
    return status;
}

} // namespace bridge::app
