#include "app/mqtt/outbox.h"

namespace bridge::app {
namespace {

/// True, if any was new.
template <typename Values>
bool addQuantities(json::QuantitySet& quantities, const Values& values)
{
    bool isNew = false;
    for (const wmbus::MainValue& value : values) {
        const wmbus::MainQuantity counted = value.counts.value_or(value.quantity);
        const auto [known, isAdded] = quantities.emplace(value.quantity, counted);
        isNew = std::exchange(known->second, counted) != counted || isAdded || isNew;
    }
    return isNew;
}

bool hasAlarmsToTell(const meterdb::Meter& meter)
{
    return !meter.heard.alarms.spells.empty() ||
           std::ranges::any_of(meter.heard.readings, &meterdb::Reading::givesReadings);
}

constexpr Duration TimeToSubscribe = 3s;
constexpr std::hash<std::string> HashOf;

/// A successor's sensors have names of their own.
std::size_t nameHashOf(const meterdb::MeterSetup& meter)
{
    return HashOf(meter.name) + (meter.predecessor ? 1 : 0);
}

} // namespace

Outbox::Outbox(const meterdb::Receiver& receiver, json::Topics topics, const config::MqttOptions& options,
               const std::vector<RetainedMeter>& retained)
    : m_receiver(receiver), m_topics(std::move(topics)), m_leastInterval(options.leastInterval),
      m_announces(options.broker.value().announces), m_rate(options.rate)
{
    for (const auto& [meter, isAnnounced] : retained)
        m_entries[meter] = {.isRetained = true, .isAnnounced = isAnnounced || m_entries[meter].isAnnounced};
}

void Outbox::startOver(bool brokerRetains)
{
    m_brokerRetains = brokerRetains;
    m_repeatOnlineAt.reset();
    for (auto& [meter, entry] : m_entries)
        entry.told = {};
    m_beingCleared.clear();
    m_saidOnline = false;
    m_reviewAt = Address();
    m_reviewsAgain = false;
}

void Outbox::review()
{
    m_reviewsAgain = m_reviewAt.value_or(Address()) != Address();
    m_reviewAt = m_reviewAt.value_or(Address());
}

void Outbox::noteHeard(const Address& meter, Instant now)
{
    Entry& entry = m_entries[meter];
    // A meter that comes back must not wait: its status says that it is offline. Nor must a new alarm.
    const meterdb::Meter* heard = m_receiver.meters().find(meter);
    const bool hasNewAlarm = heard != nullptr && (heard->heard.alarms.present() & ~entry.told.alarms).any();
    const bool mustWait = entry.lastState && entry.told.isOnline == true && !hasNewAlarm;
    const Instant due = mustWait ? std::max(now, *entry.lastState + m_leastInterval) : now;
    schedule(meter, entry, earliest(entry.due, due));
}

void Outbox::noteGone(const Address& meter, Instant now)
{
    const auto found = m_entries.find(meter);
    if (found == m_entries.end())
        return;
    Entry& entry = found->second;
    schedule(meter, entry, entry.isRetained ? Deadline(now) : std::nullopt);
    if (!entry.isRetained)
        m_entries.erase(found);
}

void Outbox::schedule(const Address& meter, Entry& entry, Deadline due)
{
    if (entry.due == due)
        return;
    if (entry.due)
        m_queue.erase({*entry.due, meter});
    if (due)
        m_queue.emplace(*due, meter);
    entry.due = due;
}

Deadline Outbox::deadline() const
{
    if (isBehind())
        return Instant();
    return earliest(m_repeatOnlineAt, m_queue.empty() ? std::nullopt : Deadline(m_queue.begin()->first));
}

Duration Outbox::pauseAfter(std::size_t messages) const
{
    return m_rate > 0 ? std::max(Pace, Duration(1s) * static_cast<int>(messages) / m_rate) : Pace;
}

std::vector<BrokerMessage> Outbox::takeBatch(const meterdb::ClockMark& now)
{
    Batch batch;
    m_beingCleared.clear();
    const std::size_t room = m_rate > 0 ? std::max<std::size_t>(1, m_rate * Pace / 1s) : SIZE_MAX;
    if (m_saidOnline && isDue(m_repeatOnlineAt, now.at)) {
        m_repeatOnlineAt.reset();
        batch.push_back({m_topics.status(), std::string(json::Online)});
    }
    // In turns, so that a flood of telegrams, a review and the announcements do not starve each other.
    for (std::size_t turns = 0; turns < MetersInBatch && batch.size() < room; ++turns) {
        ++m_turn;
        if (!m_queue.empty() && m_queue.begin()->first <= now.at && (!m_reviewAt || m_turn % 2 == 0))
            visit(Address(m_queue.begin()->second), batch, now);
        else if (m_reviewAt)
            stepReview(batch, now);
        if (m_turn % (MetersInBatch / AnnouncementsInBatch) == 0 && !m_unannounced.empty())
            announce(m_unannounced.extract(m_unannounced.begin()).value(), batch, now.at);
    }
    return batch;
}

void Outbox::stepReview(Batch& batch, const meterdb::ClockMark& now)
{
    std::optional<Address> next;
    if (const auto known = m_entries.lower_bound(*m_reviewAt); known != m_entries.end())
        next = known->first;
    m_receiver.meters().forEach(
        [&](const meterdb::Meter& meter) {
            next = std::min(meter.address, next.value_or(meter.address));
            return false;
        },
        *m_reviewAt);
    if (next)
        visit(*next, batch, now);
    if (next && next->packed() != UINT64_MAX) {
        m_reviewAt = Address::unpack(next->packed() + 1);
        return;
    }
    m_reviewAt = std::exchange(m_reviewsAgain, false) ? std::optional(Address()) : std::nullopt;
    // Only now: until each meter was put right, what the broker kept of it from before would look fresh.
    if (!std::exchange(m_saidOnline, true))
        batch.push_back({m_topics.status(), std::string(json::Online)});
}

void Outbox::visit(const Address& meter, Batch& batch, const meterdb::ClockMark& now)
{
    Entry& entry = m_entries[meter];
    const meterdb::Meter* installed = m_receiver.meters().find(meter);
    if (installed != nullptr && installed->heard.last)
        return tellState(*installed, entry, batch, now);
    schedule(meter, entry, std::nullopt);
    m_unannounced.erase(meter);
    if (entry.isRetained)
        clear(meter, entry, batch);
    else
        m_entries.erase(meter);
}

void Outbox::tellState(const meterdb::Meter& meter, Entry& entry, Batch& batch, const meterdb::ClockMark& now)
{
    const MeterView view = viewOf(meter.address, m_receiver, now, false);
    Told& told = entry.told;
    if (std::string state = json::stateMessage(view); HashOf(state) != told.stateHash) {
        told.stateHash = HashOf(state);
        entry.lastState = now.at;
        batch.push_back({m_topics.stateOf(meter.address), std::move(state)});
    }
    if (std::exchange(told.isOnline, view.isAnswering) != view.isAnswering)
        batch.push_back(
            {m_topics.statusOf(meter.address), std::string(view.isAnswering ? json::Online : json::Offline)});
    if (!std::exchange(entry.isRetained, true))
        m_retainedChange.added.push_back({meter.address});

    const bool needsFirstAnnouncement = !entry.isAnnounced && hasAlarmsToTell(meter);
    told.alarms = meter.heard.alarms.present();
    if (m_announces &&
        (addQuantities(told.quantities, view.values) || told.nameHash != nameHashOf(view) || needsFirstAnnouncement))
        m_unannounced.insert(meter.address);
    schedule(meter.address, entry, m_receiver.serving(now.at).nextExpiryOf(meter));
}

void Outbox::clear(const Address& meter, Entry& entry, Batch& batch)
{
    if (entry.isAnnounced)
        batch.push_back({m_topics.announcementOf(meter), ""});
    batch.push_back({m_topics.statusOf(meter), ""});
    batch.push_back({m_topics.stateOf(meter), ""});
    entry.told = {};
    m_beingCleared.push_back(meter);
}

void Outbox::announce(const Address& address, Batch& batch, Instant now)
{
    const meterdb::Meter* meter = m_receiver.meters().find(address);
    if (meter == nullptr)
        return;
    // Only what it has really sent, however long ago; a sensor that was announced stays, with its history.
    Entry& entry = m_entries.at(address);
    addQuantities(entry.told.quantities, keptMainValuesOf(*meter).values);
    entry.told.nameHash = nameHashOf(meter->setup);
    if (entry.told.quantities.empty() && !hasAlarmsToTell(*meter))
        return;
    batch.push_back(
        {m_topics.announcementOf(address), json::announcementMessage(*meter, entry.told.quantities, m_topics)});
    if (!std::exchange(entry.isAnnounced, true))
        m_retainedChange.added.push_back({address, true});
    // Home Assistant subscribes only now, and such a broker has nothing for it of what came before.
    if (!m_brokerRetains) {
        entry.told.stateHash = 0;
        entry.told.isOnline.reset();
        schedule(address, entry, earliest(entry.due, now + TimeToSubscribe));
        m_repeatOnlineAt = now + TimeToSubscribe;
    }
}

void Outbox::noteDelivered()
{
    for (const Address& meter : std::exchange(m_beingCleared, {})) {
        const auto found = m_entries.find(meter);
        if (found == m_entries.end())
            continue;
        found->second.isRetained = found->second.isAnnounced = false;
        m_retainedChange.hasRemovals = true;
        if (!found->second.due)
            m_entries.erase(found);
    }
}

std::vector<RetainedMeter> Outbox::retained() const
{
    std::vector<RetainedMeter> meters;
    for (const auto& [meter, entry] : m_entries)
        if (entry.isRetained)
            meters.push_back({meter, entry.isAnnounced});
    return meters;
}

} // namespace bridge::app
