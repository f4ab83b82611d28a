#include "base/cursor.h"
#include "wmbus/radio/serial_driver.h"

namespace bridge::wmbus {
namespace {

/// IMST iM871A-USB.
class Im871aDriver : public SerialDriver {
public:
    Im871aDriver(const RadioSpec& spec, const Tuning& tuning) : SerialDriver(spec), m_wanted(tuning.modes) {}

    void start(Instant now) override
    {
        setNow(now);
        request(Identify, {}, [this](Cursor reply) {
            const Byte module = reply.u8();
            reply.u8();
            configure(module, reply.u8());
        });
    }

private:
    static constexpr Byte StartByte = 0xA5;
    enum Control : Byte {
        Management = 0x01,
        RadioLink = 0x02,
        Endpoint = 0x0F,
        HasTime = 0x20,
        HasRssi = 0x40,
        HasCrc = 0x80
    };
    enum Message : Byte { SetConfiguration = 0x03, Identify = 0x0F, Telegram = 0x03 };

    void request(Byte message, const Bytes& payload, const std::function<void(Cursor)>& next)
    {
        Bytes frame{StartByte, HasCrc | Management, message, static_cast<Byte>(payload.size())};
        append(frame, payload);
        appendLittleEndian(frame, crcX25(ByteView(frame).subspan(1)), 2);
        ask(frame, [=](ByteView reply) {
            if (reply[2] == message + 1)
                next(Cursor(reply.subspan(4, reply[3])));
        });
    }

    void configure(Byte module, Byte firmware)
    {
        constexpr Byte Im871a = 0x33;
        constexpr Byte FirstWithTAndC = 0x14;
        if (module != Im871a)
            return fail(fmt::format("the stick's module type is {:02X}, and an iM871A's is 33", module));
        std::vector<DeviceMode> offered{{ModeT, 0x03}, {ModeS, 0x00}, {{RadioMode::Cb}, 0x07}, {{RadioMode::Ca}, 0x06}};
        if (firmware >= FirstWithTAndC)
            offered.push_back({ModeTC, 0x0A});
        const DeviceMode mode = nearestMode(offered, m_wanted);
        // In RAM only: a collector in this mode, always awake, with RSSI and without time.
        request(SetConfiguration, {0x00, 0x03, 0x00, mode.code, 0x38, 0x00, 0x01, 0x00},
                [=, this](Cursor) { listen(fmt::format("iM871A, firmware {:02X}", firmware), mode.hears); });
    }

    Scan scan(ByteView bytes) const override
    {
        if (bytes[0] != StartByte)
            return {Scan::NoFrame};
        if (bytes.size() < 4)
            return {Scan::NeedMore};
        const Byte control = bytes[1];
        const bool isTelegram = (control & Endpoint) == RadioLink && bytes[2] == Telegram;
        if ((control & 0x10) != 0 || (!isTelegram && (control & Endpoint) != Management))
            return {Scan::NoFrame};
        const std::size_t size = 4U + bytes[3] + ((control & HasTime) != 0 ? 4 : 0) +
                                 ((control & HasRssi) != 0 ? 1 : 0) + ((control & HasCrc) != 0 ? 2 : 0);
        if (bytes.size() < size)
            return {Scan::NeedMore};
        if ((control & HasCrc) != 0)
            return endsWithCrcX25(bytes.subspan(1, size - 1)) ? Scan{Scan::Frame, size} : Scan{Scan::Damaged};
        const bool credible = !isTelegram || (!m_telegramsHaveCrc && couldBeTelegram(bytes.subspan(4, bytes[3])));
        return credible ? Scan{Scan::UncheckedFrame, size} : Scan{Scan::NoFrame};
    }

    void handleFrame(ByteView frame) override
    {
        const Byte control = frame[1];
        if ((control & Endpoint) == Management)
            return offerReply(frame);
        m_telegramsHaveCrc = (control & HasCrc) != 0;
        Cursor in(frame.subspan(3));
        const ByteView body = in.take(in.u8());
        in.take((control & HasTime) != 0 ? 4 : 0);
        deliver(body, (control & HasRssi) != 0 ? Rssi::from(in.u8() * 8.0 / 15 - 126.7) : std::nullopt);
    }

    ModeSet m_wanted;
    bool m_telegramsHaveCrc = false;
};

} // namespace

std::unique_ptr<Driver> makeIm871aDriver(const RadioSpec& spec, const Tuning& tuning)
{
    return std::make_unique<Im871aDriver>(spec, tuning);
}

} // namespace bridge::wmbus
