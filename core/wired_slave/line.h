#pragma once

#include "base/tally.h"
#include "wired_slave/session.h"
#include "wired_slave/wired_bus.h"

namespace bridge::wired {

struct PortCounters {
    std::uint64_t requests = 0;
    std::uint64_t answers = 0;
    std::uint64_t collisions = 0;
    std::uint64_t refused = 0;
    Tally<FrameFault> faults;
    Deadline lastRequest;
};

/// What a port gives each of its lines.
struct LineContext {
    Slaves& slaves;
    meterdb::Committer& committer;
    /// Null without a master port.
    WiredBus* wiredBus = nullptr;
    Access access = Access::Full;
    PortCounters counters;
    /// A topic to limit the rate by, and the words for the log.
    std::function<void(std::string_view, const std::string&)> report = [](std::string_view, const std::string&) {};
};

/// The conversation with one master, on a serial port or a TCP connection: bytes in, answers out.
class Line {
public:
    static constexpr std::size_t MostWaitingFrames = 64;

    /// What a closed connection leaves to the next, as a transparent gateway would.
    struct Legacy {
        Selection selection;
        Patron patron;
    };

    Line(LineContext& context, std::function<void(const Answer&)> send, const Legacy& legacy = {});
    ~Line();
    Line(const Line&) = delete;
    Line& operator=(const Line&) = delete;

    void receive(ByteView bytes, Instant now, BaudRate baud = {});
    void setPace(BaudRate baud) { m_session.setPace(baud); }
    void forgetUnfinishedFrame() { m_reader.forget(); }
    bool isWaitingForStore() const { return m_waitingForStore; }
    Legacy legacy() const;

private:
    void work();
    void handle(const Frame& frame, Instant now);
    void passOn(const Frame& frame, const Response& ours, Instant now);
    void commit(meterdb::Edit edit, const Answer& acknowledgement);
    void answer(const Answer& answer);

    LineContext& m_context;
    std::function<void(const Answer&)> m_send;
    FrameReader m_reader;
    Session m_session;
    std::shared_ptr<Patron> m_patron;
    std::deque<std::pair<Frame, Instant>> m_frames;
    bool m_waitingForStore = false;
    /// A commit can outlive its line.
    std::shared_ptr<bool> m_alive = std::make_shared<bool>(true);
};

} // namespace bridge::wired
