#include "base/text.h"
#include "wmbus/link/crc.h"
#include "wmbus/radio/channels.h"
#include "wmbus/radio/serial_driver.h"

namespace bridge::wmbus {
namespace {

/// Radiocrafts modules with the feature sets MBUS1 to MBUS4. Outside configuration mode a module transmits
/// whatever it is sent, so every byte waits for the prompt before it.
class RadiocraftsDriver : public SerialDriver {
public:
    RadiocraftsDriver(const RadioSpec& spec, const Tuning& tuning)
        : SerialDriver(spec), m_spec(spec), m_wanted(tuning.modes)
    {
    }

    void start(Instant now) override
    {
        setNow(now);
        enterConfiguration([this] { wakeAndEnter(); });
    }

private:
    static constexpr Byte Prompt = '>';
    static constexpr Byte EndOfMemoryWrite = 0xFF;
    static constexpr Byte StartByte = 0x68;
    static constexpr Byte StopByte = 0x16;
    static constexpr std::array<Byte, 3> PartNumberAddresses{0x3D, 0x61, 0x89};

    enum Memory : Byte {
        RfChannel = 0x00,
        DataRate = 0x02,
        SleepMode = 0x04,
        RssiMode = 0x05,
        NetworkRole = 0x12,
        DataInterface = 0x36,
        DecryptFlag = 0x3F
    };

    void command(Bytes bytes, const Action& next, Action otherwise = {})
    {
        askForText(
            std::move(bytes),
            [next](ByteView reply) {
                if (!reply.empty() && reply.back() == Prompt)
                    next();
            },
            std::move(otherwise));
    }

    void commandWith(Byte letter, Byte argument, const Action& next)
    {
        command({letter}, [=, this] { command({argument}, next); });
    }

    void readByte(Byte address, const std::function<void(Byte)>& next)
    {
        command({'Y'}, [=, this] {
            askForText({address}, [next](ByteView reply) {
                if (reply.size() >= 2 && reply.back() == Prompt)
                    next(reply[reply.size() - 2]);
            });
        });
    }

    /// A module that is in configuration mode already answers this with a prompt too.
    void enterConfiguration(Action otherwise)
    {
        command(
            {0x00}, [this] { readPartNumber(0); }, std::move(otherwise));
    }

    /// FF wakes a sleeping module. It also ends a memory write that someone left open, where our 00 was
    /// taken for the address of the default channel; that is put right below.
    void wakeAndEnter()
    {
        constexpr Duration InputBufferTimeout = 2200ms;
        send(Bytes(2, EndOfMemoryWrite));
        after(InputBufferTimeout, [this] { enterConfiguration({}); });
    }

    /// Each feature set keeps its part number elsewhere.
    void readPartNumber(std::size_t place)
    {
        constexpr std::size_t LongestPartNumber = 20;
        if (place == PartNumberAddresses.size()) {
            send(Bytes{'X'});
            return fail("the module's part number names none of MBUS1 to MBUS4");
        }
        readByte(static_cast<Byte>(PartNumberAddresses[place] + m_partNumber.size()), [=, this](Byte letter) {
            const bool isText = letter > ' ' && letter < 0x7F && m_partNumber.size() < LongestPartNumber;
            if (m_partNumber.ends_with("MBUS") && letter >= '1' && letter <= '4')
                m_featureSet = letter - '0';
            m_partNumber = isText ? m_partNumber + static_cast<char>(letter) : "";
            m_featureSet != 0 ? readVersions(place) : readPartNumber(isText ? place : place + 1);
        });
    }

    /// Those of the hardware and the firmware follow the part number, as in ",2.00,3.14".
    void readVersions(std::size_t place)
    {
        constexpr std::size_t VersionsSize = 10;
        if (m_featureSet != 3 || m_versions.size() == VersionsSize)
            return plan();
        const std::size_t address = PartNumberAddresses[place] + m_partNumber.size() + m_versions.size();
        readByte(static_cast<Byte>(address), [=, this](Byte letter) {
            m_versions += static_cast<char>(letter);
            readVersions(place);
        });
    }

    bool hasModeC() const
    {
        constexpr double LastFirmwareWithout = 3.11;
        return parseDecimal(split(m_versions, ',').back()) > LastFirmwareWithout;
    }

    std::vector<DeviceMode> offeredModes() const
    {
        // The one-way modes, in which a master acknowledges nothing.
        switch (m_featureSet) {
        case 1: return {{ModeT, 1}, {ModeS, 0}, {ModeR, 4}};
        case 2: return {{ModeT, 1}};
        case 3:
            if (hasModeC())
                return {{ModeT, 1}, {ModeTC, 10}, {ModeS, 3}, {ModeR, 4}};
            return {{ModeT, 1}, {ModeS, 3}, {ModeR, 4}};
        default: return {{ModeN, 17}};
        }
    }

