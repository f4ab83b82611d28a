#include "wmbus/sdr/channel_receiver.h"

#include <algorithm>

namespace bridge::wmbus::sdr {

ChannelReceiver::ChannelReceiver(const AirChannel& channel, double inputRate, double centreHz)
    : m_tuner(inputRate, channel.frequencyHz - centreHz), m_listener(channel, m_tuner.outputRate()),
      m_filtered(channel, m_tuner.outputRate())
{
}

void ChannelReceiver::process(std::span<const std::int16_t> input, const FrameHandler& handle)
{
    m_tuner.process(input, m_samples);
    while (auto caught = m_listener.listen(m_samples)) {
        if (!caught->isWhole()) {
            m_damaged.push_back(std::move(*caught));
            continue;
        }
        listenFiltered(caught->from, handle);
        m_filtered.skipTo(caught->until);
        handle(std::move(*caught));
    }
    listenFiltered(m_listener.needs(), handle);
    m_samples.forgetBefore(std::min(m_listener.needs(), m_filtered.needs()));
}

void ChannelReceiver::listenFiltered(Position until, const FrameHandler& handle)
{
    while (auto caught = m_filtered.listen(m_samples, until)) {
        std::erase_if(m_damaged,
                      [&](const Catch& one) { return one.until > caught->from && one.from < caught->until; });
        handle(std::move(*caught));
    }
    for (; !m_damaged.empty() && m_damaged.front().until <= m_filtered.settled(); m_damaged.pop_front())
        handle(std::move(m_damaged.front()));
}

} // namespace bridge::wmbus::sdr
