#include "wmbus/sdr/listener.h"

#include <algorithm>

namespace bridge::wmbus::sdr {
namespace {

// Mode T's clock may drift. Those of S and C may not, and C can send hundreds of chips without an edge to steer by.
constexpr ChipSlicer::ClockGains InPreamble{0.10F, 0.004F};
constexpr ChipSlicer::ClockGains InDriftingFrame{0.08F, 0.002F};
constexpr ChipSlicer::ClockGains InSteadyFrame{0.05F, 0.0001F};

// A chip's energy over the noise; in modes T and C, 3 dB more than the signal-to-noise ratio in 200 kHz.
constexpr double FaintestSignal = 4.5;
constexpr double WeakSignal = 20;
constexpr double StrongSignal = 45;

} // namespace

Listener::Listener(const AirChannel& channel, double sampleRate)
    : m_channel(channel), m_sampleRate(sampleRate), m_samplesInChip(sampleRate / channel.chipsInSecond),
      m_finder(m_samplesInChip, channel.rateTolerance)
{
}

std::optional<Catch> Listener::listen(const Baseband& samples)
{
    while (true) {
        if (!m_pursuit) {
            const auto transmitter = m_finder.search(samples);
            if (!transmitter)
                return std::nullopt;
            begin(*transmitter);
        }
        const auto chips = m_pursuit->slicer.next(samples);
        if (!chips)
            return std::nullopt;
        // The sync word is too early for the phase to have shown what it is worth.
        if (!m_pursuit->frame)
            awaitSync(chips->newest);
        else if (m_pursuit->syncChipsToCome > 0)
            --m_pursuit->syncChipsToCome;
        else if (auto caught = readFrame(chips->earlier))
            return caught;
    }
}

void Listener::restartAt(Position position)
{
    m_finder.restartAt(position);
    m_pursuit.reset();
}

Position Listener::needs() const
{
    return m_pursuit ? std::min(m_finder.needs(), m_pursuit->start) : m_finder.needs();
}

void Listener::begin(Transmitter transmitter)
{
    const double radiansInHertz = 2 * Pi / m_sampleRate;
    transmitter.deviation = std::clamp(transmitter.deviation, 42e3 * radiansInHertz, 85e3 * radiansInHertz);
    m_pursuit = Pursuit{{transmitter, InPreamble}, transmitter.start};
}

double Listener::chipEnergyOverNoise() const
{
    const float amplitude = m_pursuit->slicer.amplitude();
    return amplitude * amplitude * m_samplesInChip / m_finder.noisePower();
}

/// From -1 to 1: how well the latest chips fit.
float Listener::resemblance(phy::ChipPattern pattern) const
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

void Listener::awaitSync(float chip)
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
    if (pursuit.chips == ChipsInFirstLevel && chipEnergyOverNoise() > StrongSignal)
        pursuit.slicer.decideEachChipAlone();

    if (pursuit.slicer.amplitude() > 2 * pursuit.firstAmplitude) {
        // Noise or a weak meter set us off, and a strong one has begun since. It deserves its own estimates.
        restartAt(pursuit.start + static_cast<Position>(ChipsInFirstLevel * m_samplesInChip / 2));
    } else if (pursuit.chips >= m_channel.sync.count + 8 && resemblance(m_channel.sync) > 0.75F &&
               resemblance(m_channel.sync.afterPreamble(PairsBeforeSync)) > 0.86F) {
        using Decisions = phy::FrameAssembler::Decisions;
        pursuit.frame.emplace(m_channel.mode,
                              chipEnergyOverNoise() < WeakSignal ? Decisions::SoftInNoise : Decisions::Soft);
        pursuit.frameStart = pursuit.slicer.position();
        pursuit.syncChipsToCome = pursuit.slicer.delay();
        pursuit.slicer.setGains(InDriftingFrame);
    } else if (pursuit.chips > LongestPreamble) {
        restartAt(pursuit.slicer.position());
    } else if (pursuit.chips - pursuit.lastPreambleChip > m_channel.sync.count + 4) {
        m_pursuit.reset();
    }
}

std::optional<Catch> Listener::readFrame(float chip)
{
    Pursuit& pursuit = *m_pursuit;
    auto ending = pursuit.frame->push(chip);
    if (const RadioMode mode = pursuit.frame->mode();
        mode != RadioMode::Unknown && !std::exchange(pursuit.knowsMode, true) && ModeC.has(mode)) {
        pursuit.slicer.assumeChipLength(m_samplesInChip, 0.015);
        pursuit.slicer.setGains(InSteadyFrame);
    }
    if (!ending)
        return std::nullopt;
    // Now and then noise imitates a sync word. What follows is neither damage to count nor, by luck, a telegram.
    const bool isNoise = chipEnergyOverNoise() <= FaintestSignal;
    Catch caught{std::move(*ending), 20 * std::log10(pursuit.slicer.amplitude()), pursuit.start,
                 pursuit.slicer.position() - static_cast<Position>(pursuit.slicer.delay() * m_samplesInChip)};
    // After a failure the search goes on from the sync word: a stronger frame may have begun inside this one.
    restartAt(caught.isWhole() ? caught.until : pursuit.frameStart);
    return isNoise ? std::nullopt : std::optional(std::move(caught));
}

} // namespace bridge::wmbus::sdr
