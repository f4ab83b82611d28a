#pragma once

#include "wmbus/phy/chips.h"

#include <algorithm>
#include <complex>
#include <numbers>
#include <random>
#include <utility>

namespace bridge::test {

/// How a transmitter strays from the standard, and how loud it comes in.
struct Sender {
    wmbus::RadioMode mode = wmbus::RadioMode::T;
    /// The carrier's power over the noise in 200 kHz.
    double snrDb = 20;
    double carrierErrorHz = 0;
    double deviationHz = 50e3;
    /// Shares of the nominal chip rate: at the start, and what is added by the end.
    double rateError = 0;
    double rateDrift = 0;
    int morePreamblePairs = 0;
    /// What the phase jumps by at each edge, at random: the standard does not ask for it to run on.
    double phaseJumps = 0;
};

/// A recording as an RTL-SDR stick would make it: unsigned 8-bit I and Q, with noise.
class Recording {
public:
    explicit Recording(double rate = 1.6e6, double centreHz = 868.625e6) : m_rate(rate), m_centreHz(centreHz) {}

    /// Added to I and to Q, in converter steps.
    double dcSpike = 0;
    /// What the stick's Q is off by, against its I.
    double gainErrorDb = 0;
    double phaseErrorDegrees = 0;
    /// In converter steps.
    double noiseLevel = 8;

    Recording& pause(double seconds)
    {
        m_cursor += static_cast<std::size_t>(seconds * m_rate);
        m_signal.resize(std::max(m_signal.size(), m_cursor));
        return *this;
    }

    /// What is sent next overlaps what was.
    Recording& rewind(double seconds)
    {
        m_cursor -= static_cast<std::size_t>(seconds * m_rate);
        return *this;
    }

    Recording& send(ByteView telegram, const Sender& sender)
    {
        const bool isS = sender.mode == wmbus::RadioMode::S;
        wmbus::phy::Chips chips = wmbus::phy::encodeChips(telegram, sender.mode);
        for (int pair = 0; pair < sender.morePreamblePairs; ++pair)
            chips.insert(chips.begin(), {false, true});
        const auto count = static_cast<double>(chips.size());
        const double step = (isS ? 32768 : 100e3) / m_rate;
        const double carrier = (isS ? 868.3e6 : 868.95e6) - m_centreHz + sender.carrierErrorHz;
        const double amplitude = amplitudeOf(sender.snrDb);
        double phase = 0;
        double level = 0;
        double chip = 0;
        bool wasHigh = false;
        while (chip < count) {
            level += ((chips[static_cast<std::size_t>(chip)] ? 1 : -1) - level) * std::min(1.0, 6 * step);
            phase += 2 * std::numbers::pi * (carrier + level * sender.deviationHz) / m_rate;
            if (const bool isHigh = chips[static_cast<std::size_t>(chip)]; std::exchange(wasHigh, isHigh) != isHigh)
                phase += sender.phaseJumps * std::uniform_real_distribution(-1.0, 1.0)(m_dice);
            m_signal.resize(std::max(m_signal.size(), m_cursor + 1));
            m_signal[m_cursor++] += std::polar(amplitude, phase);
            chip += step * (1 + sender.rateError + sender.rateDrift * chip / count);
        }
        return *this;
    }

    /// Over the last `seconds`: a carrier, or one that sweeps `widthHz` each millisecond as LoRa does.
    Recording& addNeighbour(double seconds, double snrDb, double frequencyHz, double widthHz = 0)
    {
        double phase = 0;
        for (std::size_t at = m_cursor - static_cast<std::size_t>(seconds * m_rate); at < m_cursor; ++at) {
            const double sweep = std::fmod(static_cast<double>(at) / m_rate * 1e3, 1) - 0.5;
            phase += 2 * std::numbers::pi * (frequencyHz - m_centreHz + sweep * widthHz) / m_rate;
            m_signal[at] += std::polar(amplitudeOf(snrDb), phase);
        }
        return *this;
    }

    Bytes samples(unsigned seed = 1) const
    {
        std::mt19937 random(seed);
        std::normal_distribution<double> noise(127.5 + dcSpike, noiseLevel);
        const auto imbalance = std::polar(std::pow(10, gainErrorDb / 20), phaseErrorDegrees * std::numbers::pi / 180);
        Bytes bytes;
        for (const std::complex<double> value : m_signal)
            for (const double part : {value.real(), (value * imbalance).imag()})
                bytes.push_back(static_cast<Byte>(std::clamp(std::round(part + noise(random)), 0.0, 255.0)));
        return bytes;
    }

private:
    double amplitudeOf(double snrDb) const
    {
        return std::sqrt(std::pow(10, snrDb / 10) * 2 * noiseLevel * noiseLevel * 200e3 / m_rate);
    }

    std::minstd_rand m_dice;
    double m_rate;
    double m_centreHz;
    std::vector<std::complex<double>> m_signal;
    std::size_t m_cursor = 0;
};

} // namespace bridge::test
