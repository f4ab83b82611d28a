#pragma once

#include "app/mqtt/dialect.h"
#include "app/system/events.h"
#include "wmbus/radio/fault.h"

#include <thread>

namespace bridge::app {

/// Retained and at QoS 1, if the broker can. An empty payload clears the topic.
struct BrokerMessage {
    std::string topic;
    std::string payload;
};

/// One connection to a broker, on a thread of its own, because the library's name lookup and connect block.
class BrokerLink {
public:
    struct Session {
        config::MqttOptions options;
        std::string clientId;
        BrokerMessage will;
        /// Each is subscribed to, unless it is empty.
        std::string birthTopic;
        std::vector<std::string> radioTopics;
        Dialect dialect;
    };
    struct RadioMessage {
        /// Its place among `radioTopics`.
        std::size_t radio;
        std::string topic;
        Bytes payload;
        bool isRetained;
    };
    /// What has happened since the last.
    struct News {
        /// With the limits that the broker has named.
        std::optional<Dialect> connected;
        bool hasBirth = false;
        /// The broker has answered every message of the batch.
        bool hasDelivered = false;
        /// Why it did not take one of them.
        std::string refusal;
        /// Why the connection is over.
        std::string end;
        Dislike dislike = Dislike::Nothing;
        /// For each of `radioTopics`, once the broker has said.
        std::vector<bool> subscribed;
        std::vector<RadioMessage> fromRadios;
        /// How many of those were not passed on, by radio and cause.
        std::map<std::pair<std::size_t, wmbus::RadioFault>, std::uint64_t> dropped;
    };

    /// `tell` is called on the event loop, and must not destroy the link.
    BrokerLink(Session session, std::function<void(const News&)> tell);
    /// Hangs up without a word, so that the broker publishes the will.
    ~BrokerLink();
    BrokerLink(const BrokerLink&) = delete;
    BrokerLink& operator=(const BrokerLink&) = delete;

    /// One batch at a time.
    void publish(std::vector<BrokerMessage> batch);

private:
    struct Shared;
    class Client;

    std::shared_ptr<Shared> m_shared;
    ReadWatch m_watch;
    std::thread m_thread;
};

} // namespace bridge::app
