#include "wmbus/sdr/filtered_listener.h"

#include <algorithm>

namespace bridge::wmbus::sdr {

FilteredListener::FilteredListener(const AirChannel& channel, double sampleRate)
    : m_sampleRate(sampleRate), m_listener(channel, sampleRate)
{
}

void FilteredListener::skipTo(Position position)
{
    m_filter.reset();
    m_loudSince = m_watched = position;
}

Position FilteredListener::needs() const
{
    return m_filter ? m_filter->output().end() : m_loudSince;
}

std::optional<Catch> FilteredListener::listen(const Baseband& samples, Position until)
{
    while (true) {
        while (m_filter) {
            m_listener.assumeNoise(m_noisePower);
            // With nothing cut, it would only be a second try at the CRC.
            while (auto caught = m_listener.listen(m_filter->output()))
                if (caught->isWhole() && m_filter->lastCut() >= caught->from)
                    return caught;
            m_filter->output().forgetBefore(m_listener.needs());
            if (m_filter->output().end() + 2 * NeighbourFilter::Step > m_watched)
                break;
            m_filter->advance(samples, m_noisePower, !m_listener.isFollowing());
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
    const bool isLoud = energyOf(samples, m_watched, Block) > LoudOverNoise * Block * m_noisePower;
    if (!isLoud && !(m_filter && m_listener.isFollowing()))
        skipTo(m_watched);
    m_watched += Block;
    if (!m_filter && m_watched - m_loudSince >= ShortestToWake) {
        m_filter.emplace(m_sampleRate, m_loudSince);
        m_listener.restartAt(m_loudSince);
    }
}

/// From the spectrum, because a neighbour may never fall silent.
void FilteredListener::followNoise(const Baseband& samples)
{
    constexpr std::uint64_t Averaged = 8;
    constexpr std::uint64_t BlocksBetweenLooks = 32;
    constexpr float BelowAnyConverter = 1e-7F;
    if (++m_blocks > Averaged && m_blocks % BlocksBetweenLooks != 0)
        return;
    const float seen = std::max(Spectrum(samples, m_watched).noisePower(), BelowAnyConverter);
    // A wide signal fills half the bins, so it rises only slowly.
    const float believed = m_blocks > 1 ? std::min(seen, 2 * m_noisePower) : seen;
    m_noisePower += (believed - m_noisePower) / static_cast<float>(std::min(m_blocks, Averaged));
}

} // namespace bridge::wmbus::sdr
