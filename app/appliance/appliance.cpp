#include "app/appliance/appliance.h"

#include "meterdb/change/config_entries.h"
#include "wired_slave/hexdump.h"
#include "wmbus/demo/building.h"

namespace bridge::app {

using config::Setting;

Result<std::unique_ptr<Appliance>> Appliance::start(const config::RunOptions& options)
{
    bool hasDemo = false;
    for (const std::string& text : options.radios) {
        const auto spec = Radio::parse(text);
        if (!spec)
            return failure(spec);
        if (spec->kind->transport == wmbus::RadioKind::Transport::Topic && !options.mqtt.broker && !options.web)
            return failure("the radio {} needs a broker: give --mqtt, or [mqtt] in the config file", spec->name());
        hasDemo = hasDemo || spec->kind->name == "demo";
    }
    auto stored = StoredReceiver::open(StateFolder::choose(options.state), options.capacity);
    if (!stored)
        return failure(stored);

    auto appliance = std::make_unique<Appliance>(std::move(*stored), options);
    for (const PlannedConnection& one : appliance->plan())
        if (const auto opened = one.obstacle.empty() ? appliance->connect(one, !one.isLocked) : Result<>(); !opened)
            return failure(opened);
    if (const auto applied = appliance->applyOptions(hasDemo); !applied)
        return failure(applied);
    appliance->stored().writeInBackground();
    if (options.web)
        appliance->m_reception.emplace();
    if (hasDemo)
        appliance->m_demoPast.emplace(appliance->stored(), options.web ? &*appliance->m_reception : nullptr);
    appliance->m_antennas.startNewRadios();
    // This also repairs or migrates the store, which has only just been read.
    appliance->stored().committer().saveEverything([](const meterdb::Commit&) {},
                                                   meterdb::StoreJob::Upkeep::UpdateCopy);
    if (appliance->stored().clock().doubt() && appliance->stored().receiver().meters().size() > 0)
        log("warning: the clock is not set, or is behind the time at which some readings were saved, so their age is "
            "unknown; unless the age limit is 0, those meters are silent until they are heard or the clock is set");
    appliance->calendar().review();
    return appliance;
}

Appliance::Appliance(std::unique_ptr<StoredReceiver> stored, config::RunOptions options)
    : m_options(std::move(options)),
      m_stored(std::move(stored)), m_slaves{m_stored->receiver(), m_options.model}, m_wiring{m_stored->clock(),
                                                                                             m_slaves,
                                                                                             m_stored->committer()},
      m_saveAlarm(m_stored->clock(), [this] { scheduleDueWork(); }),
      m_calendar(*m_stored, [this] { m_events.clockChanged.announce(); }),
      m_antennas(*m_stored,
                 {std::bind_front(&Appliance::hear, this), std::bind_front(&Appliance::strengthen, this), [this] {
                      scheduleDueWork();
                      m_events.radioChanged.announce();
                  }})
{
    m_wiring.afterInput = [this] {
        scheduleDueWork();
        m_events.masterAsked.announce();
    };
    m_stored->receiver().listener().onHearing = [this](const meterdb::Hearing& hearing) {
        report(hearing);
        survey(hearing);
        m_calendar.noteHearing(hearing);
        m_events.heard.announce(hearing);
    };
    m_stored->committer().onProgress = [this] { followChange(); };
}

Result<> Appliance::applyOptions(bool hasDemo)
{
    const config::RunOptions& options = m_options;
    const meterdb::Edit edit = [&](meterdb::Draft& draft) {
        auto entries = options.settings;
        if (options.serialNumber)
            entries[Setting::SerialNumber] = std::int64_t{options.serialNumber->digits};
        Result<> done = meterdb::adoptConfigFile(draft, entries, options.editedAt);
        if (done && hasDemo && draft.settings().hasFactoryKey())
            done = draft.set(Setting::GlobalKey, wmbus::DemoBuilding::sharedKey());
        return done && options.install ? draft.startInstallation({.isContinuous = true}) : done;
    };
    meterdb::Commit outcome;
    const auto remember = [&](const meterdb::Commit& commit) { outcome = commit; };
    m_stored->committer().submit(meterdb::Origin::Local, edit, remember);
    if (outcome.applied() && m_stored->isFirstStart())
        m_stored->committer().saveEverything(remember, meterdb::StoreJob::Upkeep::None);
    for (const std::string& warning : outcome.warnings)
        log("warning: " + warning);
    // With meters to serve, a store that cannot be written is no reason not to start.
    if (outcome.state == meterdb::Commit::State::NotStored && !m_stored->isFirstStart())
        log("warning: the flags and the config file's settings were not applied: " + outcome.cause);
    else if (!outcome.applied())
        return failure("{}: {}", m_stored->folder().string(), outcome.cause);
    return {};
}

std::vector<PlannedConnection> Appliance::plan() const
{
    return planConnections(m_options, m_stored->receiver().configuration().connections);
}

Result<> Appliance::connect(const Connection& connection, bool mayWait)
{
    using Kind = Connection::Kind;
    if (connection.kind == Kind::Modbus || connection.kind == Kind::Broker)
        return {};
    if (connection.kind == Kind::Radio)
        return Radio::parse(connection.entry).map(std::bind_front(&Antennas::addRadio, &m_antennas));
    config::PortSpec spec = portOf(connection).value();
    spec.mayWait = mayWait;
    if (connection.kind == Kind::Slave)
        return SlavePort::open(spec, m_wiring).map([&](auto port) { m_ports.push_back(std::move(port)); });
    if (connection.kind == Kind::Forward) {
        m_antennas.addForwarder(spec);
        return {};
    }
    m_master =
        std::make_unique<MasterPort>(spec, m_stored->clock(), m_stored->receiver(), [this] { scheduleDueWork(); });
    m_wiring.wiredBus = &m_master->bus();
    return {};
}

void Appliance::disconnect(const Connection& connection)
{
    switch (connection.kind) {
    case Connection::Kind::Radio: m_antennas.removeRadio(connection.entry); break;
    case Connection::Kind::Forward: m_antennas.removeForwarder(connection.entry); break;
    case Connection::Kind::Slave:
        std::erase_if(m_ports, [&](const auto& port) { return port->spec().text == connection.entry; });
        break;
    case Connection::Kind::Master:
        m_wiring.wiredBus = nullptr;
        m_master.reset();
        break;
    default: break;
    }
}

meterdb::Hearing Appliance::hear(wmbus::Reception reception, const meterdb::Moment& moment)
{
    if (const auto mode = m_stored->receiver().settings().hexdump();
        mode != config::HexdumpMode::Off && !reception.mayBeCutShort) {
        const bool withTelegram = mode == config::HexdumpMode::Telegram || mode == config::HexdumpMode::TelegramSniffer;
        const std::string line = wired::hexdumpLine(reception, withTelegram) + "\r\n";
        for (const auto& port : m_ports)
            port->dump(line);
    }
    const meterdb::Hearing hearing = m_stored->receiver().hear(std::move(reception), moment);
    scheduleDueWork();
    return hearing;
}

void Appliance::strengthen(const meterdb::CopyFilter::Original& original, wmbus::Rssi rssi)
{
    if (original.wasTurnedAway)
        return m_strangers.strengthen(original.meter, rssi);
    m_stored->receiver().listener().strengthen(original.meter, original.at, rssi);
    if (m_reception)
        m_reception->strengthen(original.meter, original.at, original.best, rssi);
    scheduleDueWork();
    m_events.heardBetter.announce(original.meter);
}

void Appliance::report(const meterdb::Hearing& hearing)
{
    const meterdb::Outcome topic = hearing.displaced ? hearing.displaced->second : hearing.outcome;
    if ((!hearing.displaced && warningFor(topic).empty()) || !m_log.admits(nameOf(topic), m_stored->clock().now()))
        return;
    const std::string meter = hearing.meter.text();
    if (!hearing.displaced)
        m_log.write(nameOf(topic), fmt::format("dropped a telegram from {}: {}", meter, warningFor(topic)));
    else if (topic == meterdb::Outcome::ReplacedByFifo)
        m_log.write(nameOf(topic), fmt::format("the list is full: {} replaces {}, which was heard longest ago", meter,
                                               hearing.displaced->first.text()));
    else
        m_log.write(nameOf(topic), fmt::format("{} takes over the name and addresses of {}: the entry's key opens it",
                                               meter, hearing.displaced->first.text()));
}

void Appliance::survey(const meterdb::Hearing& hearing)
{
    const meterdb::MeterList& meters = m_stored->receiver().meters();
    if (m_demoPast)
        m_demoPast->noteHearing(hearing);
    if (hearing.strangersVerdict) {
        m_strangers.note(hearing.meter, hearing.rssi, *hearing.strangersVerdict, m_stored->clock().now());
    } else if (m_reception && meters.find(hearing.meter) != nullptr) {
        m_reception->note(hearing.meter, hearing.rssi, m_stored->clock().now());
        m_reception->follow(meters);
    }
}

void Appliance::followChange()
{
    if (m_stored->clock().follow(m_stored->receiver().settings()))
        m_calendar.reviewSoon();
    m_stored->ledger().followChange(m_stored->committer().revision());
    if (std::exchange(m_listRevision, m_stored->committer().listRevision()) != m_stored->committer().listRevision())
        m_strangers.forgetThoseIn(m_stored->receiver().meters());
    const meterdb::Committer& committer = m_stored->committer();
    const auto trouble =
        committer.trouble()
            ? "the store cannot be written, so changes are refused; readout goes on: " + *committer.trouble()
            : committer.lesserTrouble();
    if (trouble != m_storeTrouble)
        m_log.report("store", trouble.value_or("the store can be written again"), m_stored->clock().now());
    m_storeTrouble = trouble;
    m_antennas.followChange();
    for (const auto& port : m_ports)
        port->followSettings();
    scheduleDueWork();
    m_events.changed.announce();
}

void Appliance::scheduleDueWork()
{
    m_stored->committer().poll();
    m_saveAlarm.set(m_stored->committer().deadline());
    if (m_master)
        m_master->update();
}

void Appliance::shutDown(const meterdb::CommitHandler& done)
{
    m_antennas.close();
    m_ports.clear();
    m_stored->committer().saveEverything(done);
}

void Appliance::reboot()
{
    log("rebooting: saving everything and restarting the radios");
    m_stored->committer().saveEverything([](const meterdb::Commit&) {});
    m_antennas.restart();
}

void Appliance::clearCounters()
{
    m_antennas.clearCounters();
    m_stored->receiver().clearRadioRestarts();
    scheduleDueWork();
    m_events.changed.announce();
}

} // namespace bridge::app
