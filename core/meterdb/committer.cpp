#include "meterdb/committer.h"

namespace bridge::meterdb {

using Scope = Receiver::SaveScope;

Committer::Committer(Receiver& receiver, Writer writer, std::function<Instant()> clock)
    : m_receiver(receiver), m_writer(std::move(writer)), m_clock(std::move(clock)), m_lastCheckpoint(m_clock())
{
}

void Committer::submit(Origin origin, Edit edit, CommitHandler done)
{
    m_requests.push_back({origin, std::move(edit), std::move(done)});
    startNext();
}

void Committer::saveEverything(CommitHandler done)
{
    submit(Origin::Local, nullptr, std::move(done));
}

void Committer::startNext()
{
    // A handler may submit again, and a writer may finish at once: the outermost call works off the queue.
    if (std::exchange(m_starting, true))
        return;
    while (!m_writing && !m_requests.empty()) {
        const Request request = std::move(m_requests.front());
        m_requests.pop_front();
        start(request);
    }
    m_starting = false;
}

void Committer::start(const Request& request)
{
    if (!request.edit)
        return write(Scope::Everything, std::nullopt, request.done);
    Draft draft(m_receiver, m_clock());
    if (const auto checked = request.edit(draft); !checked)
        return request.done({Commit::State::Refused, checked.error()});
    Delta change = std::move(draft).finish(request.origin);
    if (change.isEmpty())
        return request.done({});
    m_receiver.holdInstallations();
    write(Scope::Urgent, std::move(change), request.done);
}

void Committer::write(Scope scope, std::optional<Delta> change, CommitHandler done)
{
    StoreJob job{.isCheckpoint = scope == Scope::Everything};
    job.deltas.push_back(m_receiver.takeUnsaved(scope));
    const bool isChange = change.has_value();
    if (isChange)
        job.deltas.push_back(std::move(*change));
    if (job.isCheckpoint)
        m_lastCheckpoint = m_clock();
    m_urgentSave.reset();
    m_writing = true;

    m_writer(std::move(job), [this, isChange, done = std::move(done)](const Result<>& written, StoreJob finished) {
        m_writing = false;
        m_trouble = written ? std::nullopt : std::optional(written.error());
        if (!written)
            m_receiver.markAllUnsaved();
        else if (isChange)
            m_receiver.apply(std::move(finished.deltas.back()), m_clock());
        m_receiver.releaseInstallations();
        done(written ? Commit() : Commit{Commit::State::NotStored, "the store cannot be written: " + written.error()});
        startNext();
        poll();
        onProgress();
    });
}

void Committer::poll()
{
    const Instant now = m_clock();
    if (!m_urgentSave && m_receiver.hasUnsaved(Scope::Urgent))
        m_urgentSave = now + (m_trouble ? RetryDelay : UrgentDelay);
    if (isDue(deadline(), now))
        write(isDue(m_urgentSave, now) ? Scope::Urgent : Scope::Everything, std::nullopt, [](const Commit&) {});
}

Deadline Committer::deadline() const
{
    if (m_writing)
        return std::nullopt;
    const Instant checkpoint = m_lastCheckpoint + m_receiver.settings().minutes(config::Setting::SaveInterval);
    return earliest(m_urgentSave, m_receiver.hasUnsaved(Scope::Everything) ? Deadline(checkpoint) : std::nullopt);
}

} // namespace bridge::meterdb
