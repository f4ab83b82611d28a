#include "wmbus/sdr/channel_receiver.h"

#include <algorithm>

namespace bridge::wmbus::sdr {
namespace {

// Mode T's clock may drift. Those of S and C may not, and C can send hundreds of chips without an edge to steer by.
constexpr ChipSlicer::ClockGains InPreamble{0.10F, 0.004F};
constexpr ChipSlicer::ClockGains InDriftingFrame{0.08F, 0.002F};
constexpr ChipSlicer::ClockGains InSteadyFrame{0.05F, 0.0001F};

} // namespace

ChannelReceiver::ChannelReceiver(const AirChannel& channel, double inputRate, double centreHz)
    : m_channel(channel), m_tuner(inputRate, channel.frequencyHz - centreHz),
      m_samplesInChip(m_tuner.outputRate() / channel.chipsInSecond), m_finder(m_samplesInChip, channel.rateTolerance)
{
}

void ChannelReceiver::process(std::span<const std::int16_t> input, const FrameHandler& handle)
{
    m_tuner.process(input, m_samples);
    while (true) {
        if (!m_pursuit) {
            const auto transmitter = m_finder.search(m_samples);
            if (!transmitter)
                break;
            begin(*transmitter);
        }
        const auto chip = m_pursuit->slicer.next(m_samples);
        if (!chip)
            break;
        m_pursuit->frame ? readFrame(*chip, handle) : awaitSync(*chip);
    }
    Position needed = m_finder.needs();
    if (m_pursuit)
        needed = m_pursuit->frame ? m_pursuit->start : std::min(needed, m_pursuit->start);
    m_samples.forgetBefore(needed);
}

void ChannelReceiver::begin(Transmitter transmitter)
{
    const double radiansInHertz = 2 * Pi / m_tuner.outputRate();
    transmitter.deviation = std::clamp(transmitter.deviation, 42e3 * radiansInHertz, 85e3 * radiansInHertz);
    m_pursuit = Pursuit{{transmitter, InPreamble}, transmitter.start};
}

/// From -1 to 1: how well the latest chips fit.
float ChannelReceiver::resemblance(phy::ChipPattern pattern) const
{
    float agreement = 0;
    float weight = 1e-9F;
    for (int index = 0; index < pattern.count; ++index) {
        const float chip =
            m_pursuit
                ->recent[static_cast<std::size_t>(m_pursuit->chips - pattern.count + index) % m_pursuit->recent.size()];
        agreement += pattern.at(index) ? chip : -chip;
        weight += std::abs(chip);
    }
    return agreement / weight;
}

void ChannelReceiver::awaitSync(float chip)
{
    constexpr phy::ChipPattern Preamble{0x555, 12};
    constexpr int PairsBeforeSync = 6;
    constexpr int LongestPreamble = 2000;
    constexpr int ChipsInFirstLevel = 12;
    Pursuit& pursuit = *m_pursuit;
    pursuit.recent[static_cast<std::size_t>(pursuit.chips++) % pursuit.recent.size()] = chip;
    if (std::abs(resemblance(Preamble)) > 0.8F)
        pursuit.lastPreambleChip = pursuit.chips;

    if (pursuit.chips <= ChipsInFirstLevel)
        pursuit.firstAmplitude = pursuit.slicer.amplitude();

    if (pursuit.slicer.amplitude() > 2 * pursuit.firstAmplitude) {
        // Noise or a weak meter set us off, and a strong one has begun since. It deserves its own estimates.
        m_finder.restartAt(pursuit.start + static_cast<Position>(ChipsInFirstLevel * m_samplesInChip / 2));
        m_pursuit.reset();
    } else if (pursuit.chips >= m_channel.sync.count + 8 && resemblance(m_channel.sync) > 0.75F &&
               resemblance(m_channel.sync.afterPreamble(PairsBeforeSync)) > 0.86F) {
        pursuit.frame.emplace(m_channel.mode, phy::FrameAssembler::Decisions::Soft);
        pursuit.start = pursuit.slicer.position();
        pursuit.slicer.setGains(InDriftingFrame);
    } else if (pursuit.chips > LongestPreamble) {
        m_finder.restartAt(pursuit.slicer.position());
        m_pursuit.reset();
    } else if (pursuit.chips - pursuit.lastPreambleChip > m_channel.sync.count + 4) {
        m_pursuit.reset();
    }
}

void ChannelReceiver::readFrame(float chip, const FrameHandler& handle)
{
    Pursuit& pursuit = *m_pursuit;
    auto ending = pursuit.frame->push(chip);
    if (const RadioMode mode = pursuit.frame->mode();
        mode != RadioMode::Unknown && !std::exchange(pursuit.knowsMode, true) && ModeC.has(mode)) {
        pursuit.slicer.assumeChipLength(m_samplesInChip, 0.015);
        pursuit.slicer.setGains(InSteadyFrame);
    }
    if (!ending)
        return;
    // After a failure the search goes on from the sync word: a stronger frame may have begun inside this one.
    m_finder.restartAt(std::holds_alternative<Reception>(*ending) ? pursuit.slicer.position() : pursuit.start);
    // Now and then noise imitates a sync word. What follows is neither damage to count nor, by luck, a telegram.
    constexpr float LeastChipEnergyOverNoise = 4.5F;
    const float amplitude = std::max(pursuit.slicer.amplitude(), 1e-6F);
    if (amplitude * amplitude * m_samplesInChip > LeastChipEnergyOverNoise * m_finder.noisePower())
        handle(std::move(*ending), 20 * std::log10(amplitude));
    m_pursuit.reset();
}

} // namespace bridge::wmbus::sdr
