#include "wired_slave/line.h"

namespace bridge::wired {
namespace {

void logOutcome(LineContext& context, const meterdb::Commit& commit)
{
    if (!commit.applied()) {
        ++context.counters.refused;
        context.report("refused", "refused a command: " + commit.cause);
    }
    for (const std::string& warning : commit.warnings)
        context.report("warning", "warning: " + warning);
}

} // namespace

Line::Line(LineContext& context, std::function<void(const Answer&)> send, const LeftSelected& inherited)
    : m_context(context), m_send(std::move(send)), m_session(context.slaves, context.access, inherited.ours),
      m_upstream(std::make_shared<UpstreamMaster>())
{
    m_upstream->relay = [this](ByteView bytes) { m_send({toBytes(bytes)}); };
    m_upstream->selection = inherited.onMasterPort;
    m_upstream->wiredMeterIsSelected = inherited.wiredMeterIsSelected;
}

Line::~Line()
{
    *m_alive = false;
    m_upstream->hasGone = true;
    ++m_upstream->turn; // nothing more is relayed
}

void Line::abandonRequest()
{
    m_reader.forget();
    m_firstWantedBurst = ++m_burst;
    ++m_upstream->turn;
}

Line::LeftSelected Line::leftSelected() const
{
    return {m_session.selection(), m_upstream->selection, m_upstream->wiredMeterIsSelected};
}

void Line::receive(ByteView bytes, Instant now, BaudRate baud)
{
    m_baud = baud;
    for (FrameReader::Event& event : m_reader.receive(bytes, now, baud)) {
        if (const auto* fault = std::get_if<FrameFault>(&event)) {
            m_context.counters.faults.count(*fault);
            m_context.report(nameOf(*fault), fmt::format("skipped bytes that are no frame ({})", nameOf(*fault)));
        } else if (auto* frame = std::get_if<Frame>(&event); frame != nullptr && frame->kind() != Frame::Kind::Other) {
            noteRequestBytes(now);
            if (m_requests.size() < MostWaitingFrames || !isWanted(m_requests.back()))
                m_requests.push_back({std::move(*frame), now, m_burst});
            work(now);
        }
    }
    if (bytes.empty() || m_reader.unfinished().empty())
        return;
    noteRequestBytes(now);
    ++m_upstream->turn; // a master that has begun its next request would take a late answer for that one's
    if (m_context.wiredBus != nullptr && m_session.pace() && m_requests.empty() &&
        (m_unstored.empty() || !isWanted(m_unstored.back())))
        m_context.wiredBus->sendAhead(m_upstream, m_reader.unfinished(), *m_session.pace(), now);
}

void Line::noteRequestBytes(Instant now)
{
    constexpr Duration ShortestTimeout = 50ms;
    if (m_lastHeard && now - *m_lastHeard > ShortestTimeout + m_baud.byteTimes(1))
        ++m_burst;
    m_lastHeard = now;
    giveUpIfOvertaken(now);
}

/// A master that has waited and then asked again would take an overdue answer for that of its new request.
void Line::giveUpIfOvertaken(Instant now)
{
    if (!m_unstored.empty() && isWanted(m_unstored.back()) && now > latestAnswerTo(m_unstored.back().arrival))
        m_firstWantedBurst = m_burst;
}

void Line::work(Instant now)
{
    // A command holds up what follows it, unless the master has given it up and waits for something newer.
    while (!m_requests.empty() &&
           (m_unstored.empty() || (!isWanted(m_unstored.back()) && isWanted(m_requests.back())))) {
        const Request request = std::move(m_requests.front());
        m_requests.pop_front();
        handle(request, now);
        if (!isWanted(request))
            ++m_upstream->turn; // nor is a wired meter's answer
    }
}

void Line::handle(const Request& request, Instant now)
{
    const Frame& frame = request.frame;
    ++m_context.counters.requests;
    m_context.counters.lastRequest = now;
    ++m_upstream->turn;
    // A wired meter may have been too slow for our ACK, and can still make this a collision.
    if (frame.kind() == Frame::Kind::RequestData && frame.address == ToSelected && m_ackWasHeld &&
        m_context.wiredBus->awaitsAckFor(*m_upstream))
        return holdAnswer(now, [this, frame, now] {
            answer(m_session.respond(frame, now, m_upstream->wiredMeterIsSelected).answer);
        });

    Response response = m_session.respond(frame, now, m_upstream->wiredMeterIsSelected);
    const bool isPassedOn = goesToMasterPort(frame, response.answer);
    // Most masters stop listening at the first byte, so a quick ACK of ours would hide a wired meter from their search.
    const bool holdsAck =
        isPassedOn && frame.kind() == Frame::Kind::Selection && response.answer.isAck() && hasWildcards(frame);
    if (frame.kind() == Frame::Kind::Selection)
        m_ackWasHeld = holdsAck;
    if (isPassedOn)
        passOn(frame, response.answer, now);
    if (holdsAck)
        holdAnswer(now, [this] { answer(m_upstream->wiredMeterIsSelected ? Answer::collision() : Answer::ack()); });
    if (response.denied) {
        ++m_context.counters.refused;
        m_context.report("denied", "ignored a command: this port only reads; a TCP port with 'admin' allows changes");
    } else if (response.edit) {
        commit(request, std::move(*response.edit), response.answer);
    } else if (!holdsAck && isWanted(request)) {
        answer(response.answer);
    }
}

Instant Line::latestAnswerTo(Instant asked) const
{
    return asked + latestAnswerAt(m_baud) - m_baud.byteTimes(1) - AdapterLatency;
}

void Line::holdAnswer(Instant asked, std::function<void()> release)
{
    m_context.wiredBus->holdAnswer(m_upstream, latestAnswerTo(asked), std::move(release));
}

bool Line::goesToMasterPort(const Frame& frame, const Answer& ours) const
{
    const Frame::Kind kind = frame.kind();
    if (m_context.wiredBus == nullptr || (kind == Frame::Kind::Command && m_context.access == Access::ReadOnly))
        return false;
    if (kind == Frame::Kind::Selection || kind == Frame::Kind::Deselection || frame.address >= ToAll)
        return true;
    return frame.address == ToSelected ? ours.bytes.empty() : !isOurPrimary(m_context.slaves.receiver, frame.address);
}

void Line::passOn(const Frame& frame, const Answer& ours, Instant now)
{
    // On one wire two ACKs of a deselection would merge, and a collision would swallow all else. A byte behind ours
    // would be taken for the next answer.
    WiredBus::Reply reply = ours.isCollision ? WiredBus::Reply::Dropped : WiredBus::Reply::Relayed;
    if (frame.kind() == Frame::Kind::Deselection && ours.isAck())
        reply = m_upstream->wiredMeterIsSelected ? WiredBus::Reply::Awaited : WiredBus::Reply::Dropped;
    m_context.wiredBus->submit(m_upstream, frame, reply, now);
}

void Line::commit(const Request& request, meterdb::Edit edit, const Answer& acknowledgement)
{
    if (m_unstored.size() > MostWaitingFrames)
        return logOutcome(m_context, {meterdb::Commit::State::Refused, "too many wait for the store"});
    m_unstored.push_back(request);
    const auto done = [this, alive = m_alive, context = &m_context, port = std::weak_ptr(m_context.lifetime),
                       acknowledgement](const meterdb::Commit& commit) {
        if (!port.expired())
            logOutcome(*context, commit);
        if (*alive)
            finishCommit(commit.state == meterdb::Commit::State::NotStored ? Answer() : acknowledgement);
    };
    m_context.committer.submit(meterdb::Origin::Wire, std::move(edit), done);
}

void Line::finishCommit(const Answer& acknowledgement)
{
    const Instant now = std::max(m_context.clock(), m_unstored.back().arrival);
    giveUpIfOvertaken(now);
    if (isWanted(m_unstored.front()))
        answer(acknowledgement);
    m_unstored.pop_front();
    work(now);
}

void Line::answer(const Answer& answer)
{
    if (answer.bytes.empty())
        return;
    ++(answer.isCollision ? m_context.counters.collisions : m_context.counters.answers);
    m_send(answer);
}

} // namespace bridge::wired
