#include "wired_slave/wired_bus.h"

#include <algorithm>

namespace bridge::wired {

void WiredBus::submit(const std::shared_ptr<Patron>& patron, const Frame& frame, bool relayed, Instant now)
{
    // A master that has moved on no longer wants what it asked to read.
    std::erase_if(m_waiting, [&](const Request& old) {
        const Frame::Kind kind = old.frame.kind();
        const bool superseded = kind == Frame::Kind::Selection && frame.kind() == Frame::Kind::Selection;
        return old.patron == patron &&
               (superseded || kind == Frame::Kind::RequestData || kind == Frame::Kind::RequestAlarm);
    });
    if (frame.kind() == Frame::Kind::Selection) {
        patron->selection = frame.data;
        patron->selection.resize(std::max<std::size_t>(frame.data.size(), 1), 0xFF);
        patron->wiredMeterIsSelected = false;
    }
    const auto own = static_cast<std::size_t>(std::ranges::count(m_waiting, patron, &Request::patron));
    if (own < MostWaitingOfOnePatron && m_waiting.size() < 32 * MostWaitingOfOnePatron)
        m_waiting.push_back({patron, frame, patron->selection, patron->turn, relayed});
    if (frame.kind() == Frame::Kind::Reset && frame.address == ToSelected) {
        patron->selection.clear();
        patron->wiredMeterIsSelected = false;
    }
    poll(now);
}

void WiredBus::poll(Instant now)
{
    if (isDue(m_busyUntil, now))
        m_busyUntil.reset();
    while (!m_busyUntil && !m_waiting.empty())
        startNext(now);
}

void WiredBus::startNext(Instant now)
{
    Request next = m_waiting.front();
    const bool needsOwnSelection = next.frame.address == ToSelected && next.frame.kind() != Frame::Kind::Selection &&
                                   next.selection != m_selectionInForce;
    if (needsOwnSelection && !next.selection.empty()) {
        next.frame = {control::SndUd | control::FrameCountValid, ToSelected, ci::Selection, next.selection};
        next.relayed = false;
        return transmit(std::move(next), now);
    }
    m_waiting.pop_front();
    if (!needsOwnSelection) // else it would reach the meter that another master has selected
        transmit(std::move(next), now);
}

void WiredBus::transmit(Request request, Instant now)
{
    constexpr std::size_t LongestFrame = 261;
    constexpr Duration AdapterLatency = 50ms;
    if (request.frame.kind() == Frame::Kind::Selection)
        m_selectionInForce = request.selection;
    else if (request.frame.kind() == Frame::Kind::Reset && request.frame.address == ToSelected)
        m_selectionInForce.clear();

    m_sent = request.frame.encode();
    m_echoed = 0;
    m_reader.forget();
    const Duration answerTime = request.frame.address == ToAllSilently ? Duration::zero() : m_baud.bitTimes(330) + 50ms;
    m_busyUntil = now + m_baud.byteTimes(m_sent.size()) + answerTime + AdapterLatency;
    // A meter that babbles must not hold the port for ever.
    m_latestEnd = *m_busyUntil + 2 * m_baud.byteTimes(LongestFrame) + 1s;
    m_current = std::move(request);
    send(m_sent);
}

/// Some level converters echo. An answer can start like the request, so what matches is held until that is clear.
Bytes WiredBus::withoutEcho(ByteView bytes)
{
    while (!bytes.empty() && m_echoed < m_sent.size() && bytes[0] == m_sent[m_echoed]) {
        ++m_echoed;
        bytes = bytes.subspan(1);
    }
    if (bytes.empty())
        return {};
    Bytes answer = std::exchange(m_sent, {});
    answer.resize(m_echoed < answer.size() ? m_echoed : 0);
    m_echoed = 0;
    append(answer, bytes);
    return answer;
}

void WiredBus::receive(ByteView bytes, Instant now)
{
    const Bytes answer = withoutEcho(bytes);
    if (!m_current || answer.empty())
        return;
    if (now < m_latestEnd)
        m_busyUntil = now + FrameReader::pauseAt(m_baud);
    const Request request = *m_current;
    if (request.frame.kind() == Frame::Kind::Selection && request.selection == request.patron->selection)
        request.patron->wiredMeterIsSelected = true;
    for (const FrameReader::Event& event : m_reader.receive(answer, now, m_baud))
        note(event, now);
    if (request.relayed && request.turn == request.patron->turn)
        request.patron->relay(answer);
}

void WiredBus::note(const FrameReader::Event& event, Instant now)
{
    if (std::holds_alternative<FrameFault>(event))
        return;
    m_busyUntil = now + m_baud.byteTimes(1);
    const auto* frame = std::get_if<Frame>(&event);
    for (const Byte address : {m_current->frame.address, frame != nullptr ? frame->address : ToSelected})
        if (address <= PrimaryAddress::Highest)
            onMeterAnswered({address});
}

} // namespace bridge::wired
