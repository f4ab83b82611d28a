#include "app/mqtt/broker_link.h"

#include "app/system/text_file.h"
#include "base/text.h"

#include <cstring>
#include <mosquitto.h>
#include <mqtt_protocol.h>
#include <mutex>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

namespace bridge::app {
namespace {

constexpr std::chrono::seconds KeepAlive{60};
constexpr std::chrono::seconds LongestGreeting{15};
constexpr std::uint32_t LargestIncomingPacket = 4096;
/// More are dropped, so that a flood on a radio's topic holds up no master.
constexpr std::size_t MostWaitingBytes = 64U << 10;

Result<std::string> readPassword(const std::string& path)
{
    constexpr std::size_t LargestPasswordFile = 65536;
    return readFile(path, LargestPasswordFile)
        .and_then(decodeTextFile)
        .map([](const std::string& text) { return text.substr(0, text.find('\n')); })
        .map_error([](const std::string& cause) { return "the password-file cannot be used: " + cause; });
}

} // namespace

/// The thread keeps it, if it is left behind in a connect that does not end.
struct BrokerLink::Shared {
    template <typename Change>
    void tell(Change change)
    {
        const std::scoped_lock lock(mutex);
        change(news);
        ::eventfd_write(newsReady.number(), 1);
    }

    const Descriptor newsReady{::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)};
    const Descriptor workReady{::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)};
    std::atomic<bool> isBlocked = true;
    std::atomic<bool> mustStop = false;
    std::mutex mutex;
    News news;
    std::size_t waitingBytes = 0;
    std::vector<BrokerMessage> batch;
};

class BrokerLink::Client {
public:
    Client(Session session, std::shared_ptr<Shared> shared)
        : m_session(std::move(session)), m_shared(std::move(shared)),
          m_handle(mosquitto_new(m_session.clientId.c_str(), true, this), mosquitto_destroy)
    {
    }

    void run()
    {
        const Result<> ended = configure().and_then([&] { return connect(); }).and_then([&] { return converse(); });
        if (!ended)
            m_shared->tell([&](News& news) {
                news.end = ended.error();
                news.dislike = m_dislike;
            });
    }

private:
    static Client& of(void* self) { return *static_cast<Client*>(self); }

    Result<> check(int status) const
    {
        const std::string cause = status == MOSQ_ERR_ERRNO ? systemError() : mosquitto_strerror(status);
        if (status == MOSQ_ERR_SUCCESS)
            return {};
        if (!m_rejection.empty())
            return failure("the broker refuses us: {}", m_rejection);
        if (!m_farewell.empty())
            return failure("the broker has ended the connection: {}", m_farewell);
        if (contains(m_complaint, "alert certificate required"))
            return failure("it wants a client certificate: give cert-file and key-file");
        if (contains(m_complaint, "alert") &&
            (contains(m_complaint, "certificate") || contains(m_complaint, "unknown ca")))
            return failure("it does not accept our client certificate");
        if (contains(m_complaint, "Unable to load client") || contains(m_complaint, "inconsistent"))
            return failure("cert-file and key-file must be a certificate and its key, in PEM and without a password");
        if (contains(m_complaint, "host name verification"))
            return failure("its certificate is not for {}", m_session.options.broker->host);
        if (contains(m_complaint, "certificate verify failed"))
            return failure("its certificate is not trusted: check ca-file, and this machine's clock");
        if (status == MOSQ_ERR_EAI)
            return failure("the host is unknown");
        return failure("{}", m_complaint.empty() ? cause : m_complaint);
    }

    Result<> configure()
    {
        mosquitto* handle = m_handle.get();
        if (handle == nullptr)
            return failure("{}", systemError());
        const config::MqttOptions& options = m_session.options;
        mosquitto_int_option(handle, MOSQ_OPT_PROTOCOL_VERSION,
                             m_dialect.isVersion5 ? MQTT_PROTOCOL_V5 : MQTT_PROTOCOL_V311);
        mosquitto_int_option(handle, MOSQ_OPT_TCP_NODELAY, 1);
        setCallbacks();

        // Read at each try, so that a corrected file needs no restart.
        const auto password = options.passwordFile.empty() ? options.password : readPassword(options.passwordFile);
        if (!password)
            return failure(password);
        if (!options.user.empty() && mosquitto_username_pw_set(handle, options.user.c_str(),
                                                               password->empty() ? nullptr : password->c_str()) != 0)
            return failure("the user is no valid name");
        if (auto secured = options.broker->usesTls ? configureTls() : Result<>(); !secured)
            return secured;
        const BrokerMessage& will = m_session.will;
        return check(mosquitto_will_set(handle, will.topic.c_str(), static_cast<int>(will.payload.size()),
                                        will.payload.data(), m_dialect.qos, m_dialect.retains));
    }

