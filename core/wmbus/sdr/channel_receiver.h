#pragma once

#include "wmbus/phy/frame_assembler.h"
#include "wmbus/sdr/chip_slicer.h"
#include "wmbus/sdr/preamble_finder.h"
#include "wmbus/sdr/tuner.h"

#include <functional>

namespace bridge::wmbus::sdr {

/// One of the two frequencies that meters send on.
struct AirChannel {
    double frequencyHz;
    double chipsInSecond;
    double rateTolerance;
    phy::ChipPattern sync;
    /// As `FrameAssembler` takes it.
    RadioMode mode;
    ModeSet modes;
};

constexpr std::array<AirChannel, 2> AirChannels{{
    {868.30e6, 32768, 0.02, phy::ManchesterSync, RadioMode::S, ModeS},
    {868.95e6, 100e3, 0.12, phy::FastSync, RadioMode::T, ModeTC},
}};

/// Samples in, frames out, for one channel. It holds no more samples than the longest frame takes.
class ChannelReceiver {
public:
    /// With the signal's power in dB below full scale.
    using FrameHandler = std::function<void(phy::FrameAssembler::End, double)>;

    ChannelReceiver(const AirChannel& channel, double inputRate, double centreHz);

    const AirChannel& channel() const { return m_channel; }
    void process(std::span<const std::int16_t> input, const FrameHandler& handle);

private:
    /// A transmitter being followed: first to its sync word, then through its frame.
    struct Pursuit {
        ChipSlicer slicer;
        /// Of the preamble, and then of the frame.
        Position start;
        float firstAmplitude = 0;
        std::array<float, 32> recent{};
        int chips = 0;
        int lastPreambleChip = 0;
        std::optional<phy::FrameAssembler> frame;

        bool knowsMode = false;
    };

    void begin(Transmitter transmitter);
    void awaitSync(float chip);
    void readFrame(float chip, const FrameHandler& handle);
    float resemblance(phy::ChipPattern pattern) const;

    AirChannel m_channel;
    Tuner m_tuner;
    double m_samplesInChip;
    Baseband m_samples;
    PreambleFinder m_finder;
    std::optional<Pursuit> m_pursuit;
};

} // namespace bridge::wmbus::sdr
