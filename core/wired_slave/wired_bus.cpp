#include "wired_slave/wired_bus.h"

#include <algorithm>

namespace bridge::wired {

/// A wired meter may ignore a selection of another length, or CI 56, and stay selected. A deselection whose ACK the
/// master waits for must reach that master's own meter.
bool WiredBus::Request::undoesAnySelection() const
{
    if (frame.kind() == Frame::Kind::Selection)
        return frame.data.size() == 8;
    return frame.kind() == Frame::Kind::Deselection && !frame.ci && selection && reply != Reply::Relayed;
}

/// A master that has moved on no longer wants an answer. What is left matters without one.
bool WiredBus::Request::makesPointless(const Request& old) const
{
    const bool isOwn = old.master == master;
    switch (old.frame.kind()) {
    case Frame::Kind::Selection:
        return (isOwn || old.master->hasGone) &&
               (undoesAnySelection() || (frame.kind() == Frame::Kind::Selection && !old.undoesAnySelection()));
    case Frame::Kind::Deselection:
        return (isOwn || old.master->hasGone || old.reply != Reply::Relayed) && undoesAnySelection();
    case Frame::Kind::Reset: return isOwn && (old.frame.address < ToAll || old.frame == frame);
    case Frame::Kind::Command: return isOwn && old.frame.address < ToAll;
    default: return isOwn;
    }
}

void WiredBus::submit(const std::shared_ptr<UpstreamMaster>& master, const Frame& frame, Reply reply, Instant now)
{
    if (frame.kind() == Frame::Kind::Selection) {
        master->selection = Frame{control::SndUd | control::FrameCountValid, frame.address, ci::Selection, frame.data};
        master->turnOfSelection = master->turn;
        master->wiredMeterIsSelected = false;
    }
    Request request{master, frame, master->selection, master->turn, reply};
    std::erase_if(m_waiting, [&](const Request& old) { return request.makesPointless(old); });
    const auto own = static_cast<std::size_t>(std::ranges::count(m_waiting, master, &Request::master));
    if (m_ahead && m_ahead->master == master && asText(frame.encode()).starts_with(asText(m_ahead->start)))
        transmit(std::move(request), m_ahead->start.size(), now);
    else if (request.undoesAnySelection() ||
             (own < MostWaitingOfOneMaster && m_waiting.size() < 32 * MostWaitingOfOneMaster))
        m_waiting.push_back(std::move(request));
    if (frame.kind() == Frame::Kind::Deselection) {
        master->selection.reset();
        master->wiredMeterIsSelected = false;
    }
    poll(now);
}

bool WiredBus::awaitsAckFor(const UpstreamMaster& master) const
{
    const auto isItsSelection = [&](const Request& request) {
        return request.master.get() == &master && request.turn == master.turnOfSelection;
    };
    return master.selection && !master.wiredMeterIsSelected &&
           ((m_answerEnd && m_current && isItsSelection(*m_current)) || std::ranges::any_of(m_waiting, isItsSelection));
}

void WiredBus::holdAnswer(const std::shared_ptr<UpstreamMaster>& master, Instant latest, std::function<void()> release)
{
    std::erase_if(m_held, [&](const HeldAnswer& held) { return held.master == master; });
    m_held.push_back({master, master->turn, latest, std::move(release)});
}

void WiredBus::sendAhead(const std::shared_ptr<UpstreamMaster>& master, ByteView start, BaudRate pace, Instant now)
{
    // Its first seven bytes tell a selection. They are also the lead that keeps gaps out of the frame, which a
    // meter would take for its end; a slower master would use that lead up.
    constexpr std::size_t UpToCi = 7;
    if (start.size() < UpToCi || pace.bitsPerSecond < m_baud.bitsPerSecond || start[5] != ToSelected ||
        Frame{start[4], start[5], start[6]}.kind() != Frame::Kind::Selection)
        return;
    poll(now);
    if (!m_ahead && m_waiting.empty() && (isIdle() || (isAbandonedBy(*master) && now >= m_wireFree))) {
        beginFrame(now);
        m_ahead = {master};
    }
    if (!m_ahead || m_ahead->master != master || !asText(start).starts_with(asText(m_ahead->start)))
        return;
    put(start.subspan(m_ahead->start.size()), now);
    m_ahead->start = toBytes(start);
    m_answerEnd = m_wireFree + 3 * AdapterLatency; // by then the rest has come, or the meters have forgotten this
}

/// Only its own master can cut a request's time short: another has no reason to doubt what comes.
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
    for (const HeldAnswer& held : m_held)
        next = earliest(next, held.latest);
    return next;
}