    Result<> configureTls()
    {
        const config::MqttOptions& options = m_session.options;
        for (const auto& [entry, path] : {std::pair{"ca-file", options.caFile},
                                          {"cert-file", options.certificateFile},
                                          {"key-file", options.keyFile}})
            if (!path.empty() && ::access(path.c_str(), R_OK) != 0)
                return failure("the {} {} cannot be read: {}", entry, path, systemError());
        const auto given = [](const std::string& path) { return path.empty() ? nullptr : path.c_str(); };
        // Without this, OpenSSL would ask a terminal for the password of a key.
        const auto noPassword = [](char*, int, int, void*) { return 0; };
        return check(mosquitto_tls_set(m_handle.get(), given(options.caFile),
                                       options.caFile.empty() ? "/etc/ssl/certs" : nullptr,
                                       given(options.certificateFile), given(options.keyFile), noPassword));
    }

    void setCallbacks()
    {
        mosquitto* handle = m_handle.get();
        mosquitto_connect_v5_callback_set(
            handle, [](mosquitto*, void* self, int reason, int, const mosquitto_property* limits) {
                of(self).noteGreeting(reason, limits);
            });
        mosquitto_disconnect_callback_set(handle,
                                          [](mosquitto*, void* self, int reason) { of(self).noteFarewell(reason); });
        mosquitto_subscribe_callback_set(handle, [](mosquitto*, void* self, int id, int count, const int* granted) {
            of(self).noteSubscription(id, {granted, static_cast<std::size_t>(count)});
        });
        mosquitto_publish_v5_callback_set(handle, [](mosquitto*, void* self, int id, int reason,
                                                     const mosquitto_property*) { of(self).noteAnswer(id, reason); });
        mosquitto_message_callback_set(
            handle, [](mosquitto*, void* self, const mosquitto_message* message) { of(self).noteMessage(*message); });
        // Only the log says what was wrong with TLS.
        mosquitto_log_callback_set(handle, [](mosquitto*, void* self, int level, const char* text) {
            // That the other side has hung up is no fault of TLS.
            if (level == MOSQ_LOG_ERR && of(self).m_complaint.empty() && !contains(text, "unexpected eof"))
                of(self).m_complaint = text;
        });
    }

    Result<> connect()
    {
        const config::BrokerSpec& broker = *m_session.options.broker;
        mosquitto_property* limits = nullptr;
        if (m_dialect.isVersion5)
            mosquitto_property_add_int32(&limits, MQTT_PROP_MAXIMUM_PACKET_SIZE, LargestIncomingPacket);
        Result<> connected = check(mosquitto_connect_bind_v5(m_handle.get(), broker.host.c_str(), broker.port,
                                                             KeepAlive.count(), nullptr, limits));
        mosquitto_property_free_all(&limits);
        m_shared->isBlocked = false;
        return connected;
    }

    Result<> converse()
    {
        const auto start = std::chrono::steady_clock::now();
        while (!m_shared->mustStop) {
            if (!m_isGreeted && std::chrono::steady_clock::now() - start > LongestGreeting)
                return failure("it does not answer as an MQTT broker; check the port, and mqtt:// or mqtts://");
            const auto wanted = static_cast<short>(mosquitto_want_write(m_handle.get()) ? POLLIN | POLLOUT : POLLIN);
            std::array<pollfd, 2> sources{
                {{mosquitto_socket(m_handle.get()), wanted}, {m_shared->workReady.number(), POLLIN}}};
            ::poll(sources.data(), sources.size(), static_cast<int>((m_isGreeted ? m_keepAlive / 4 : 1s) / 1ms));

            if (auto sent = sources[1].revents != 0 ? sendBatch() : Result<>(); !sent)
                return sent;
            int status = mosquitto_loop(m_handle.get(), 0, 1);
            // After the broker's DISCONNECT the library closes the socket, and reports no fault.
            if (status == MOSQ_ERR_SUCCESS && mosquitto_socket(m_handle.get()) < 0)
                status = MOSQ_ERR_CONN_LOST;
            if (status == MOSQ_ERR_SUCCESS) {
                tellIfAllAreAnswered();
                continue;
            }
            if (m_hasBatch && !m_hasDelivered && m_farewell.empty() && m_complaint.empty())
                return failure("it hangs up at our first message; check that we may publish, or try retain = false and "
                               "qos = 0 under [mqtt]");
            if (m_isGreeted || !m_rejection.empty() || !m_complaint.empty())
                return check(status);
            m_dislike = Dislike::Unsaid;
            return failure("it hangs up at once; check the port, and mqtt:// or mqtts://{}",
                           m_session.options.broker->usesTls ? ", and whether it wants a client certificate" : "");
        }
        return {};
    }

