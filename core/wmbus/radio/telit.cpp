#include "base/text.h"
#include "wmbus/radio/channels.h"
#include "wmbus/radio/serial_driver.h"

namespace bridge::wmbus {
namespace {

/// Telit ME50-868 with either firmware, ME50-169 and ME70-169.
class TelitDriver : public SerialDriver {
public:
    TelitDriver(const RadioSpec& spec, const Tuning& tuning) : SerialDriver(spec), m_spec(spec), m_wanted(tuning.modes)
    {
    }

    void start(Instant now) override
    {
        setNow(now);
        // "+++" counts only between two silences, of up to 100 ms.
        after(120ms, [this] {
            say(
                "+++", "OK\r", [this](auto) { askVersion(); }, [this] { endOpenCommand(); });
        });
    }

private:
    static constexpr Byte WakeUp = 0xFF;

    enum Register {
        Mode = 400,
        OutputFormat = 402,
        FrequencyOffset = 404,
        RadioChannel = 420,
        CtsManagement = 432,
        StandBy = 440,
        Filter = 452,
        Transmitting = 453,
        Relaying = 454,
        Indications = 490
    };

    using TextHandler = std::function<void(std::string_view)>;

    /// `next` gets the reply once it holds `awaited` and has ended its line.
    void say(const std::string& text, const std::string& awaited, const TextHandler& next, Action otherwise = {})
    {
        askForText(
            toBytes(asBytes(text)),
            [=, this](ByteView bytes) {
                const std::string_view reply = asText(bytes);
                if (const auto found = reply.rfind(awaited);
                    found != std::string_view::npos && contains(reply.substr(found), "\r"))
                    next(reply);
                else if (reply.ends_with("ERROR\r"))
                    fail(fmt::format("the module refuses {}", trimmed(text)));
            },
            std::move(otherwise));
    }

    /// A module that was left in AT mode has taken "+++" for the start of a command.
    void endOpenCommand()
    {
        say("\r", "ERROR\r", [this](auto) { askVersion(); });
    }

    void askVersion()
    {
        say("AT/V\r", ".B00.", [this](std::string_view reply) {
            const auto stack = reply.rfind(".U");
            if (stack == std::string_view::npos || stack < 2)
                return fail("the module does not run the wireless M-Bus firmware");
            const std::string_view version = reply.substr(stack - 2);
            plan(version.substr(0, version.find('\r')));
        });
    }

    /// As in GC.U03.01.02-B011: platform, then 0 for the firmware of 2005 and 3 for that of 2013.
    void plan(std::string_view version)
    {
        constexpr Byte EveryField = 0xFF;
        const bool is868 = version.starts_with("GC");
        const bool isMe70 = version.starts_with("GL");
        if (version.size() < 6 || !(is868 || isMe70 || version.starts_with("GI")))
            return fail(fmt::format("the module {} is no ME50-868, ME50-169 or ME70-169", excerpt(version)));
        m_countsTrailer = version[5] == '0';
        m_device = fmt::format("ME{}0-{} {}", isMe70 ? 7 : 5, is868 ? 868 : 169, printable(version));

        std::vector<DeviceMode> offered{{ModeT, 5}, {ModeS, 1}, {ModeR, 9}};
        if (!m_countsTrailer)
            offered.insert(offered.end(), {{ModeC, 11}, {ModeTC, 15}});
        m_mode = is868 ? nearestMode(offered, m_wanted) : DeviceMode{ModeN, 15};

        // From the last to the first. With Relaying off, a module hands us relayed frames whole and acknowledges none.
        m_unchecked = {{Mode, m_mode.code}, {OutputFormat, EveryField}, {StandBy, 0}, {Filter, 0}, {Transmitting, 0}};
        if (is868)
            m_unchecked.emplace_back(Relaying, 0);
        if (isMe70)
            m_unchecked.insert(m_unchecked.end(), {{FrequencyOffset, 0}, {CtsManagement, 0}, {Indications, 0}});
        if (const auto channel = Channel::of(m_spec, m_mode.hears))
            m_unchecked.emplace(m_unchecked.begin(), RadioChannel, channel->index);
        compareRegisters();
    }

    void compareRegisters()
    {
        if (m_unchecked.empty())
            return say("ATO\r", "OK\r", [this](auto) { listen(m_device, m_mode.hears); });
        const std::string name = fmt::format("S{}", static_cast<int>(m_unchecked.back().first));
        const Byte wanted = m_unchecked.back().second;
        m_unchecked.pop_back();
        say("AT" + name + "?\r", name + "=", [=, this](std::string_view reply) {
            const std::string_view value = reply.substr(reply.rfind(name + "=") + name.size() + 1);
            if (parseInteger(trimmed(value.substr(0, value.find('\r')))) == wanted)
                return compareRegisters();
            say(fmt::format("AT{}={}\r", name, wanted), "OK\r", [this](auto) { compareRegisters(); });
        });
    }

    /// FF, L, the telegram from C on, LQI, RSSI. Nothing checks it.
    Scan scan(ByteView bytes) const override
    {
        constexpr Byte BestQuality = 3;
        constexpr std::size_t ShortestFrame = 13;
        if (bytes[0] != WakeUp || !status().listening)
            return {Scan::NoFrame};
        if (bytes.size() < 2)
            return {Scan::NeedMore};
        const std::size_t size = bytes[1] + (m_countsTrailer ? 2U : 4U);
        if (size < ShortestFrame)
            return {Scan::NoFrame};
        if (bytes.size() >= size && (bytes[size - 2] > BestQuality || static_cast<std::int8_t>(bytes[size - 1]) > 0))
            return {Scan::NoFrame};
        return scanUnchecked(bytes.subspan(2, std::min(bytes.size() - 2, size - 4)), bytes.size(), size);
    }

    void handleFrame(ByteView frame) override
    {
        deliver(frame.subspan(2, frame.size() - 4), Rssi::from(static_cast<std::int8_t>(frame.back())));
    }

    RadioSpec m_spec;
    ModeSet m_wanted;
    std::string m_device;
    /// The older firmware counts LQI and RSSI in its length byte.
    bool m_countsTrailer = false;
    DeviceMode m_mode;
    std::vector<std::pair<Register, Byte>> m_unchecked;
};

} // namespace

std::unique_ptr<Driver> makeTelitDriver(const RadioSpec& spec, const Tuning& tuning)
{
    return std::make_unique<TelitDriver>(spec, tuning);
}

} // namespace bridge::wmbus