    void plan()
    {
        constexpr Byte StartStopAndCrc = 0x0C;
        constexpr Byte Master = 1;
        m_mode = nearestMode(offeredModes(), m_wanted);
        m_channel = Channel::of(m_spec, m_mode.hears);
        m_unchecked = {{SleepMode, 0}, {RssiMode, 1}, {NetworkRole, Master}, {DataInterface, StartStopAndCrc}};
        if (m_featureSet >= 2)
            m_unchecked.emplace_back(DecryptFlag, 0);
        if (m_channel && m_channel->mode == RadioMode::N) {
            constexpr std::array<Byte, 7> RateOfChannel{2, 2, 1, 1, 2, 2, 4};
            m_unchecked.emplace_back(DataRate, RateOfChannel.at(m_channel->index));
        }
        readByte(RfChannel, [this](Byte channel) {
            if (channel == EndOfMemoryWrite)
                append(m_writes, {RfChannel, m_featureSet == 4 ? Byte{3} : Byte{1}});
            compareMemory();
        });
    }

    /// The flash wears out, so only what differs is written.
    void compareMemory()
    {
        if (m_unchecked.empty())
            return writeMemory();
        readByte(m_unchecked.back().first, [this](Byte present) {
            if (const auto [address, wanted] = m_unchecked.back(); present != wanted)
                append(m_writes, {address, wanted});
            m_unchecked.pop_back();
            compareMemory();
        });
    }

    void writeMemory()
    {
        if (m_writes.empty())
            return setVolatile();
        m_writes.push_back(EndOfMemoryWrite);
        command({'M'}, [this] { command(m_writes, [this] { setVolatile(); }); });
    }

    void setVolatile()
    {
        constexpr Byte AcceptAll = 2;
        constexpr Byte ChannelZeroOfModeN = 10;
        Action next = [this] { leave(); };
        const auto prepend = [&](Byte letter, Byte argument) {
            next = [=, this, then = next] { commandWith(letter, argument, then); };
        };
        if (m_channel)
            prepend('C', m_channel->mode == RadioMode::N && m_channel->index == 6
                             ? ChannelZeroOfModeN
                             : static_cast<Byte>(m_channel->index + 1));
        if (m_featureSet >= 2)
            prepend('I', AcceptAll);
        prepend('G', m_mode.code);
        next();
    }

    void leave()
    {
        constexpr Byte EnableReceiver = 0xFD;
        send(Bytes{'X'});
        if (m_featureSet != 4)
            return listen(m_partNumber, m_mode.hears);
        // MBUS4 takes an FF, ours or anyone's, as the order to switch its receiver off.
        after(20ms, [this] {
            send(Bytes{EnableReceiver});
            listen(m_partNumber, m_mode.hears);
        });
    }

    /// 68, L, the telegram from C on, RSSI, CRC, 16.
    Scan scan(ByteView bytes) const override
    {
        constexpr std::size_t ShortestCount = 12;
        if (bytes[0] != StartByte || (bytes.size() > 1 && bytes[1] < ShortestCount))
            return {Scan::NoFrame};
        if (bytes.size() < 2 || bytes.size() < bytes[1] + 3U)
            return {Scan::NeedMore};
        const ByteView frame = bytes.first(bytes[1] + 3U);
        if (frame.back() != StopByte)
            return {Scan::NoFrame};
        if (crcHolds(frame))
            return {Scan::Frame, frame.size()};
        // The manual does not name the polynomial, so ours counts only for a module that it has been seen to fit.
        if (m_crcFits > m_crcMisses)
            return {Scan::Damaged};
        return scanUnchecked(frame.subspan(2, frame.size() - 6), frame.size(), frame.size());
    }

    /// The manual does not say where the CRC starts.
    static bool crcHolds(ByteView frame)
    {
        const ByteView checked = frame.first(frame.size() - 1);
        return endsWithCrc(checked.subspan(1)) || endsWithCrc(checked.subspan(2)) || endsWithCrc(checked);
    }

    void handleFrame(ByteView frame) override
    {
        ++(crcHolds(frame) ? m_crcFits : m_crcMisses);
        if (status().listening)
            listen(m_partNumber + (m_crcFits > m_crcMisses ? "" : ", with a CRC that cannot be checked"), m_mode.hears);
        deliver(frame.subspan(2, frame.size() - 6), Rssi::from(frame[frame.size() - 4] / -2.0));
    }

    RadioSpec m_spec;
    ModeSet m_wanted;
    std::string m_partNumber;
    std::string m_versions;
    int m_featureSet = 0;
    DeviceMode m_mode;
    std::optional<Channel> m_channel;
    std::vector<std::pair<Byte, Byte>> m_unchecked;
    Bytes m_writes;
    std::uint64_t m_crcFits = 0;
    std::uint64_t m_crcMisses = 0;
};

} // namespace

std::unique_ptr<Driver> makeRadiocraftsDriver(const RadioSpec& spec, const Tuning& tuning)
{
    return std::make_unique<RadiocraftsDriver>(spec, tuning);
}

} // namespace bridge::wmbus
