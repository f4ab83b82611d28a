#include "app/mqtt/mqtt_outlet.h"

#include "app/mqtt/outbox.h"
#include "app/mqtt/retained_list_keeper.h"
#include "base/text.h"

#include <QHostAddress>

namespace bridge::app {
namespace {

class MqttOutlet : public Outlet {
public:
    MqttOutlet(config::MqttOptions options, Appliance& appliance)
        : m_options(std::move(options)), m_stored(appliance.stored()), m_revision(m_stored.committer().revision()),
          m_radios(appliance.antennas().radiosOf<RadioTopic>()), m_alarm(m_stored.clock(), [this] { work(); })
    {
        Appliance::Events& events = appliance.events();
        m_subscriptions = {events.heard.follow(std::bind_front(&MqttOutlet::noteHearing, this)),
                           events.heardBetter.follow([this](const Address& meter) {
                               noteHearing({meterdb::Outcome::Kept, meter});
                           }),
                           events.changed.follow([this] { followChange(); }),
                           events.clockChanged.follow([this] { review(); })};
        startAfresh();
    }

    OutletStatus status() const override
    {
        const std::string problem = this->problem();
        return {OutletStatus::Kind::Mqtt,
                m_options.broker->name(),
                problem.empty() ? "connected" + m_dialect.shortfall() : problem,
                problem.empty(),
                fmt::format("messages {}: {}", m_dialect.qos > 0 ? "taken" : "sent", m_delivered),
                m_delivered};
    }

private:
    static constexpr Duration SlowAnswer = 10s;
    static constexpr Duration LongestAnswer = 90s;
    static constexpr Duration PauseAfterRefusal = 1min;
    static constexpr Duration NextDialect = 100ms;

    Instant now() const { return m_stored.clock().now(); }
    MeterId serialNumber() const { return m_stored.receiver().settings().digits(config::Setting::SerialNumber); }

    std::string problem() const
    {
        if (!m_isConnected)
            return m_lastFailure.empty() ? "connecting" : "not connected: " + m_lastFailure;
        if (m_unanswered > 0 && now() - m_lastBatch > SlowAnswer)
            return "slow: it has taken nothing for " + describeAge(now() - m_lastBatch);
        return m_refusal.empty() ? "" : "it refuses " + m_refusal;
    }

    /// At the start, and when a backup has given the receiver another number.
    void startAfresh()
    {
        m_link.reset();
        m_isConnected = false;
        m_keeper.reset();
        const json::Topics topics{m_options.prefix, m_options.discoveryPrefix, serialNumber()};
        m_outbox.emplace(m_stored.receiver(), topics, m_options, readRetainedList(m_stored.folder(), topics.root()));
        m_keeper.emplace(m_stored, *m_outbox);
        connect();
    }

    void connect()
    {
        const json::Topics& topics = m_outbox->topics();
        m_reconnectAt.reset();
        BrokerLink::Session session{m_options,
                                    m_options.clientId.empty() ? "wmbus-bridge-" + topics.receiver.text()
                                                               : m_options.clientId,
                                    {topics.status(), std::string(json::Offline)},
                                    m_options.broker->announces ? topics.birth() : "",
                                    {},
                                    m_search.dialect()};
        for (const RadioTopic* radio : m_radios)
            session.radioTopics.push_back(radio->spec().place);
        m_link.emplace(std::move(session), std::bind_front(&MqttOutlet::follow, this));
    }

    void follow(const BrokerLink::News& news)
    {
        if (m_reconnectAt)
            return;
        if (news.connected && !m_search.accept()) {
            m_reconnectAt = now();
            return schedule();
        }
        if (news.connected) {
            m_isConnected = true;
            m_lastFailure.clear();
            m_dialect = *news.connected;
            m_backoff.connected(now());
            report("connected" + m_dialect.shortfall());
        }
        if (news.hasDelivered)
            noteDelivery(news.refusal);
        if (news.connected || news.hasBirth)
            m_outbox->startOver(m_dialect.retains);
        for (std::size_t index = 0; index < std::min(news.subscribed.size(), m_radios.size()); ++index)
            m_radios[index]->setProblem(news.subscribed[index] ? "" : "the broker refuses us this topic");
        for (const auto& [radio, topic, payload, isRetained] : news.fromRadios)
            m_radios.at(radio)->receiveMessage(topic, payload, isRetained);
        for (const auto& [cause, count] : news.dropped)
            m_radios.at(cause.first)->skip("the broker", {cause.second, count});
        if (!news.end.empty())
            fail(news.end, news.dislike);
        schedule();
    }

    void noteDelivery(const std::string& refusal)
    {
        const std::size_t count = std::exchange(m_unanswered, 0);
        if (refusal.empty()) {
            m_delivered += count;
            m_outbox->noteDelivered();
        } else if (!m_repeatAt) {
            m_refusal = refusal;
            m_repeatAt = now() + PauseAfterRefusal;
            report(problem());
        }
        const bool hasTakenAll = !m_repeatAt && !m_outbox->isBehind();
        if (hasTakenAll)
            m_refusal.clear();
        m_keeper->followOutbox();
    }

