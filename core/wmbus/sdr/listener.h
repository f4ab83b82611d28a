#pragma once

#include "wmbus/phy/frame_assembler.h"
#include "wmbus/sdr/air_channel.h"
#include "wmbus/sdr/chip_slicer.h"
#include "wmbus/sdr/preamble_finder.h"

namespace bridge::wmbus::sdr {

/// A frame that was followed to its end, or to its first fault.
struct Catch {
    phy::FrameAssembler::End end;
    /// The signal's power in dB below full scale.
    double level = 0;
    /// Where its preamble was found, and where it was left.
    Position from = 0;
    Position until = 0;

    bool isWhole() const { return std::holds_alternative<Reception>(end); }
};

/// Looks for a preamble in a channel's samples, follows its transmitter through the frame, and looks again.
class Listener {
public:
    Listener(const AirChannel& channel, double sampleRate);

    /// Reads on, until a frame ends or the samples run out.
    std::optional<Catch> listen(const Baseband& samples);
    void restartAt(Position position);
    /// For samples that are never quiet enough to tell it.
    void assumeNoise(float powerOfSample) { m_finder.assumeNoise(powerOfSample); }
    /// The oldest sample that it may still read, or name in a catch.
    Position needs() const;
    bool isFollowing() const { return m_pursuit.has_value(); }

private:
    /// A transmitter being followed: first to its sync word, then through its frame.
    struct Pursuit {
        ChipSlicer slicer;
        Position start;
        float firstAmplitude = 0;
        std::array<float, 32> recent{};
        int chips = 0;
        int lastPreambleChip = 0;

        std::optional<phy::FrameAssembler> frame;
        Position frameStart = 0;
        int syncChipsToCome = 0;
        bool knowsMode = false;
    };

    void begin(Transmitter transmitter);
    void awaitSync(float chip);
    std::optional<Catch> readFrame(float chip);
    double chipEnergyOverNoise() const;
    float resemblance(phy::ChipPattern pattern) const;

    AirChannel m_channel;
    double m_sampleRate;
    double m_samplesInChip;
    PreambleFinder m_finder;
    std::optional<Pursuit> m_pursuit;
};

} // namespace bridge::wmbus::sdr
