#pragma once

#include "wmbus/sdr/filtered_listener.h"
#include "wmbus/sdr/tuner.h"

#include <deque>
#include <functional>

namespace bridge::wmbus::sdr {

/// Samples in, frames out, for one channel. It holds no more samples than the longest frame takes.
class ChannelReceiver {
public:
    using FrameHandler = std::function<void(Catch)>;

    ChannelReceiver(const AirChannel& channel, double inputRate, double centreHz);

    void process(std::span<const std::int16_t> input, const FrameHandler& handle);

private:
    void listenFiltered(Position until, const FrameHandler& handle);

    Tuner m_tuner;
    Baseband m_samples;
    Listener m_listener;
    FilteredListener m_filtered;
    /// They count only if the filtered listener fails too.
    std::deque<Catch> m_damaged;
};

} // namespace bridge::wmbus::sdr