    Result<> sendBatch()
    {
        eventfd_t count = 0;
        ::eventfd_read(m_shared->workReady.number(), &count);
        std::unique_lock lock(m_shared->mutex);
        std::vector<BrokerMessage> batch = std::exchange(m_shared->batch, {});
        lock.unlock();

        cork(1);
        for (BrokerMessage& message : batch) {
            int id = 0;
            const int status =
                mosquitto_publish(m_handle.get(), &id, message.topic.c_str(), static_cast<int>(message.payload.size()),
                                  message.payload.data(), m_dialect.qos, m_dialect.retains);
            if (status == MOSQ_ERR_OVERSIZE_PACKET)
                m_refusal = message.topic + ": larger than it allows";
            else if (status != MOSQ_ERR_SUCCESS)
                return check(status);
            else if (m_dialect.qos > 0)
                m_unanswered[id] = std::move(message.topic);
        }
        cork(0);
        m_hasBatch = m_hasBatch || !batch.empty();
        return {};
    }

    /// The library writes each message by itself; this lets the kernel put them in one segment.
    void cork(int isOn) const
    {
        ::setsockopt(mosquitto_socket(m_handle.get()), IPPROTO_TCP, TCP_CORK, &isOn, sizeof isOn);
    }

    void noteDislike(int reason)
    {
        if (reason == MQTT_RC_UNSUPPORTED_PROTOCOL_VERSION || reason == CONNACK_REFUSED_PROTOCOL_VERSION)
            m_dislike = Dislike::Version5;
        else if (reason == MQTT_RC_RETAIN_NOT_SUPPORTED || reason == MQTT_RC_QOS_NOT_SUPPORTED)
            m_dislike = reason == MQTT_RC_RETAIN_NOT_SUPPORTED ? Dislike::Retain : Dislike::Qos;
    }

    void noteGreeting(int reason, const mosquitto_property* limits)
    {
        if (reason != 0) {
            noteDislike(reason);
            m_rejection =
                reason >= MQTT_RC_UNSPECIFIED ? mosquitto_reason_string(reason) : mosquitto_connack_string(reason);
            return;
        }
        m_isGreeted = true;
        if (std::uint8_t most = 0; mosquitto_property_read_byte(limits, MQTT_PROP_MAXIMUM_QOS, &most, false) != nullptr)
            m_dialect.qos = std::min<int>(m_dialect.qos, most);
        if (std::uint8_t can = 0;
            mosquitto_property_read_byte(limits, MQTT_PROP_RETAIN_AVAILABLE, &can, false) != nullptr)
            m_dialect.retains = m_dialect.retains && can != 0;
        // The library adopts it, but pings only when its loop runs.
        if (std::uint16_t seconds = 0;
            mosquitto_property_read_int16(limits, MQTT_PROP_SERVER_KEEP_ALIVE, &seconds, false) != nullptr &&
            seconds > 0)
            m_keepAlive = std::min<Duration>(seconds * 1s, KeepAlive);

        if (!m_session.birthTopic.empty())
            mosquitto_subscribe(m_handle.get(), nullptr, m_session.birthTopic.c_str(), 0);
        std::vector<char*> topics;
        for (std::string& topic : m_session.radioTopics)
            topics.push_back(topic.data());
        if (!topics.empty())
            mosquitto_subscribe_multiple(m_handle.get(), &m_radioSubscription, static_cast<int>(topics.size()),
                                         topics.data(), 0, 0, nullptr);
        m_shared->tell([&](News& news) { news.connected = m_dialect; });
    }

    void noteSubscription(int id, std::span<const int> reasons)
    {
        if (id == m_radioSubscription)
            m_shared->tell([&](News& news) {
                for (const int reason : reasons)
                    news.subscribed.push_back(reason < MQTT_RC_UNSPECIFIED);
            });
    }

