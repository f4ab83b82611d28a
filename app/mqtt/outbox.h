#pragma once

#include "app/json/broker_messages.h"
#include "app/mqtt/broker_link.h"
#include "app/mqtt/retained_list.h"

#include <set>

namespace bridge::app {

/// What the broker has yet to be told. Only addresses wait here: a message is made when its turn comes, so a slow
/// broker costs no memory and gets each meter's latest state.
class Outbox {
public:
    /// With a batch every `Pace`, that is 1,200 states and 100 announcements a second.
    static constexpr Duration Pace = 50ms;
    static constexpr std::size_t MetersInBatch = 60;
    static constexpr std::size_t AnnouncementsInBatch = 5;

    Outbox(const meterdb::Receiver& receiver, json::Topics topics, const config::MqttOptions& options,
           const std::vector<RetainedMeter>& retained);

    /// After a connection was made, or when what was sent may be lost: everything is sent again.
    void startOver(bool brokerRetains);
    /// Any meter may have changed or gone.
    void review();
    void noteHeard(const Address& meter, Instant now);
    void noteGone(const Address& meter, Instant now);

    /// May be empty, while a review finds nothing to say.
    std::vector<BrokerMessage> takeBatch(const meterdb::ClockMark& now);
    /// Before the next batch.
    Duration pauseAfter(std::size_t messages) const;
    /// The broker has taken all of the last batch.
    void noteDelivered();
    /// A review or announcements are under way.
    bool isBehind() const { return m_reviewAt || !m_unannounced.empty(); }
    /// When there is work.
    Deadline deadline() const;

    const json::Topics& topics() const { return m_topics; }
    std::vector<RetainedMeter> retained() const;
    struct RetainedChange {
        std::vector<RetainedMeter> added;
        bool hasRemovals = false;
    };
    RetainedChange takeRetainedChange() { return std::exchange(m_retainedChange, {}); }

private:
    /// What the broker was told of a meter on this connection.
    struct Told {
        std::size_t stateHash = 0;
        std::optional<bool> isOnline;
        std::size_t nameHash = 0;
        json::QuantitySet quantities;
        wmbus::AlarmSet alarms;
    };
    struct Entry {
        Deadline due;
        Deadline lastState;
        Told told;
        bool isRetained = false;
        bool isAnnounced = false;
    };
    using Batch = std::vector<BrokerMessage>;

    void schedule(const Address& meter, Entry& entry, Deadline due);
    void stepReview(Batch& batch, const meterdb::ClockMark& now);
    void visit(const Address& meter, Batch& batch, const meterdb::ClockMark& now);
    void tellState(const meterdb::Meter& meter, Entry& entry, Batch& batch, const meterdb::ClockMark& now);
    void clear(const Address& meter, Entry& entry, Batch& batch);
    void announce(const Address& address, Batch& batch, Instant now);

    const meterdb::Receiver& m_receiver;
    json::Topics m_topics;
    Duration m_leastInterval;
    bool m_announces;
    int m_rate;
    bool m_brokerRetains = true;

    std::map<Address, Entry> m_entries;
    std::set<std::pair<Instant, Address>> m_queue;
    std::set<Address> m_unannounced;
    std::vector<Address> m_beingCleared;
    /// Where the review has come to.
    std::optional<Address> m_reviewAt;
    bool m_reviewsAgain = false;
    bool m_saidOnline = false;
    Deadline m_repeatOnlineAt;
    std::size_t m_turn = 0;
    RetainedChange m_retainedChange;
};

} // namespace bridge::app
