#include "app/radios/threaded_driver.h"

namespace bridge::app {

ThreadedDriver::ThreadedDriver(std::unique_ptr<wmbus::Driver> inner, const wmbus::Tuning& tuning, Channel& source,
                               double bytesInSecond, std::function<void()> progressed)
    : m_inner(std::move(inner)), m_tuning(tuning), m_source(source), m_bytesInSecond(bytesInSecond),
      m_progressed(std::move(progressed))
{
    setStatus(m_inner->status());
}

void ThreadedDriver::receive(ByteView bytes, Instant now)
{
    if (m_queued + bytes.size() > LongestQueue && !m_queue.empty()) {
        // What fills the queue much faster than the air could is a recording, even if it comes through a pipe.
        const std::chrono::duration<double> onTheAir(static_cast<double>(m_queued) / m_bytesInSecond);
        const bool isRecording =
            m_source.isPlainFile() || m_queue.back().second - m_queue.front().second < onTheAir / 2;
        if (!isRecording || !m_source.pause(true)) {
            m_dropsNextByte = m_dropsNextByte != (bytes.size() % 2 != 0);
            return output().skipped.push_back({.fault = wmbus::RadioFault::DroppedSamples, .times = bytes.size() / 2});
        }
    }
    bytes = bytes.subspan(std::exchange(m_dropsNextByte, false) ? 1 : 0);
    m_queue.emplace_back(toBytes(bytes), now);
    m_queued += bytes.size();
    work();
}

void ThreadedDriver::finish(Instant /*now*/)
{
    m_mustFinish = true;
    work();
}

bool ThreadedDriver::retune(const wmbus::Tuning& tuning)
{
    m_mustRetune = true;
    const bool sameFrequency = std::exchange(m_tuning, tuning).offsetHz == tuning.offsetHz;
    work();
    return sameFrequency;
}

void ThreadedDriver::work()
{
    // Short jobs, because stopping the radio waits for the one that is running.
    constexpr std::size_t BytesInJob = 256U << 10;
    if (m_working || (m_queue.empty() && !m_mustFinish && !m_mustRetune))
        return;
    std::vector<Bytes> pieces;
    for (std::size_t taken = 0; taken < BytesInJob && !m_queue.empty(); m_queue.pop_front()) {
        taken += pieces.emplace_back(std::move(m_queue.front().first)).size();
        m_queued -= pieces.back().size();
    }
    m_source.pause(false);
    m_working = true;
    const auto tuning = std::exchange(m_mustRetune, false) ? std::optional(m_tuning) : std::nullopt;
    const bool finishes = m_queue.empty() && std::exchange(m_mustFinish, false);
    m_worker.post([this, pieces = std::move(pieces), tuning, finishes] {
        if (tuning)
            m_inner->retune(*tuning);
        for (const Bytes& piece : pieces)
            m_inner->receive(piece, {});
        if (finishes)
            m_inner->finish({});
        return [this, done = m_inner->takeOutput(), status = m_inner->status()] {
            output().heard.insert(output().heard.end(), done.heard.begin(), done.heard.end());
            output().skipped.insert(output().skipped.end(), done.skipped.begin(), done.skipped.end());
            output().clippedSamples += done.clippedSamples;
            setStatus(status);
            m_working = false;
            work();
            m_progressed();
        };
    });
}

} // namespace bridge::app
