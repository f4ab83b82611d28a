#include "app/appliance/antennas.h"

#include "app/radios/radio_port.h"
#include "base/text.h"

namespace bridge::app {

using config::Setting;

void Antennas::open(std::vector<wmbus::RadioSpec> radios, const std::vector<config::PortSpec>& forward)
{
    for (const config::PortSpec& peer : forward)
        m_forwarders.push_back(std::make_unique<Forwarder>(peer, m_stored.clock()));
    for (wmbus::RadioSpec& spec : radios) {
        const Radio::Handlers handlers{.heard = std::bind_front(&Antennas::hear, this, m_radios.size()),
                                       .restartedForSilence =
                                           [this] {
                                               m_stored.receiver().noteRadioRestart();
                                               m_handlers.changed();
                                           },
                                       .stateChanged =
                                           [this] {
                                               rememberSenders();
                                               m_handlers.changed();
                                           }};
        m_radios.push_back(Radio::make(std::move(spec), tuning(), m_stored.clock(), handlers));
    }
    for (NetworkRadio* radio : radiosOf<NetworkRadio>()) {
        const auto* port = dynamic_cast<const RadioPort*>(radio);
        for (const auto& [name, via] : m_stored.receiver().observations().networkRadios)
            if (via == radio->spec().name() && (port == nullptr || port->allows(name)))
                radio->expect(printable(name));
    }
    restart();
}

void Antennas::close()
{
    m_radios.clear();
    m_forwarders.clear();
}

void Antennas::restart()
{
    for (const auto& radio : m_radios)
        radio->restart();
}

void Antennas::followChange()
{
    for (const auto& radio : m_radios)
        radio->tune(tuning());
    if (std::exchange(m_revision, m_stored.committer().revision()) != m_stored.committer().revision())
        m_copies.forgetThoseTurnedAway();
}

void Antennas::clearCounters()
{
    for (const auto& radio : m_radios)
        radio->clearCounters();
    for (NetworkRadio* radio : radiosOf<NetworkRadio>()) {
        const NetworkRadio::Senders before = radio->senders();
        radio->forgetSilent(m_stored.clock().now());
        for (const auto& [name, sender] : before)
            if (!radio->senders().contains(name))
                m_stored.receiver().coverage.forget(name);
    }
    rememberSenders();
}

void Antennas::rememberSenders()
{
    std::vector<meterdb::NetworkRadioName> all;
    for (const NetworkRadio* radio : radiosOf<NetworkRadio>())
        for (const auto& [name, sender] : radio->senders())
            all.push_back({name, radio->spec().name()});
    m_stored.receiver().setNetworkRadios(std::move(all));
}

wmbus::Tuning Antennas::tuning() const
{
    constexpr double HertzInStep = 38.147;
    const config::Settings& settings = m_stored.receiver().settings();
    const std::string modes =
        config::formatValue(config::rowOf(Setting::WirelessMode), settings.value(Setting::WirelessMode));
    return {wmbus::ModeSet::parse(modes).value_or(wmbus::ModeTC),
            HertzInStep * static_cast<double>(settings.number(Setting::FrequencyTrim))};
}

void Antennas::hear(std::size_t index, wmbus::Reception reception, const std::string& radio)
{
    meterdb::Receiver& receiver = m_stored.receiver();
    const meterdb::Moment moment = m_stored.clock().moment();
    const std::optional<wmbus::Rssi> rssi = reception.rssi;
    const bool isOnNetwork = m_radios[index]->isOnNetwork();
    // What came over the network is not passed on, so two appliances cannot make a loop.
    if (!isOnNetwork)
        for (const auto& forwarder : m_forwarders)
            forwarder->pass(reception);

    // A line that may be cut short must not stand for a whole one from another radio.
    meterdb::CopyFilter::Original alone;
    const auto [original, isCopy] =
        (isOnNetwork || m_radios.size() > 1) && !reception.mayBeCutShort
            ? m_copies.note(reception.telegram, isOnNetwork ? std::nullopt : std::optional(index), moment.at)
            : meterdb::CopyFilter::Arrival{alone, false};
    if (!isCopy) {
        const meterdb::Hearing hearing = m_handlers.hear(std::move(reception), moment);
        original.meter = hearing.meter;
        original.best = rssi;
        original.wasTurnedAway =
            hearing.outcome != meterdb::Outcome::Held && receiver.meters().find(hearing.meter) == nullptr;
    } else if (meterdb::isStronger(rssi, original.best)) {
        m_handlers.strengthened(original, *rssi);
        original.best = rssi;
    }
    if (!original.wasTurnedAway) {
        receiver.coverage.note(original.meter, radio, rssi, moment.at);
        receiver.coverage.follow(receiver.meters());
    }
}

} // namespace bridge::app
