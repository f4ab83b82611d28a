#pragma once

#include "wmbus/sdr/listener.h"
#include "wmbus/sdr/neighbour_filter.h"

namespace bridge::wmbus::sdr {

/// Listens with the neighbours cut out. A filter can harm a meter too, so this one comes second, and gets only the
/// samples that gave no telegram. It sleeps while those hold no more than noise and weak spurs.
class FilteredListener {
public:
    FilteredListener(const AirChannel& channel, double sampleRate);

    /// Reads on, until it has a telegram or comes to `until`.
    std::optional<Catch> listen(const Baseband& samples, Position until);
    void skipTo(Position position);
    Position needs() const;
    /// No telegram that it has yet to give begins before this.
    Position settled() const { return m_isAwake ? m_listener.needs() : m_loudSince; }

private:
    static constexpr Position Block = 256;
    static constexpr float BelowAnyConverter = 1e-7F;

    void watchBlock(const Baseband& samples);
    void followSpurs(float blockPower);
    void followNoise(const Baseband& samples);

    Listener m_listener;
    NeighbourFilter m_filter;
    bool m_isAwake = false;
    Position m_watched = 0;
    Position m_loudSince = 0;
    std::uint64_t m_blocks = 0;
    std::uint64_t m_looksAtNoise = 0;
    float m_noisePower = BelowAnyConverter;
    /// What the filter took out while it left nothing but noise, and for how many blocks that has been so.
    float m_spurPower = 0;
    int m_blocksOfSpurs = 0;
};

} // namespace bridge::wmbus::sdr