void WiredBus::poll(Instant now)
{
    if (isDue(m_answerEnd, now)) {
        m_answerEnd.reset();
        m_ahead.reset();
        if (m_current)
            releaseAnswerHeldFor(*m_current);
    }
    while (!m_waiting.empty() && (!m_answerEnd || isDue(nextStart(), now)))
        startNext(now);
    for (HeldAnswer& held : std::exchange(m_held, {})) {
        if (held.latest > now)
            m_held.push_back(std::move(held));
        else if (held.turn == held.master->turn)
            held.release();
    }
}

/// False, if none was held for it.
bool WiredBus::releaseAnswerHeldFor(const Request& request)
{
    const auto found = std::ranges::find(m_held, request.master, &HeldAnswer::master);
    if (found == m_held.end() || request.turn != request.master->turnOfSelection)
        return false;
    const HeldAnswer held = std::move(*found);
    m_held.erase(found);
    if (held.turn == held.master->turn)
        held.release();
    return true;
}

void WiredBus::startNext(Instant now)
{
    Request next = m_waiting.front();
    const bool needsOwnSelection = next.frame.address == ToSelected && next.frame.kind() != Frame::Kind::Selection &&
                                   next.selection != m_selectionInForce && !next.undoesAnySelection();
    if (needsOwnSelection && !next.selection) // it would reach the meter that another master has selected
        return m_waiting.pop_front();
    const Frame frame = needsOwnSelection ? *next.selection : next.frame;
    // The meter that is selected now would not hear a selection that is sent to another's primary address.
    if (frame.kind() == Frame::Kind::Selection && frame.address < ToSelected && m_selectionInForce)
        next = {next.master, {control::SndNke, ToSelected}, {}, 0, Reply::Awaited};
    else if (needsOwnSelection)
        next = {next.master, frame, next.selection, next.turn, Reply::Dropped};
    else
        m_waiting.pop_front();
    beginFrame(now);
    transmit(std::move(next), 0, now);
}

void WiredBus::beginFrame(Instant now)
{
    const bool cutsShort = m_answerEnd && m_current && !m_isAnswered;
    if (cutsShort && m_current->frame.kind() == Frame::Kind::RequestData)
        m_overtaken = {m_current->frame.address, *m_answerEnd};
    else if (m_overtaken && m_overtaken->until < now)
        m_overtaken.reset();
    m_reservedUntil = cutsShort ? m_answerEnd : std::nullopt;
    m_isAnswered = false;
    m_current.reset();
    m_unsorted.clear();
    m_isInOwnFrame = false;
    m_echo.beginFrame(now);
    m_reader.forget();
    m_wireFree = {};
}

void WiredBus::put(ByteView bytes, Instant now)
{
    m_wireFree = std::max(m_wireFree, now) + m_baud.byteTimes(bytes.size());
    m_echo.noteSent(bytes, m_wireFree);
    send(bytes);
}

