#include "wmbus/sdr/filtered_listener.h"

#include <algorithm>

namespace bridge::wmbus::sdr {

FilteredListener::FilteredListener(const AirChannel& channel, double sampleRate)
    : m_listener(channel, sampleRate), m_filter(sampleRate)
{
}

void FilteredListener::skipTo(Position position)
{
    m_isAwake = false;
    m_blocksOfSpurs = 0;
    m_loudSince = m_watched = position;
}

Position FilteredListener::needs() const
{
    return m_isAwake ? m_filter.output().end() : m_loudSince;
}

std::optional<Catch> FilteredListener::listen(const Baseband& samples, Position until)
{
    while (true) {
        while (m_isAwake) {
            m_listener.assumeNoise(m_noisePower);
            while (auto caught = m_listener.listen(m_filter.output())) {
                // With nothing cut, it would only be a second try at the CRC.
                if (!caught->isWhole() || m_filter.lastCut() < caught->from)
                    continue;
                m_filter.forgetUnsteadyTones();
                return caught;
            }
            m_filter.output().forgetBefore(m_listener.needs());
            if (m_filter.output().end() + 2 * NeighbourFilter::Step > m_watched)
                break;
            m_filter.advance(samples, m_noisePower, !m_listener.isFollowing());
        }
        if (m_watched + Block > until)
            return std::nullopt;
        watchBlock(samples);
    }
}

void FilteredListener::watchBlock(const Baseband& samples)
{
    constexpr float LoudOverNoise = 1.5F;
    // The ends of a frame that was heard are shorter.
    constexpr Position ShortestToWake = 4 * Block;
    followNoise(samples);
    const float blockPower = energyOf(samples, m_watched, Block) / Block;
    followSpurs(blockPower);
    if (blockPower <= LoudOverNoise * m_noisePower + m_spurPower && !(m_isAwake && m_listener.isFollowing()))
        skipTo(m_watched);
    m_watched += Block;
    if (!m_isAwake && m_watched - m_loudSince >= ShortestToWake) {
        m_isAwake = true;
        m_filter.restartAt(m_loudSince);
        m_listener.restartAt(m_loudSince);
    }
}

/// Most sticks have a spur or two, and to filter all day for those would double the work.
void FilteredListener::followSpurs(float blockPower)
{
    // Beside a stronger one, a weak meter would not show in a block's power.
    constexpr float StrongestOverNoise = 10;
    constexpr int BlocksToBeSure = 8;
    constexpr std::uint64_t BlocksUntilLookingAgain = 1024;
    const float excess = std::clamp(blockPower - m_noisePower, 0.0F, StrongestOverNoise * m_noisePower);
    if (m_blocks % BlocksUntilLookingAgain == 0 || excess < m_spurPower / 2)
        m_spurPower = 0;
    if (!m_isAwake)
        return;
    const Baseband& left = m_filter.output();
    const bool onlyNoiseIsLeft = std::ssize(left.real) >= NeighbourFilter::Step &&
                                 energyOf(left, left.end() - NeighbourFilter::Step, NeighbourFilter::Step) <
                                     NeighbourFilter::Step * m_noisePower;
    m_blocksOfSpurs = onlyNoiseIsLeft ? std::min(m_blocksOfSpurs + 1, BlocksToBeSure) : 0;
    if (m_blocksOfSpurs == BlocksToBeSure)
        m_spurPower = excess;
}

/// From the spectrum, because a neighbour may never fall silent.
void FilteredListener::followNoise(const Baseband& samples)
{
    constexpr std::uint64_t Averaged = 8;
    constexpr std::uint64_t BlocksBetweenLooks = 32;
    if (++m_blocks % BlocksBetweenLooks != 0 && (m_looksAtNoise >= Averaged || m_blocks > BlocksBetweenLooks))
        return;
    const float seen = Spectrum(samples, m_watched).noisePower();
    if (seen < BelowAnyConverter)
        return;
    // A wide signal fills half the bins, so it rises only slowly.
    const float believed = ++m_looksAtNoise > 1 ? std::min(seen, 2 * m_noisePower) : seen;
    m_noisePower += (believed - m_noisePower) / static_cast<float>(std::min(m_looksAtNoise, Averaged));
}

} // namespace bridge::wmbus::sdr
