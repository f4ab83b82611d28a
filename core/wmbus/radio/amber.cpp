#include "wmbus/link/frame_format.h"
#include "wmbus/radio/serial_driver.h"

#include <numeric>

namespace bridge::wmbus {
namespace {

/// Amber and Würth sticks: AMB8465-M, AMB8665-M, Metis. Whether they frame telegrams and add RSSI is in their flash,
/// so the driver reads both and adapts.
class AmberDriver : public SerialDriver {
public:
    AmberDriver(const RadioSpec& spec, const Tuning& tuning) : SerialDriver(spec), m_wanted(tuning.modes) {}

    void start(Instant now) override
    {
        setNow(now);
        readSetting(FramedOutput, [this](bool framed) {
            readSetting(AppendRssi, [=, this](bool rssi) {
                m_format = {framed, rssi};
                setMode();
            });
        });
    }

private:
    static constexpr Byte StartByte = 0xFF;
    static constexpr Byte IsReply = 0x80;
    enum Command : Byte { Telegram = 0x03, SetModeInRam = 0x04, ReadSettings = 0x0A };
    enum StoredSetting : Byte { FramedOutput = 0x05, AppendRssi = 0x45 };

    struct Format {
        bool framed;
        bool hasRssi;
    };

    static Byte parity(ByteView bytes)
    {
        return static_cast<Byte>(std::accumulate(bytes.begin(), bytes.end(), 0, std::bit_xor()));
    }

    void request(Byte command, const Bytes& payload, const ReplyHandler& next)
    {
        Bytes frame{StartByte, command, static_cast<Byte>(payload.size())};
        append(frame, payload);
        frame.push_back(parity(frame));
        ask(frame, [=](ByteView reply) {
            if (reply[1] == (command | IsReply))
                next(reply.subspan(3, reply[2]));
        });
    }

    void readSetting(Byte address, const std::function<void(bool)>& next)
    {
        request(ReadSettings, {address, 1}, [=](ByteView reply) {
            if (reply.size() == 3 && reply[0] == address)
                next(reply[2] != 0);
        });
    }

    void setMode()
    {
        constexpr auto Offered =
            std::to_array<DeviceMode>({{ModeTC, 0x09}, {ModeT, 0x08}, {ModeS, 0x03}, {ModeC, 0x0E}});
        const DeviceMode mode = nearestMode(Offered, m_wanted);
        request(SetModeInRam, {mode.code}, [=, this](ByteView reply) {
            if (!startsWith(reply, {0x00}))
                return fail(fmt::format("the stick refuses mode {}", mode.hears.text()));
            listen(m_format->hasRssi ? "Amber" : "Amber, set to give no RSSI", mode.hears);
        });
    }

    Scan scan(ByteView bytes) const override
    {
        if (bytes[0] == StartByte && bytes.size() < 2)
            return {Scan::NeedMore};
        if (bytes[0] == StartByte && ((bytes[1] & IsReply) != 0 || bytes[1] == Telegram))
            return scanFramed(bytes);
        // Unframed: a count, then the telegram from C on. Nothing checks it.
        const std::size_t size = bytes[0] + 1U;
        const std::size_t trailer = m_format && m_format->hasRssi ? 1 : 0;
        if (!m_format || m_format->framed || size < LinkHeaderSize + trailer)
            return {Scan::NoFrame};
        return scanUnchecked(bytes.subspan(1, std::min(bytes.size(), size - trailer) - 1), bytes.size(), size);
    }

    Scan scanFramed(ByteView bytes) const
    {
        if (bytes.size() < 3 || bytes.size() < bytes[2] + 4U)
            return {Scan::NeedMore};
        const ByteView frame = bytes.first(bytes[2] + 4U);
        if (parity(frame) != 0)
            return {Scan::Damaged};
        // One byte of parity is too little against noise.
        return frame[1] != Telegram || couldBeTelegram(frame.subspan(3, frame[2])) ? Scan{Scan::Frame, frame.size()}
                                                                                   : Scan{Scan::NoFrame};
    }

    void handleFrame(ByteView frame) override
    {
        if (frame[0] == StartByte && (frame[1] & IsReply) != 0)
            return offerReply(frame);
        const ByteView counted =
            frame[0] == StartByte && frame[1] == Telegram ? frame.subspan(3, frame[2]) : frame.subspan(1);
        if (!m_format || counted.empty())
            return;
        if (m_format->hasRssi)
            deliver(counted.first(counted.size() - 1), halfDecibelRssi(counted.back()));
        else
            deliver(counted, std::nullopt);
    }

    ModeSet m_wanted;
    std::optional<Format> m_format;
};

} // namespace

std::unique_ptr<Driver> makeAmberDriver(const RadioSpec& spec, const Tuning& tuning)
{
    return std::make_unique<AmberDriver>(spec, tuning);
}

} // namespace bridge::wmbus
