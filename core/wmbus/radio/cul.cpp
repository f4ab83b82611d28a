#include "base/text.h"
#include "wmbus/link/frame_format.h"
#include "wmbus/radio/serial_driver.h"

namespace bridge::wmbus {
namespace {

/// CUL and nanoCUL sticks with culfw, which speak lines of text.
class CulDriver : public SerialDriver {
public:
    CulDriver(const RadioSpec& spec, const Tuning& tuning) : SerialDriver(spec), m_wanted(tuning.modes) {}

    void start(Instant now) override
    {
        setNow(now);
        // A nanoCUL restarts when its port opens; the repeated request outlasts that.
        ask(toBytes(asBytes("\r\nV\r\n")), [this](ByteView reply) {
            const std::string_view line = asText(reply);
            // On the boards SCC, COC and CCD, culfw calls itself CSM868.
            if (!(contains(line, "CUL") || contains(line, "CSM")) || !contains(line, "V "))
                return;
            m_version = printable(line.substr(line.find("V ") + 2, 40));
            setMode(Offered);
        });
    }

private:
    static constexpr auto Offered = std::to_array<DeviceMode>({{ModeT, 't'}, {ModeS, 's'}, {ModeTC, 'c'}});

    void setMode(std::span<const DeviceMode> offered)
    {
        const DeviceMode mode = nearestMode(offered, m_wanted);
        // X21 turns RSSI on. It comes first, because some builds leave M-Bus mode on it.
        ask(toBytes(asBytes(fmt::format("X21\r\nbr{:c}\r\n", mode.code))), [=, this](ByteView reply) {
            const std::string line = lowered(asText(reply));
            if (line.ends_with(fmt::format("{:c}mode", mode.code)))
                listen(m_version, mode.hears);
            else if (line.ends_with("off") && mode.hears == ModeTC)
                setMode(offered.first(2));
            else if (line.ends_with("off") || contains(line, "is unknown"))
                fail("the stick's firmware was built without wireless M-Bus");
        });
    }

    Scan scan(ByteView bytes) const override
    {
        constexpr std::size_t LongestLine = 700;
        const auto end = asText(bytes).find('\n');
        if (end == std::string_view::npos)
            return {bytes.size() > LongestLine ? Scan::NoFrame : Scan::NeedMore, bytes.size()};
        return {Scan::Frame, end + 1};
    }

    void handleFrame(ByteView frame) override
    {
        constexpr std::size_t ShortestHex = 24;
        const std::string_view line = trimmed(asText(frame));
        // From the last 'b': what stands before it is noise, or a line that lost its end.
        std::string_view hex = line.substr(line.rfind('b') + 1);
        const FrameFormat format = hex.starts_with('Y') ? FrameFormat::B : FrameFormat::A;
        hex.remove_prefix(format == FrameFormat::B ? 1 : 0);
        const auto bytes = fromHex(hex, "");
        if (bytes && contains(line, "b") && hex.size() >= ShortestHex)
            handleTelegram(format, *bytes);
        else if (!status().listening)
            offerReply(asBytes(line));
        else if (!line.empty())
            skip(RadioFault::Noise);
    }

    /// The frame as it was on the air, then LQI and RSSI.
    void handleTelegram(FrameFormat format, ByteView bytes)
    {
        const RadioMode mode = format == FrameFormat::B ? RadioMode::Cb : status().modes.value_or(ModeSet()).onlyMode();
        const auto size = frameSize(format, bytes[0]);
        if (!size)
            return skip(lengthFault(mode));
        if (bytes.size() < *size) // the stick's buffer cuts long lines
            return skip(RadioFault::Unfinished);
        const auto telegram = removeCrcs(format, bytes.first(*size));
        if (!telegram)
            return skip(crcFault(mode));
        deliver(ByteView(*telegram).subspan(1),
                bytes.size() == *size + 2 ? halfDecibelRssi(bytes.back()) : std::nullopt, mode);
    }

    ModeSet m_wanted;
    std::string m_version;
};

} // namespace

std::unique_ptr<Driver> makeCulDriver(const RadioSpec& spec, const Tuning& tuning)
{
    return std::make_unique<CulDriver>(spec, tuning);
}

} // namespace bridge::wmbus
