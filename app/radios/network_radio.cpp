#include "app/radios/network_radio.h"

#include "base/text.h"

namespace bridge::app {

NetworkRadio::NetworkRadio(wmbus::RadioSpec spec, Clock& clock, Handlers handlers)
    : Radio(std::move(spec)), m_clock(clock), m_handlers(std::move(handlers))
{
}

void NetworkRadio::clearCounters()
{
    m_report.faults = {};
    for (auto& [name, sender] : m_senders)
        sender.faults = {};
}

void NetworkRadio::expect(const std::string& sender)
{
    if (m_senders.size() < MostSenders)
        m_senders.try_emplace(sender);
}

void NetworkRadio::forgetSilent(Instant now)
{
    std::erase_if(m_senders, [&](const auto& sender) {
        const Deadline last = sender.second.lastTelegram;
        return !last || now - *last >= wmbus::SilenceWatch::Limit;
    });
}

void NetworkRadio::receiveWhole(const std::string& sender, ByteView payload)
{
    const auto driver = makeDriver();
    driver->receive(payload, {});
    driver->finish({});
    drain(sender, *driver);
}

bool NetworkRadio::drain(const std::string& sender, wmbus::Driver& driver)
{
    wmbus::Driver::Output output = driver.takeOutput();
    if (!output.heard.empty() && m_senders.size() < MostSenders && m_senders.try_emplace(sender).second)
        m_handlers.stateChanged();
    for (const auto& skipped : output.skipped)
        skip(sender, skipped);
    const auto known = m_senders.find(sender);
    Sender& traffic = known != m_senders.end() ? known->second : m_others;
    const Instant now = m_clock.now();
    for (wmbus::Reception& reception : output.heard) {
        if (!traffic.rate.admits(now)) {
            skip(sender, {wmbus::RadioFault::TooFast});
            continue;
        }
        ++traffic.telegrams;
        ++m_report.telegrams;
        m_report.lastTelegram = traffic.lastTelegram = now;
        m_handlers.heard(std::move(reception), known != m_senders.end() ? sender : name());
    }
    return !output.heard.empty();
}

void NetworkRadio::skip(const std::string& sender, const wmbus::Driver::Skipped& skipped)
{
    m_report.faults.count(skipped.fault, skipped.times);
    if (const auto known = m_senders.find(sender); known != m_senders.end())
        known->second.faults.count(skipped.fault, skipped.times);
    if (const std::string_view topic = nameOf(skipped.fault); m_log.admits(topic, m_clock.now()))
        m_log.write(topic, fmt::format("{}, from {}: skipped: {}", name(), sender, explain(skipped.fault)));
}

void NetworkRadio::setProblem(const std::string& problem)
{
    const State state = problem.empty() ? State::Listening : State::Waiting;
    m_report.problem = problem;
    if (std::exchange(m_report.state, state) != state)
        m_handlers.stateChanged();
}

void RadioTopic::receiveMessage(std::string_view topic, ByteView payload, bool isRetained)
{
    // Some boards end the topic with the meter's id.
    constexpr std::size_t LongestName = 100;
    if (const std::size_t slash = topic.rfind('/');
        slash != std::string_view::npos && topic.substr(0, slash).ends_with("raw") && fromHex(topic.substr(slash + 1)))
        topic = topic.substr(0, slash);
    const std::string sender = printable(topic.substr(0, LongestName));
    isRetained ? skip(sender, {wmbus::RadioFault::Retained}) : receiveWhole(sender, payload);
}

} // namespace bridge::app
