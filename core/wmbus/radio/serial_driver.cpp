#include "wmbus/radio/serial_driver.h"

#include "base/address.h"
#include "wmbus/link/frame_format.h"

#include <algorithm>

namespace bridge::wmbus {
namespace {

constexpr Duration ReplyTimeout = 1s;
constexpr Duration QuietAfterText = 10ms;
constexpr std::size_t LongestText = 600;

} // namespace

SerialDriver::SerialDriver(const RadioSpec& spec) : m_kind(spec.kind->name), m_baud(spec.baud())
{
    setStatus({.listening = false});
}

void SerialDriver::receive(ByteView bytes, Instant now)
{
    m_now = m_lastByte = now;
    m_heardAnything = true;
    append(m_buffer, bytes);
    parse(false);
}

void SerialDriver::poll(Instant now)
{
    m_now = now;
    if (now >= m_lastByte + Pause) {
        if (!m_buffer.empty())
            parse(true);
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
    return earliest(earliest(m_quiet, m_timeout), awaitsPause ? Deadline(m_lastByte + Pause) : std::nullopt);
}

/// Nothing, until more bytes or a pause have decided.
std::optional<SerialDriver::Scan> SerialDriver::settled(ByteView bytes, bool paused) const
{
    const Scan found = scan(bytes);
    if (found.kind != Scan::NeedMore && found.kind != Scan::UncheckedFrame)
        return found;
    if (found.kind == Scan::NeedMore || found.size == bytes.size())
        return paused ? std::optional(found) : std::nullopt;

    const ByteView rest = bytes.subspan(found.size);
    const Scan::Kind next = scan(rest).kind;
    if (next == Scan::NeedMore && rest.size() <= LinkHeaderSize)
        return paused ? std::optional(Scan{Scan::NoFrame}) : std::nullopt;
    return next == Scan::NoFrame || next == Scan::Damaged ? Scan{Scan::NoFrame} : found;
}

void SerialDriver::parse(bool paused)
{
    Cursor in(m_buffer);
    while (!in.atEnd()) {
        const auto found = settled(in.rest(), paused);
        if (!found)
            break;
        const ByteView bytes = in.take(found->size);
        switch (found->kind) {
        case Scan::NeedMore: discard(bytes, RadioFault::Unfinished); break;
        case Scan::NoFrame: discard(bytes, RadioFault::Noise); break;
        case Scan::Damaged: discard(bytes, RadioFault::HostChecksum); break;
        default: m_afterNoise = false; handleFrame(bytes);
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
    if (!std::exchange(m_afterNoise, true) && status().listening)
        skip(fault);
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
    if (m_attemptsLeft-- > 0) {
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
    if (!body.empty() && std::ranges::count(FromMeters, body[0]) == 0)
        return false;
    if (body.size() < LinkHeaderSize - 1)
        return true;
    Cursor in(body.subspan(1));
    const Address sender = Address::readLink(in);
    const bool knownCi = in.atEnd() || (in.peek() >= 0x50 && in.peek() <= 0xCF);
    return knownCi && Manufacturer::parse(sender.manufacturer.letters()) && (!m_afterNoise || sender.id.isDecimal());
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