    /// The library's own reasons are below those of the broker, and its loop returns them too.
    void noteFarewell(int reason)
    {
        if (reason < MQTT_RC_UNSPECIFIED)
            return;
        noteDislike(reason);
        m_farewell = reason == MQTT_RC_SESSION_TAKEN_OVER
                         ? fmt::format("another client uses the id {}; client-id gives us another", m_session.clientId)
                         : mosquitto_reason_string(reason);
    }

    void noteMessage(const mosquitto_message& message)
    {
        const std::string_view payload(static_cast<const char*>(message.payload), message.payloadlen);
        if (message.topic == m_session.birthTopic) {
            if (!message.retain && payload == "online") // a retained one is old news
                m_shared->tell([](News& news) { news.hasBirth = true; });
            return;
        }
        const auto& topics = m_session.radioTopics;
        const auto radio = std::ranges::find_if(topics, [&](const std::string& filter) {
            bool matches = false;
            return mosquitto_topic_matches_sub(filter.c_str(), message.topic, &matches) == 0 && matches;
        });
        if (radio == topics.end())
            return;
        m_shared->tell([&](News& news) {
            m_shared->waitingBytes = (news.fromRadios.empty() ? 0 : m_shared->waitingBytes) + payload.size() +
                                     std::strlen(message.topic) + sizeof(RadioMessage);
            const auto index = static_cast<std::size_t>(radio - topics.begin());
            if (m_shared->waitingBytes > MostWaitingBytes || payload.size() > LargestIncomingPacket)
                ++news.dropped[{index, payload.size() > LargestIncomingPacket ? wmbus::RadioFault::LineTooLong
                                                                              : wmbus::RadioFault::TooFast}];
            else
                news.fromRadios.push_back({index, message.topic, toBytes(asBytes(payload)), message.retain});
        });
    }

    void noteAnswer(int id, int reason)
    {
        const auto topic = m_unanswered.extract(id);
        if (topic && reason >= MQTT_RC_UNSPECIFIED && m_refusal.empty())
            m_refusal = fmt::format("{}: {}", topic.mapped(), mosquitto_reason_string(reason));
    }

    /// At QoS 0, a message counts as answered once it has left.
    void tellIfAllAreAnswered()
    {
        if (!m_unanswered.empty() || mosquitto_want_write(m_handle.get()) || !std::exchange(m_hasBatch, false))
            return;
        m_hasDelivered = true;
        m_shared->tell([&](News& news) {
            news.hasDelivered = true;
            news.refusal = std::exchange(m_refusal, {});
        });
    }

    Session m_session;
    std::shared_ptr<Shared> m_shared;
    std::map<int, std::string> m_unanswered;
    std::string m_complaint;
    std::string m_rejection;
    std::string m_farewell;
    std::string m_refusal;
    Dialect m_dialect = m_session.dialect;
    Duration m_keepAlive = KeepAlive;
    int m_radioSubscription = -1;
    bool m_hasBatch = false;
    bool m_hasDelivered = false;
    bool m_isGreeted = false;
    Dislike m_dislike = Dislike::Nothing;
    std::unique_ptr<mosquitto, decltype(&mosquitto_destroy)> m_handle;
};

BrokerLink::BrokerLink(Session session, std::function<void(const News&)> tell)
    : m_shared(std::make_shared<Shared>()), m_watch(m_shared->newsReady.number(), [this, tell = std::move(tell)] {
          eventfd_t count = 0;
          std::unique_lock lock(m_shared->mutex);
          ::eventfd_read(m_shared->newsReady.number(), &count);
          const News news = std::exchange(m_shared->news, {});
          lock.unlock();
          tell(news);
      })
{
    [[maybe_unused]] static const int Initialised = mosquitto_lib_init();
    m_thread = std::thread([session = std::move(session), shared = m_shared] { Client(session, shared).run(); });
}

BrokerLink::~BrokerLink()
{
    m_shared->mustStop = true;
    ::eventfd_write(m_shared->workReady.number(), 1);
    m_shared->isBlocked ? m_thread.detach() : m_thread.join();
}

void BrokerLink::publish(std::vector<BrokerMessage> batch)
{
    const std::scoped_lock lock(m_shared->mutex);
    m_shared->batch = std::move(batch);
    ::eventfd_write(m_shared->workReady.number(), 1);
}

} // namespace bridge::app
