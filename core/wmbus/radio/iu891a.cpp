#include "base/cursor.h"
#include "wmbus/radio/serial_driver.h"

#include <algorithm>

namespace bridge::wmbus {
namespace {

/// IMST iU891A-XL, which speaks SLIP.
class Iu891aDriver : public SerialDriver {
public:
    Iu891aDriver(const RadioSpec& spec, const Tuning& tuning)
        : SerialDriver(spec), m_wanted(tuning.modes), m_wantsEnhancedT(spec.number("enhanced-t") == 1)
    {
    }

    void start(Instant now) override
    {
        constexpr std::size_t WakeUpBytes = 30;
        setNow(now);
        send(Bytes(WakeUpBytes, End));
        request(Gateway, GetConfiguration, {}, [this](ByteView present) { configure(toBytes(present)); });
    }

private:
    enum Slip : Byte { End = 0xC0, Escape = 0xDB, EscapedEnd = 0xDC, EscapedEscape = 0xDD };
    static constexpr Byte Gateway = 0x09;
    enum Message : Byte { GetConfiguration = 0x01, SetActiveConfiguration = 0x03, Telegram = 0x20 };

    static Bytes unescaped(ByteView frame)
    {
        Bytes content;
        for (Cursor in(frame.first(frame.size() - 1)); !in.atEnd();) {
            if (in.skip(Escape))
                content.push_back(in.u8() == EscapedEnd ? End : Escape);
            else
                content.push_back(in.u8());
        }
        return content;
    }

    void request(Byte endpoint, Byte message, const Bytes& payload, const std::function<void(ByteView)>& next)
    {
        Bytes content{endpoint, message};
        append(content, payload);
        appendLittleEndian(content, crcX25(content), 2);
        Bytes frame{End};
        for (const Byte byte : content) {
            if (byte == End || byte == Escape)
                append(frame, {Escape, byte == End ? EscapedEnd : EscapedEscape});
            else
                frame.push_back(byte);
        }
        frame.push_back(End);
        ask(frame, [=, this](ByteView reply) {
            if (reply.size() < 3 || !startsWith(reply, {endpoint, static_cast<Byte>(message + 1)}))
                return;
            reply[2] == 0 ? next(reply.subspan(3))
                          : fail(fmt::format("the stick refuses message {:02X} with status {:02X}", message, reply[2]));
        });
    }

    void configure(Bytes configuration)
    {
        constexpr Byte AddressFilter = 0x01;
        constexpr Byte ReportTelegrams = 0x02;
        constexpr auto Offered =
            std::to_array<DeviceMode>({{ModeTC, 0x03}, {ModeT, 0x02}, {ModeS, 0x01}, {ModeC, 0x05}});
        if (configuration.size() < 3)
            return fail("the stick's configuration is too short for an iU891A");
        const DeviceMode mode = m_wantsEnhancedT ? DeviceMode{ModeT, 0x06} : nearestMode(Offered, m_wanted);
        configuration[0] = mode.code;
        configuration[1] = (configuration[1] & ~AddressFilter) | ReportTelegrams;
        request(Gateway, SetActiveConfiguration, configuration, [=, this](ByteView) { listen("iU891A", mode.hears); });
    }

    /// Up to the next End. The one that opens a frame closes an empty one, or cuts noise off.
    Scan scan(ByteView bytes) const override
    {
        constexpr std::size_t LongestFrame = 600;
        const auto size = static_cast<std::size_t>(std::ranges::find(bytes, End) - bytes.begin()) + 1;
        if (size > bytes.size())
            return {size > LongestFrame ? Scan::NoFrame : Scan::NeedMore, bytes.size()};
        return {size == 1 || endsWithCrcX25(unescaped(bytes.first(size))) ? Scan::Frame : Scan::Damaged, size};
    }

    void handleFrame(ByteView frame) override
    {
        constexpr Byte FirstOfFormatB = 20;
        Bytes content = unescaped(frame);
        if (content.empty())
            return;
        content.resize(content.size() - 2);
        if (!startsWith(content, {Gateway, Telegram}))
            return offerReply(content);
        Cursor in(content);
        in.take(8); // endpoint, message, time, and what the stick thinks of the encryption
        const bool isFormatB = in.u8() >= FirstOfFormatB;
        const auto dBm = static_cast<std::int8_t>(in.u8());
        in.u8(); // an L-field that may count format B's CRCs
        deliver(in.rest(), Rssi::from(dBm), isFormatB ? RadioMode::Cb : RadioMode::Unknown);
    }

    ModeSet m_wanted;
    bool m_wantsEnhancedT;
};

} // namespace

std::unique_ptr<Driver> makeIu891aDriver(const RadioSpec& spec, const Tuning& tuning)
{
    return std::make_unique<Iu891aDriver>(spec, tuning);
}

} // namespace bridge::wmbus
