#include "wired_slave/line.h"

namespace bridge::wired {

Line::Line(LineContext& context, std::function<void(const Answer&)> send, const Legacy& legacy)
    : m_context(context), m_send(std::move(send)), m_session(context.slaves, context.access, legacy.selection),
      m_patron(std::make_shared<Patron>(legacy.patron))
{
    m_patron->relay = [this](ByteView bytes) { m_send({toBytes(bytes)}); };
}

Line::~Line()
{
    *m_alive = false;
    ++m_patron->turn; // nothing more is relayed
}

Line::Legacy Line::legacy() const
{
    return {m_session.selection(),
            {.selection = m_patron->selection, .wiredMeterIsSelected = m_patron->wiredMeterIsSelected}};
}

void Line::receive(ByteView bytes, Instant now, BaudRate baud)
{
    for (FrameReader::Event& event : m_reader.receive(bytes, now, baud)) {
        if (const auto* fault = std::get_if<FrameFault>(&event)) {
            m_context.counters.faults.count(*fault);
            m_context.report(nameOf(*fault), fmt::format("skipped bytes that are no frame ({})", nameOf(*fault)));
        } else if (auto* frame = std::get_if<Frame>(&event); frame != nullptr && frame->kind() != Frame::Kind::Other) {
            if (m_frames.size() < MostWaitingFrames)
                m_frames.emplace_back(std::move(*frame), now);
            work();
        }
    }
}

void Line::work()
{
    while (!m_waitingForStore && !m_frames.empty()) {
        const auto [frame, arrival] = std::move(m_frames.front());
        m_frames.pop_front();
        handle(frame, arrival);
    }
}

void Line::handle(const Frame& frame, Instant now)
{
    ++m_context.counters.requests;
    m_context.counters.lastRequest = now;
    ++m_patron->turn;
    Response response = m_session.respond(frame, now, m_patron->wiredMeterIsSelected);
    if (m_context.wiredBus != nullptr)
        passOn(frame, response, now);
    if (response.denied) {
        ++m_context.counters.refused;
        m_context.report("denied", "ignored a command: this port only reads; 'admin' would allow changes");
    } else if (response.edit) {
        commit(std::move(*response.edit), response.answer);
    } else {
        answer(response.answer);
    }
}

void Line::passOn(const Frame& frame, const Response& ours, Instant now)
{
    const Frame::Kind kind = frame.kind();
    if (kind == Frame::Kind::Command && m_context.access == Access::ReadOnly)
        return;
    const bool weAnswer = !ours.answer.bytes.empty();
    const bool deselects = kind == Frame::Kind::Reset && frame.address == ToSelected;
    if (frame.address == ToSelected && kind != Frame::Kind::Selection && !deselects && weAnswer)
        return;
    if (frame.address < ToSelected && isOurPrimary(m_context.slaves.receiver, frame.address))
        return;
    // On one wire the two ACKs of a deselection would merge; a second one would be taken for the next answer.
    m_context.wiredBus->submit(m_patron, frame, !(deselects && weAnswer), now);
}

void Line::commit(meterdb::Edit edit, const Answer& acknowledgement)
{
    m_waitingForStore = true;
    m_context.committer.submit(meterdb::Origin::Wire, std::move(edit),
                               [this, alive = m_alive, acknowledgement](const meterdb::Commit& commit) {
                                   if (!*alive)
                                       return;
                                   if (!commit.applied()) {
                                       ++m_context.counters.refused;
                                       m_context.report("refused", "refused a command: " + commit.cause);
                                   }
                                   if (commit.state != meterdb::Commit::State::NotStored)
                                       answer(acknowledgement);
                                   m_waitingForStore = false;
                                   work();
                               });
}

void Line::answer(const Answer& answer)
{
    if (answer.bytes.empty())
        return;
    ++(answer.isCollision ? m_context.counters.collisions : m_context.counters.answers);
    m_send(answer);
}

} // namespace bridge::wired
