#pragma once

#include "app/system/events.h"
#include "config/mqtt_options.h"

#include <thread>

namespace bridge::app {

/// Retained, at QoS 1. An empty payload clears the topic.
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
        /// Empty, if nothing is to be subscribed to.
        std::string birthTopic;
        /// Only version 5 says when it refuses a message, but older brokers do not speak it.
        bool speaksVersion5 = true;
    };
    /// What has happened since the last.
    struct News {
        bool hasConnected = false;
        bool hasBirth = false;
        /// The broker has answered every message of the batch.
        bool hasDelivered = false;
        /// Why it did not take one of them.
        std::string refusal;
        /// Why the connection is over.
        std::string end;
        bool mayDislikeVersion = false;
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
