#pragma once

#include "wmbus/sdr/spectrum.h"

namespace bridge::wmbus::sdr {

/// Cuts other senders out of a channel: whatever is loud beside a meter's tones, and steady tones between them.
class NeighbourFilter {
public:
    static constexpr Position Step = Spectrum::Size / 2;

    explicit NeighbourFilter(double sampleRate);

    /// It keeps the steady tones that it knows.
    void restartAt(Position position);
    /// After a frame: what has only begun to seem steady was its preamble.
    void forgetUnsteadyTones();

    /// Adds `Step` samples to the output; `input` must reach a whole spectrum beyond its end. While a frame is read,
    /// its own tones must not be taken for steady ones, so it `learns` only between frames.
    void advance(const Baseband& input, float noisePower, bool learns);
    Baseband& output() { return m_output; }
    const Baseband& output() const { return m_output; }
    /// Where the output last had a neighbour cut out of it.
    Position lastCut() const { return m_lastCut; }

private:
    bool cutBesideTones(Spectrum& spectrum, float loud) const;
    void learnSteadyTones(const Spectrum::Powers& powers, float loud);

    /// In bins from the middle.
    std::size_t m_usualReach;
    std::size_t m_furthestReach;
    Baseband m_output;
    Spectrum::Overlap m_overlap;
    Position m_lastCut = -1;

    Spectrum::Powers m_usualPowers{};
    std::array<float, Spectrum::Size> m_loudSteps{};
    /// It counts only while there are steady tones.
    Spectrum::Selection m_unsteady{};
    bool m_hasSteadyTones = false;
};

} // namespace bridge::wmbus::sdr
