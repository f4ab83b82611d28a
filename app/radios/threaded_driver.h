#pragma once

#include "app/system/channel.h"
#include "app/system/worker.h"
#include "wmbus/radio/driver.h"

namespace bridge::app {

/// Runs a demodulator on a thread of its own, behind a bounded queue. When the queue is full, a recording is held
/// back, and a live stream loses samples, which are counted.
class ThreadedDriver : public wmbus::Driver {
public:
    static constexpr std::size_t LongestQueue = 2U << 20;

    /// `progressed` is called on the event loop when there is output to take.
    ThreadedDriver(std::unique_ptr<wmbus::Driver> inner, const wmbus::Tuning& tuning, Channel& source,
                   double bytesInSecond, std::function<void()> progressed);

    void receive(ByteView bytes, Instant now) override;
    void finish(Instant now) override;
    bool retune(const wmbus::Tuning& tuning) override;
    bool isBusy() const override { return m_working; }

private:
    void work();

    std::unique_ptr<wmbus::Driver> m_inner;
    wmbus::Tuning m_tuning;
    Channel& m_source;
    double m_bytesInSecond;
    std::function<void()> m_progressed;
    /// Each piece with the time that it came.
    std::deque<std::pair<Bytes, Instant>> m_queue;
    std::size_t m_queued = 0;
    /// I and Q must stay in step, so half a sample that was dropped costs the other half too.
    bool m_dropsNextByte = false;
    bool m_mustRetune = false;
    bool m_mustFinish = false;
    bool m_working = false;
    Worker m_worker;
};

} // namespace bridge::app
