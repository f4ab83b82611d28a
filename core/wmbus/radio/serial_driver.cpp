#include "wmbus/radio/serial_driver.h"

#include "base/address.h"
#include "wmbus/link/frame_format.h"

#include <algorithm>

namespace bridge::wmbus {
namespace {

constexpr Duration ReplyTimeout = 1s;
constexpr Duration QuietAfterText = 10ms;
constexpr std::size_t LongestText = 600;

/// As far as it has come. `body` runs from the C-field on.
bool hasSoundHeader(ByteView body, bool needsDecimalId = false)
{
    if (body.size() < LinkHeaderSize - 1)
        return true;
    Cursor in(body.subspan(1));
    const Address sender = Address::readLink(in);
    const bool knownCi = in.atEnd() || (in.peek() >= 0x50 && in.peek() <= 0xCF);
    return knownCi && Manufacturer::parse(sender.manufacturer.letters()) && (!needsDecimalId || sender.id.isDecimal());
}

} // namespace

SerialDriver::SerialDriver(const RadioSpec& spec)
    : m_kind(spec.kind->name), m_baud(spec.baud()), m_isBridged(spec.isBridged())
{
    setStatus({.listening = false});
}

void SerialDriver::receive(ByteView bytes, Instant now)
{
    m_now = m_lastByte = now;
    m_heardAnything = true;
    append(m_buffer, bytes);
    m_awaitsRest = false;
    parse(Quiet::None);
}

void SerialDriver::poll(Instant now)
{
    m_now = now;
    if (now >= m_lastByte + Pause) {
        // A reply in text is only told from a frame by the pause behind it.
        m_awaitsRest = m_isBridged && status().listening && now < m_lastByte + LongestDelay;
        if (!m_buffer.empty())
            parse(m_awaitsRest ? Quiet::MayBeDelay : Quiet::Pause);
        m_afterNoise = false;
    }
    if (isDue(m_quiet, now)) {
        m_quiet.reset();
        if (m_buffer.empty())
            offerReply(Bytes(m_text));
    }
    if (isDue(m_timeout, now))
        timeOut();
}

Deadline SerialDriver::deadline() const
{
    const bool awaitsPause = !m_buffer.empty() || m_afterNoise;
    return earliest(earliest(m_quiet, m_timeout),
                    awaitsPause ? Deadline(m_lastByte + (m_awaitsRest ? LongestDelay : Pause)) : std::nullopt);
}

/// Nothing, until more bytes or a pause have decided.
std::optional<SerialDriver::Scan> SerialDriver::settled(ByteView bytes, Quiet quiet) const
{
    const Scan found = scan(bytes);
    if (found.isNoMeters && m_afterNoise)
        return Scan{Scan::NoFrame};
    if (found.kind == Scan::NeedMore)
        return quiet == Quiet::Pause ? std::optional(found) : std::nullopt;
    if (found.kind != Scan::UncheckedFrame)
        return found;
    const std::optional<bool> isFollowedWell = startsWithFrame(bytes.subspan(found.size), quiet);
    return isFollowedWell ? std::optional(*isFollowedWell ? found : Scan{Scan::NoFrame}) : std::nullopt;
}

/// Or with silence. Noise often starts like a frame that is no meter's, so such a one must also end in the right place.
std::optional<bool> SerialDriver::startsWithFrame(ByteView bytes, Quiet quiet) const
{
    constexpr int SureAfterFrames = 3;
    for (int frames = 0; frames < SureAfterFrames; ++frames) {
        if (bytes.empty())
            return quiet != Quiet::None ? std::optional(true) : std::nullopt;
        const Scan next = scan(bytes);
        if (next.kind == Scan::NeedMore && (next.isNoMeters || bytes.size() <= LinkHeaderSize))
            return quiet == Quiet::Pause ? std::optional(false) : std::nullopt;
        if (!next.isNoMeters)
            return next.kind != Scan::NoFrame && next.kind != Scan::Damaged;
        bytes = bytes.subspan(next.size);
    }
    return true;
}

SerialDriver::Scan SerialDriver::scanUnchecked(ByteView body, std::size_t arrived, std::size_t size) const
{
    const bool isNoMeters = !couldBeTelegram(body);
    if (isNoMeters && !isDefinedControl(body[0]) && (body[0] >= 0x80 || !hasSoundHeader(body)))
        return {Scan::NoFrame};
    return arrived < size ? Scan{Scan::NeedMore, 1, isNoMeters} : Scan{Scan::UncheckedFrame, size, isNoMeters};
}

void SerialDriver::parse(Quiet quiet)
{
    Cursor in(m_buffer);
    while (!in.atEnd()) {
        const auto found = settled(in.rest(), quiet);
        if (!found)
            break;
        const ByteView bytes = in.take(found->size);
        switch (found->kind) {
        case Scan::NeedMore: discard(bytes, RadioFault::Unfinished); break;
        case Scan::NoFrame: discard(bytes, RadioFault::Noise); break;
        case Scan::Damaged: discard(bytes, RadioFault::HostChecksum); break;
        default:
            m_afterNoise = false;
            if (!found->isNoMeters)
                handleFrame(bytes);
        }
    }
    m_buffer = toBytes(in.rest());
    if (m_awaitsText && !m_text.empty())
        m_quiet = m_now + QuietAfterText;
}

void SerialDriver::discard(ByteView bytes, RadioFault fault)
{
    if (m_awaitsText) {
        append(m_text, bytes);
        if (m_text.size() > LongestText)
            m_text = toBytes(ByteView(m_text).last(LongestText / 2));
    }
    // One count for a run of bytes; and before the device is set up, it may say anything.
    if (!m_afterNoise && status().listening)
        skip(fault);
    m_afterNoise = true;
}

void SerialDriver::ask(Bytes request, ReplyHandler handle)
{
    askForText(std::move(request), std::move(handle));
    m_awaitsText = false;
    m_attemptsLeft = 2;
}

void SerialDriver::askForText(Bytes request, ReplyHandler handle, Action otherwise)
{
    after(ReplyTimeout, std::move(otherwise));
    m_request = std::move(request);
    m_handleReply = std::move(handle);
    m_awaitsText = true;
    send(m_request);
}

void SerialDriver::after(Duration wait, Action action)
{
    m_handleReply = nullptr;
    m_awaitsText = false;
    m_attemptsLeft = 0;
    m_text.clear();
    m_quiet.reset();
    m_timeout = m_now + wait;
    m_onTimeout = std::move(action);
}

void SerialDriver::offerReply(ByteView reply)
{
    // A copy, because the handler replaces itself when it asks on.
    if (const ReplyHandler handle = m_handleReply)
        handle(reply);
}

void SerialDriver::timeOut()
{
    if (m_attemptsLeft > 0) {
        --m_attemptsLeft;
        m_timeout = m_now + ReplyTimeout;
        return send(m_request);
    }
    m_timeout.reset();
    const Action action = m_onTimeout;
    action ? action() : failForNoAnswer();
}

void SerialDriver::listen(std::string device, ModeSet modes)
{
    after({}, {});
    m_timeout.reset();
    m_afterNoise = false;
    setStatus({true, std::move(device), modes});
}

void SerialDriver::fail(std::string cause)
{
    after({}, {});
    m_timeout.reset();
    output().failure = std::move(cause);
}

void SerialDriver::failForNoAnswer()
{
    fail(m_heardAnything
             ? fmt::format("the device sends, but not what '{}' expects at {} baud: wrong driver or wrong baud rate",
                           m_kind, m_baud.bitsPerSecond)
             : fmt::format("the device does not answer the driver '{}' at {} baud: wrong driver, wrong baud rate, or "
                           "not powered",
                           m_kind, m_baud.bitsPerSecond));
}

void SerialDriver::deliver(ByteView body, std::optional<Rssi> rssi, RadioMode mode)
{
    if (mode == RadioMode::Unknown && status().modes)
        mode = status().modes->onlyMode();
    if (body.size() < LinkHeaderSize - 1 || body.size() >= LongestTelegram)
        return skip(lengthFault(mode));
    Bytes telegram{static_cast<Byte>(body.size())};
    append(telegram, body);
    output().heard.push_back({std::move(telegram), mode, rssi});
}

bool SerialDriver::couldBeTelegram(ByteView body) const
{
    constexpr std::array<Byte, 9> FromMeters{0x44, 0x46, 0x47, 0x48, 0x06, 0x08, 0x18, 0x28, 0x38};
    return body.empty() || (std::ranges::count(FromMeters, body[0]) > 0 && hasSoundHeader(body, m_afterNoise));
}

bool isDefinedControl(Byte control)
{
    constexpr std::array<Byte, 6> Counted{0x53, 0x73, 0x5A, 0x7A, 0x5B, 0x7B};
    constexpr std::array<Byte, 4> Responses{0x00, 0x01, 0x06, 0x08};
    return (control & 0xF0) == 0x40 || std::ranges::count(Counted, control) > 0 ||
           std::ranges::count(Responses, control & 0xCF) > 0;
}

std::optional<Rssi> halfDecibelRssi(Byte raw)
{
    return Rssi::from(static_cast<std::int8_t>(raw) / 2.0 - 74);
}

std::uint16_t crcX25(ByteView bytes)
{
    unsigned remainder = 0xFFFF;
    for (const Byte byte : bytes) {
        remainder ^= byte;
        for (int bit = 0; bit < 8; ++bit)
            remainder = (remainder & 1) != 0 ? remainder >> 1 ^ 0x8408 : remainder >> 1;
    }
    return static_cast<std::uint16_t>(~remainder);
}

bool endsWithCrcX25(ByteView bytes)
{
    return bytes.size() > 2 && crcX25(bytes.first(bytes.size() - 2)) == littleEndian(bytes.last(2));
}

} // namespace bridge::wmbus
