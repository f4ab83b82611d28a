#pragma once

#include "wmbus/radio/drivers.h"

#include <functional>

namespace bridge::wmbus {

/// What serial radios have in common: finding frames in a stream that may start anywhere, and a dialogue of
/// requests and replies that telegrams may interrupt.
class SerialDriver : public Driver {
public:
    /// The silence that ends whatever frame was under way.
    static constexpr Duration Pause = 150ms;
    /// Behind a serial bridge, the network may hold the rest of a frame back for so long.
    static constexpr Duration LongestDelay = 5s;

    explicit SerialDriver(const RadioSpec& spec);

    void receive(ByteView bytes, Instant now) final;
    void poll(Instant now) final;
    Deadline deadline() const final;

protected:
    struct Scan {
        enum Kind {
            NeedMore,
            NoFrame,
            Damaged,
            Frame,
            /// Without a checksum it is believed only if silence or another frame follows it.
            UncheckedFrame,
        };
        Kind kind;
        std::size_t size = 1;
        /// Only its length speaks for it: it may be a gateway's or a repeater's own frame. It is not delivered.
        bool isNoMeters = false;
    };

    /// Ignores a reply that is not the one awaited; else it asks the next question, listens or fails.
    using ReplyHandler = std::function<void(ByteView)>;
    using Action = std::function<void()>;

    /// What starts at the first of `bytes`.
    virtual Scan scan(ByteView bytes) const = 0;
    virtual void handleFrame(ByteView frame) = 0;

    /// Awaits a reply that `handleFrame` passes to `offerReply`. It asks three times, then fails.
    void ask(Bytes request, ReplyHandler handle);
    /// Awaits a reply made of the bytes outside frames, and judges it whenever the line falls quiet. It asks once,
    /// because a module takes a repeated byte for the next one. Without `otherwise`, no reply is a failure.
    void askForText(Bytes request, ReplyHandler handle, Action otherwise = {});
    void offerReply(ByteView reply);
    void send(ByteView bytes) { append(output().toSend, bytes); }
    void after(Duration wait, Action action);

    void listen(std::string device, ModeSet modes);
    void fail(std::string cause);
    void failForNoAnswer();
    void setNow(Instant now) { m_now = now; }

    /// `body` runs from the C-field on.
    void deliver(ByteView body, std::optional<Rssi> rssi, RadioMode mode = RadioMode::Unknown);
    /// Whether `body`, as far as it has come, could be a meter's telegram. It asks more right after noise.
    bool couldBeTelegram(ByteView body) const;
    /// For a frame of `size` bytes without a checksum, of which `arrived` are there.
    Scan scanUnchecked(ByteView body, std::size_t arrived, std::size_t size) const;

private:
    enum class Quiet { None, MayBeDelay, Pause };

    void parse(Quiet quiet);
    std::optional<Scan> settled(ByteView bytes, Quiet quiet) const;
    std::optional<bool> startsWithFrame(ByteView bytes, Quiet quiet) const;
    void discard(ByteView bytes, RadioFault fault);
    void timeOut();

    std::string m_kind;
    BaudRate m_baud;
    bool m_isBridged;
    bool m_awaitsRest = false;
    Instant m_now;
    Bytes m_buffer;
    Instant m_lastByte;
    bool m_heardAnything = false;
    bool m_afterNoise = false;

    Bytes m_request;
    int m_attemptsLeft = 0;
    ReplyHandler m_handleReply;
    bool m_awaitsText = false;
    Bytes m_text;
    Deadline m_quiet;
    Deadline m_timeout;
    Action m_onTimeout;
};

/// Whether the standard gives this C-field a meaning.
bool isDefinedControl(Byte control);
/// The RSSI byte of the Texas Instruments transceivers in Amber and CUL sticks.
std::optional<Rssi> halfDecibelRssi(Byte raw);
/// The frame check of IMST's sticks.
std::uint16_t crcX25(ByteView bytes);
bool endsWithCrcX25(ByteView bytes);

} // namespace bridge::wmbus
