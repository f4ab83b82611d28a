#include "modbus/conversation.h"

namespace bridge::modbus {
namespace {

constexpr Byte ReadHoldingRegisters = 0x03;
constexpr Byte ReadInputRegisters = 0x04;
constexpr Byte IllegalFunction = 0x01;
constexpr Byte IllegalAddress = 0x02;
constexpr Byte IllegalValue = 0x03;

void appendWord(Bytes& to, std::size_t word)
{
    append(to, {static_cast<Byte>(word >> 8), static_cast<Byte>(word)});
}

} // namespace

Bytes Conversation::receive(ByteView bytes, Instant now)
{
    constexpr std::size_t LongestFrameBody = 254;
    if (m_isOutOfStep)
        return {};
    const bool startsRead = bytes.size() >= 12 && bigEndian(bytes.subspan(2, 4)) == 6;
    if (now - std::exchange(m_lastHeard, now) > LongestPause && startsRead)
        m_unfinished.clear();
    append(m_unfinished, bytes);

    Bytes answers;
    ByteView rest = m_unfinished;
    for (Cursor in(rest);; rest = in.rest()) {
        const ByteView transaction = in.take(2);
        const std::uint64_t protocol = bigEndian(in.take(2));
        const std::size_t size = bigEndian(in.take(2));
        m_isOutOfStep = in.ok() && (protocol != 0 || size < 2 || size > LongestFrameBody);
        const ByteView body = in.take(size);
        if (m_isOutOfStep || !in.ok())
            break;
        const Bytes reply = answer(body[0], body.subspan(1), now);
        append(answers, transaction);
        appendWord(answers, 0);
        appendWord(answers, 1 + reply.size());
        answers.push_back(body[0]);
        append(answers, reply);
    }
    m_unfinished = toBytes(rest);
    return answers;
}

Bytes Conversation::answer(Byte unit, ByteView request, Instant now)
{
    constexpr std::size_t MostRegisters = 125;
    ++m_counters.requests;
    m_counters.lastRequest = now;

    Cursor in(request);
    const Byte function = in.u8();
    const std::size_t first = bigEndian(in.take(2));
    const std::size_t count = bigEndian(in.take(2));
    if (function != ReadHoldingRegisters && function != ReadInputRegisters)
        return refuse(function, IllegalFunction);
    if (!in.ok() || !in.atEnd() || count == 0 || count > MostRegisters)
        return refuse(function, IllegalValue);
    if (first + count > SlotsInUnit * RegistersInSlot)
        return refuse(function, IllegalAddress);

    Bytes reply{function, static_cast<Byte>(2 * count)};
    SlotRegisters slot{};
    for (std::size_t number = first; number < first + count; ++number) {
        if (number == first || number % RegistersInSlot == 0)
            slot = registersOf(slotAt(unit, number), m_receiver, now, m_form);
        appendWord(reply, slot[number % RegistersInSlot]);
    }
    return reply;
}

Bytes Conversation::refuse(Byte function, Byte exception)
{
    ++m_counters.refused;
    return {static_cast<Byte>(function | 0x80), exception};
}

} // namespace bridge::modbus
