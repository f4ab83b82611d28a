#include "wired_slave/wired_bus.h"

#include <algorithm>

namespace bridge::wired {

namespace {

/// A master that has moved on no longer wants an answer. What is left matters without one.
bool outlivesItsTurn(const Frame& old, const Frame& next)
{
    switch (old.kind()) {
    case Frame::Kind::Selection: return next.kind() != Frame::Kind::Selection;
    case Frame::Kind::Deselection: return true;
    case Frame::Kind::Reset:
    case Frame::Kind::Command: return old.address >= ToAll;
    default: return false;
    }
}

} // namespace

void WiredBus::submit(const std::shared_ptr<UpstreamMaster>& master, const Frame& frame, Reply reply, Instant now)
{
    std::erase_if(m_waiting,
                  [&](const Request& old) { return old.master == master && !outlivesItsTurn(old.frame, frame); });
    if (frame.kind() == Frame::Kind::Selection) {
        master->selection = Frame{control::SndUd | control::FrameCountValid, frame.address, ci::Selection, frame.data};
        master->wiredMeterIsSelected = false;
    }
    Request request{master, frame, master->selection, master->turn, reply};
    const auto own = static_cast<std::size_t>(std::ranges::count(m_waiting, master, &Request::master));
    if (m_ahead && m_ahead->master == master && asText(frame.encode()).starts_with(asText(m_ahead->start)))
        transmit(std::move(request), m_ahead->start.size(), now);
    else if (own < MostWaitingOfOneMaster && m_waiting.size() < 32 * MostWaitingOfOneMaster)
        m_waiting.push_back(std::move(request));
    if (frame.kind() == Frame::Kind::Deselection) {
        master->selection.reset();
        master->wiredMeterIsSelected = false;
    }
    poll(now);
}

void WiredBus::holdAck(const std::shared_ptr<UpstreamMaster>& master, Instant latest)
{
    std::erase_if(m_heldAcks, [&](const HeldAck& held) { return held.master == master; });
    m_heldAcks.push_back({master, master->turn, latest});
}

void WiredBus::sendAhead(const std::shared_ptr<UpstreamMaster>& master, ByteView start, BaudRate pace, Instant now)
{
    // Its first seven bytes tell a selection. They are also the lead that keeps gaps out of the frame, which a
    // meter would take for its end; a slower master would use that lead up.
    constexpr std::size_t UpToCi = 7;
    if (start.size() < UpToCi || pace.bitsPerSecond < m_baud.bitsPerSecond ||
        Frame{start[4], start[5], start[6]}.kind() != Frame::Kind::Selection)
        return;
    poll(now);
    if (!m_ahead && m_waiting.empty() && (isIdle() || (isAbandonedBy(*master) && now >= m_wireFree))) {
        beginFrame();
        m_ahead = {master};
    }
    if (!m_ahead || m_ahead->master != master || !asText(start).starts_with(asText(m_ahead->start)))
        return;
    put(start.subspan(m_ahead->start.size()), now);
    m_ahead->start = toBytes(start);
    m_answerEnd = m_wireFree + 3 * AdapterLatency; // by then the rest has come, or the meters have forgotten this
}

/// Only its own master can cut a request's time short: another's would get a late answer that is not for it.
bool WiredBus::isAbandonedBy(const UpstreamMaster& master) const
{
    return m_current && m_current->master.get() == &master && m_current->turn != master.turn &&
           m_current->reply != Reply::Awaited;
}

Deadline WiredBus::nextStart() const
{
    return m_answerEnd && !m_waiting.empty() && isAbandonedBy(*m_waiting.front().master)
               ? earliest(m_answerEnd, m_wireFree)
               : m_answerEnd;
}

Deadline WiredBus::deadline() const
{
    Deadline next = nextStart();
    for (const HeldAck& held : m_heldAcks)
        next = earliest(next, held.latest);
    return next;
}

void WiredBus::poll(Instant now)
{
    if (isDue(nextStart(), now)) {
        m_answerEnd.reset();
        m_ahead.reset();
        if (m_current)
            releaseAckOf(*m_current, false);
    }
    while (!m_answerEnd && !m_waiting.empty())
        startNext(now);
    for (HeldAck& held : std::exchange(m_heldAcks, {})) {
        if (held.latest > now)
            m_heldAcks.push_back(std::move(held));
        else if (held.turn == held.master->turn)
            held.master->releaseAck(false);
    }
}

/// False, if no ACK was held for it.
bool WiredBus::releaseAckOf(const Request& request, bool wiredMeterAnswered)
{
    const std::size_t released = std::erase_if(
        m_heldAcks, [&](const HeldAck& held) { return held.master == request.master && held.turn == request.turn; });
    if (released > 0 && request.turn == request.master->turn)
        request.master->releaseAck(wiredMeterAnswered);
    return released > 0;
}

void WiredBus::startNext(Instant now)
{
    Request next = m_waiting.front();
    const bool needsOwnSelection = next.frame.address == ToSelected && next.frame.kind() != Frame::Kind::Selection &&
                                   next.selection != m_selectionInForce;
    if (needsOwnSelection && next.selection) {
        next.frame = *next.selection;
        next.reply = Reply::Dropped;
    } else {
        m_waiting.pop_front();
        if (needsOwnSelection) // it would reach the meter that another master has selected
            return;
    }
    beginFrame();
    transmit(std::move(next), 0, now);
}

void WiredBus::beginFrame()
{
    m_current.reset();
    m_sent.clear();
    m_echoed = 0;
    m_reader.forget();
    m_wireFree = {};
}

void WiredBus::put(ByteView bytes, Instant now)
{
    append(m_sent, bytes);
    m_wireFree = std::max(m_wireFree, now) + m_baud.byteTimes(bytes.size());
    send(bytes);
}

void WiredBus::transmit(Request request, std::size_t sentAhead, Instant now)
{
    constexpr std::size_t LongestFrame = 261;
    if (request.frame.kind() == Frame::Kind::Selection)
        m_selectionInForce = request.selection;
    else if (request.frame.kind() == Frame::Kind::Deselection)
        m_selectionInForce.reset();

    m_ahead.reset();
    put(ByteView(request.frame.encode()).subspan(sentAhead), now);
    const Duration answerTime = request.frame.address == ToAllSilently ? Duration::zero() : latestAnswerAt(m_baud);
    m_answerEnd = m_wireFree + answerTime + m_baud.byteTimes(1) + 2 * AdapterLatency;
    m_wireFree += m_baud.byteTimes(3); // the silence by which meters tell one frame from the next
    // A meter that babbles must not hold the port for ever.
    m_latestEnd = *m_answerEnd + 2 * m_baud.byteTimes(LongestFrame) + 1s;
    m_current = std::move(request);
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
    const std::vector<FrameReader::Event> events = m_reader.receive(answer, now, m_baud);
    if (now < m_latestEnd) {
        m_answerEnd = now + FrameReader::pauseAt(m_baud);
        m_wireFree = m_reader.unfinished().empty() ? now + m_baud.byteTimes(2) + AdapterLatency : *m_answerEnd;
    }
    for (const FrameReader::Event& event : events)
        note(event, now);

    Request& request = *m_current;
    if (request.frame.kind() == Frame::Kind::Selection && request.selection == request.master->selection)
        request.master->wiredMeterIsSelected = true;
    const bool madeCollision = releaseAckOf(request, true);
    if (madeCollision)
        request.reply = Reply::Dropped;
    if (request.reply == Reply::Relayed && request.turn == request.master->turn)
        request.master->relay(answer);
}

void WiredBus::note(const FrameReader::Event& event, Instant now)
{
    if (std::holds_alternative<FrameFault>(event))
        return;
    m_answerEnd = m_wireFree = now + m_baud.byteTimes(1);
    const auto* frame = std::get_if<Frame>(&event);
    for (const Byte address : {m_current->frame.address, frame != nullptr ? frame->address : ToSelected})
        if (address <= PrimaryAddress::Highest)
            onMeterAnswered({address});
}

} // namespace bridge::wired
