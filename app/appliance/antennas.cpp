#include "app/appliance/antennas.h"

#include "app/radios/radio_port.h"
#include "base/text.h"

namespace bridge::app {

using config::Setting;

void Antennas::addRadio(wmbus::RadioSpec spec)
{
    const auto number = spec.isOnNetwork() ? std::nullopt : std::optional(m_radiosAdded++);
    const Radio::Handlers handlers{.heard = std::bind_front(&Antennas::hear, this, number),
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
    Radio* radio = m_radios.emplace_back(Radio::make(std::move(spec), tuning(), m_stored.clock(), handlers)).get();
    auto* network = dynamic_cast<NetworkRadio*>(radio);
    const auto* port = dynamic_cast<const RadioPort*>(radio);
    for (const auto& [name, via] : m_stored.receiver().observations().networkRadios)
        if (network != nullptr && via == radio->spec().name() && (port == nullptr || port->allows(name)))
            network->expect(printable(name));
}

void Antennas::startNewRadios()
{
    for (const auto& radio : m_radios) {
        if (radio->startedAt)
            continue;
        radio->startedAt = m_stored.clock().now();
        radio->restart();
    }
}

void Antennas::addForwarder(const config::PortSpec& peer)
{
    m_forwarders.push_back(std::make_unique<Forwarder>(peer, m_stored.clock()));
}

void Antennas::removeRadio(const std::string& text)
{
    std::erase_if(m_radios, [&](const auto& radio) { return radio->spec().text == text; });
}

void Antennas::removeForwarder(const std::string& text)
{
    std::erase_if(m_forwarders, [&](const auto& forwarder) { return forwarder->name() == text; });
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
    if (std::exchange(m_revision, m_stored.committer().revision()) == m_stored.committer().revision())
        return;
    m_copies.forgetThoseTurnedAway();
    rememberSenders(); // a restore has brought its own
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
    std::erase_if(m_senderNumbers, [&](const auto& one) {
        return std::ranges::count(all, one.first, &meterdb::NetworkRadioName::name) == 0;
    });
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

std::size_t Antennas::numberOf(const std::string& sender)
{
    const auto [known, isNew] = m_senderNumbers.try_emplace(sender, m_radiosAdded);
    m_radiosAdded += isNew ? 1 : 0;
    return known->second;
}

void Antennas::hear(std::optional<std::size_t> number, wmbus::Reception reception, const std::string& radio)
{
    meterdb::Receiver& receiver = m_stored.receiver();
    const meterdb::Moment moment = m_stored.clock().moment();
    const std::optional<wmbus::Rssi> rssi = reception.rssi;
    const bool isOnNetwork = !number;
    // What came over the network is not passed on, so two appliances cannot make a loop.
    if (!isOnNetwork)
        for (const auto& forwarder : m_forwarders)
            forwarder->pass(reception);

    // A line that may be cut short must not stand for a whole one from another radio.
    meterdb::CopyFilter::Original alone;
    const auto isStillLatest = [&](const meterdb::CopyFilter::Original& earlier) {
        const meterdb::Meter* meter = receiver.meters().find(earlier.meter);
        return isOnNetwork && (earlier.wasTurnedAway || earlier.wasDropped ||
                               (meter != nullptr && meter->heard.last && meter->heard.last->at == earlier.at));
    };
    const auto [original, isCopy] =
        (isOnNetwork || m_radios.size() > 1) && !reception.mayBeCutShort
            ? m_copies.note(reception.telegram, number ? *number : numberOf(radio), moment.at, isStillLatest)
            : meterdb::CopyFilter::Arrival{alone, false};
    if (!isCopy) {
        const meterdb::Hearing hearing = m_handlers.hear(std::move(reception), moment);
        original.meter = hearing.meter;
        original.best = rssi;
        original.wasDropped = !warningFor(hearing.outcome).empty();
        original.wasTurnedAway =
            hearing.outcome != meterdb::Outcome::Held && receiver.meters().find(hearing.meter) == nullptr;
    } else if (meterdb::isStronger(rssi, original.best)) {
        m_handlers.strengthened(original, *rssi);
        original.best = rssi;
    }
    if (!original.wasTurnedAway && !original.wasDropped) {
        receiver.coverage.note(original.meter, radio, rssi, moment.at);
        receiver.coverage.follow(receiver.meters());
    }
}

} // namespace bridge::app