void WiredBus::transmit(Request request, std::size_t sentAhead, Instant now)
{
    constexpr std::size_t LongestFrame = 261;
    if (request.frame.kind() == Frame::Kind::Selection) {
        m_selectionInForce = request.selection;
        m_wiredMeterIsSelected = false;
    } else if (request.frame.kind() == Frame::Kind::Deselection) {
        m_selectionInForce.reset();
        const bool getsAck = std::exchange(m_wiredMeterIsSelected, false);
        if (getsAck && request.reply == Reply::Dropped)
            request.reply = Reply::Awaited;
    }

    m_ahead.reset();
    put(ByteView(request.frame.encode()).subspan(sentAhead), now);
    const Duration answerTime = request.frame.address == ToAllSilently ? Duration::zero() : latestAnswerAt(m_baud);
    m_answerEnd = m_wireFree + answerTime + m_baud.byteTimes(1) + 2 * AdapterLatency;
    m_reservedUntil = m_reservedUntil ? std::max(m_reservedUntil, m_answerEnd) : std::nullopt;
    m_wireFree += m_baud.byteTimes(3); // the silence by which meters tell one frame from the next
    // A meter that babbles must not hold the port for ever.
    m_latestEnd = *m_answerEnd + 2 * m_baud.byteTimes(LongestFrame) + 1s;
    m_current = std::move(request);
}

void WiredBus::receive(ByteView bytes, Instant now)
{
    const Bytes answer = m_echo.remove(bytes);
    if (!m_current || answer.empty())
        return;
    const bool isLateNoise = (!m_answerEnd || now > *m_answerEnd) && m_reader.unfinished().empty() &&
                             answer[0] != Ack && answer[0] != LongStart;
    if (isLateNoise)
        return;
    Bytes sorted;
    for (const Byte byte : answer) {
        const std::vector<FrameReader::Event> events = m_reader.receive({&byte, 1}, now, m_baud);
        if (now < m_latestEnd) {
            m_answerEnd = now + FrameReader::pauseAt(m_baud);
            m_wireFree = m_reader.unfinished().empty() ? now + m_baud.byteTimes(2) + AdapterLatency : *m_answerEnd;
        }
        for (const FrameReader::Event& event : events)
            note(event, now);

        constexpr std::size_t AField = 5;
        m_unsorted.push_back(byte);
        const bool mayBeLate = m_overtaken && m_unsorted[0] == LongStart && !m_isInOwnFrame;
        const bool isOwnFrame =
            m_isInOwnFrame || (mayBeLate && m_unsorted.size() > AField && isForCurrent(m_unsorted[AField]));
        m_isInOwnFrame = isOwnFrame && events.empty();
        if (!mayBeLate || isOwnFrame)
            append(sorted, std::exchange(m_unsorted, {}));
        else if (!events.empty())
            m_unsorted.clear();
    }
    relay(sorted);
}

/// Whether a long frame from this primary address answers the current request, and not the overtaken one.
bool WiredBus::isForCurrent(Byte sender) const
{
    const Frame& asked = m_current->frame;
    if (asked.kind() != Frame::Kind::RequestData)
        return false;
    return asked.address == m_overtaken->address ||
           (asked.address < ToSelected ? sender == asked.address : sender != m_overtaken->address);
}

void WiredBus::relay(ByteView bytes)
{
    if (bytes.empty())
        return;
    m_isAnswered = true;
    Request& request = *m_current;
    if (request.frame.kind() == Frame::Kind::Selection) {
        m_wiredMeterIsSelected = true;
        if (request.selection == request.master->selection)
            request.master->wiredMeterIsSelected = true;
    }
    const bool madeCollision = releaseAnswerHeldFor(request);
    if (madeCollision)
        request.reply = Reply::Dropped;
    if (request.reply == Reply::Relayed && request.turn == request.master->turn)
        request.master->relay(bytes);
}

void WiredBus::note(const FrameReader::Event& event, Instant now)
{
    if (std::holds_alternative<FrameFault>(event))
        return;
    m_wireFree = now + m_baud.byteTimes(1);
    m_answerEnd = std::max<Deadline>(m_wireFree, m_reservedUntil);
    const auto* frame = std::get_if<Frame>(&event);
    const bool isLate = frame != nullptr && m_overtaken && !isForCurrent(frame->address);
    for (const Byte address :
         {isLate ? ToSelected : m_current->frame.address, frame != nullptr ? frame->address : ToSelected})
        if (address <= PrimaryAddress::Highest)
            onMeterAnswered({address});
}

} // namespace bridge::wired
