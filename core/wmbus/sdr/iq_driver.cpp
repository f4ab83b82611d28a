#include "base/cursor.h"
#include "wmbus/radio/drivers.h"
#include "wmbus/sdr/channel_receiver.h"
#include "wmbus/sdr/clipping_meter.h"
#include "wmbus/sdr/stick.h"
#include "wmbus/sdr/wide_vectors.h"

#include <algorithm>

namespace bridge::wmbus {
namespace {

using sdr::centreOf;
using sdr::rateOf;

bool isInBand(const sdr::AirChannel& channel, const RadioSpec& spec)
{
    return std::abs(channel.frequencyHz - centreOf(spec)) + sdr::HalfASignal <= rateOf(spec) / 2;
}

/// Unsigned 8-bit I and Q, as an RTL-SDR stick gives them.
class IqDriver : public Driver {
public:
    IqDriver(const RadioSpec& spec, const Tuning& tuning)
        : m_spec(spec), m_offsetHz(tuning.offsetHz), m_rssiOffset(spec.number("rssi-offset").value_or(-50)),
          m_clipping(rateOf(spec))
    {
        IqDriver::retune(tuning);
    }

    bool retune(const Tuning& tuning) override
    {
        ModeSet inBand;
        for (const sdr::AirChannel& channel : sdr::AirChannels)
            inBand = isInBand(channel, m_spec) ? inBand | channel.modes : inBand;
        // A band that has none of the modes asked for is not left deaf.
        m_modes = (inBand & tuning.modes) == ModeSet() ? inBand : inBand & tuning.modes;
        m_receivers.clear();
        for (const sdr::AirChannel& channel : sdr::AirChannels)
            if ((channel.modes & m_modes) != ModeSet())
                m_receivers.emplace_back(channel, rateOf(m_spec), centreOf(m_spec));
        tellStatus();
        return tuning.offsetHz == m_offsetHz;
    }

    void receive(ByteView bytes, Instant /*now*/) override
    {
        constexpr std::size_t FitsInCache = 8192;
        for (Cursor in(bytes); !in.atEnd();) {
            const ByteView piece = in.take(std::min(in.rest().size(), FitsInCache));
            const std::size_t carried = m_values.size();
            m_values.resize(carried + piece.size());
            sdr::runWithWidestVectors([piece, values = &m_values[carried]] {
                std::transform(piece.begin(), piece.end(), values,
                               [](Byte value) { return static_cast<std::int16_t>(2 * value - 255); });
            });
            const std::size_t whole = m_values.size() / 2 * 2;
            output().clippedSamples += m_clipping.measure(std::span(m_values).first(whole));
            for (sdr::ChannelReceiver& receiver : m_receivers)
                receiver.process(std::span(m_values).first(whole), std::bind_front(&IqDriver::report, this));
            m_values.erase(m_values.begin(), m_values.begin() + static_cast<std::ptrdiff_t>(whole));
        }
        tellStatus();
    }

    /// The filters hold the last samples back until more follow.
    void finish(Instant now) override { receive(Bytes(65536, 128), now); }

private:
    void tellStatus() { setStatus({.modes = m_modes, .clippedShare = m_clipping.recentShare()}); }

    void report(sdr::Catch caught)
    {
        auto* reception = std::get_if<Reception>(&caught.end);
        if (reception == nullptr)
            return skip(std::get<RadioFault>(caught.end));
        reception->rssi = Rssi::from(std::min(caught.level + m_rssiOffset, -1.0));
        if (m_modes.has(reception->mode))
            output().heard.push_back(std::move(*reception));
    }

    RadioSpec m_spec;
    double m_offsetHz;
    double m_rssiOffset;
    sdr::ClippingMeter m_clipping;
    ModeSet m_modes;
    std::vector<sdr::ChannelReceiver> m_receivers;
    std::vector<std::int16_t> m_values;
};

} // namespace

std::unique_ptr<Driver> makeIqDriver(const RadioSpec& spec, const Tuning& tuning)
{
    return std::make_unique<IqDriver>(spec, tuning);
}

double bytesInSecond(const RadioSpec& spec)
{
    return 2 * rateOf(spec);
}

Result<> checkIq(const RadioSpec& spec)
{
    if (!spec.number("rate") || !spec.number("centre"))
        return failure("it needs the recording's rate and centre frequency");
    if (std::ranges::none_of(sdr::AirChannels, [&](const sdr::AirChannel& channel) { return isInBand(channel, spec); }))
        return failure("neither 868.3 nor 868.95 MHz lies in its band");
    return {};
}

} // namespace bridge::wmbus