    void fail(const std::string& cause, Dislike dislike = Dislike::Nothing)
    {
        m_isConnected = false;
        m_unanswered = 0;
        m_refusal.clear();
        m_repeatAt.reset();
        for (RadioTopic* radio : m_radios)
            radio->noteNoBroker();
        if (m_search.noteEnd(dislike)) {
            m_reconnectAt = now() + NextDialect;
            return;
        }
        m_lastFailure = printable(cause);
        m_reconnectAt = m_backoff.failed(now());
        report(problem() + " (it is tried again)");
    }

    void report(const std::string& text)
    {
        if (std::exchange(m_reported, text) != text)
            m_log.report("mqtt", m_options.broker->name() + ": " + text, now());
    }

    /// Without a connection nothing is noted: a new one reviews every meter.
    void noteHearing(const meterdb::Hearing& hearing)
    {
        if (!m_isConnected)
            return;
        const Instant at = now();
        if (hearing.displaced)
            m_outbox->noteGone(hearing.displaced->first, at);
        if (m_stored.receiver().meters().find(hearing.meter) != nullptr)
            m_outbox->noteHeard(hearing.meter, at);
        if (hearing.twin)
            m_outbox->noteHeard(*hearing.twin, at);
        schedule();
    }

    void followChange()
    {
        if (std::exchange(m_revision, m_stored.committer().revision()) == m_stored.committer().revision())
            return;
        serialNumber() != m_outbox->topics().receiver ? startAfresh() : review();
    }

    void review()
    {
        m_outbox->review();
        schedule();
    }

    Deadline nextBatch() const
    {
        const Deadline due = m_outbox->deadline();
        return due ? Deadline(std::max(*due, m_lastBatch + m_pause)) : std::nullopt;
    }

    void schedule()
    {
        if (!m_isConnected)
            m_alarm.set(m_reconnectAt);
        else
            m_alarm.set(m_unanswered > 0 ? m_lastBatch + LongestAnswer : earliest(nextBatch(), m_repeatAt));
    }

    void work()
    {
        if (isDue(m_reconnectAt, now()))
            connect();
        if (m_isConnected && m_unanswered > 0 && now() - m_lastBatch >= LongestAnswer) {
            m_link.reset();
            fail("it has stopped taking messages");
        }
        if (m_isConnected && m_unanswered == 0)
            sendWhatIsDue();
        schedule();
    }

    void sendWhatIsDue()
    {
        if (isDue(m_repeatAt, now())) {
            m_repeatAt.reset();
            if (m_outbox->isBehind())
                m_repeatAt = now() + PauseAfterRefusal;
            else
                m_outbox->startOver(m_dialect.retains);
        }
        if (!isDue(nextBatch(), now()))
            return;
        m_lastBatch = now();
        std::vector<BrokerMessage> batch = m_outbox->takeBatch(m_stored.clock().mark());
        m_unanswered = batch.size();
        m_pause = m_outbox->pauseAfter(batch.size());
        if (!batch.empty())
            m_link->publish(std::move(batch));
        m_keeper->followOutbox();
    }

    config::MqttOptions m_options;
    StoredReceiver& m_stored;
    std::uint64_t m_revision;
    std::vector<RadioTopic*> m_radios;
    std::optional<Outbox> m_outbox;
    std::optional<RetainedListKeeper> m_keeper;

    bool m_isConnected = false;
    DialectSearch m_search{m_options};
    Dialect m_dialect;
    std::string m_lastFailure;
    wmbus::Backoff m_backoff;
    Deadline m_reconnectAt;
    Instant m_lastBatch;
    Duration m_pause{};
    std::size_t m_unanswered = 0;
    std::uint64_t m_delivered = 0;
    /// It stands until everything has been sent again without one.
    std::string m_refusal;
    Deadline m_repeatAt;

    LimitedLog m_log;
    std::string m_reported;
    Alarm m_alarm;
    std::optional<BrokerLink> m_link;
    std::vector<Subscription> m_subscriptions;
};

} // namespace

std::unique_ptr<Outlet> openMqttOutlet(const config::MqttOptions& options, Appliance& appliance)
{
    const config::BrokerSpec& broker = options.broker.value();
    const bool isLocal = broker.host == "localhost" || QHostAddress(QString::fromStdString(broker.host)).isLoopback();
    if (!broker.usesTls && !isLocal && !(options.passwordFile.empty() && options.password.empty()))
        log(fmt::format("warning: the password goes to {} unencrypted; mqtts:// prevents that", broker.name()));
    return std::make_unique<MqttOutlet>(options, appliance);
}

} // namespace bridge::app
