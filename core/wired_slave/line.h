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

/// The conversation with one master, on a serial port, a TCP connection or a UDP address: bytes in, answers out.
class Line {
public:
    static constexpr std::size_t MostWaitingFrames = 64;

    /// What a closed connection leaves to the next, as a transparent gateway would.
    struct LeftSelected {
        Selection ours;
        std::optional<Frame> onMasterPort;
        bool wiredMeterIsSelected = false;
    };

    Line(LineContext& context, std::function<void(const Answer&)> send,
         const LeftSelected& inherited = {{}, {}, false});
    ~Line();
    Line(const Line&) = delete;
    Line& operator=(const Line&) = delete;

    void receive(ByteView bytes, Instant now, BaudRate baud = {});
    void setPace(BaudRate baud) { m_session.setPace(baud); }
    /// After a break, or when the master has gone: forgets an unfinished frame, and relays no late answer.
    void abandonRequest();
    bool isWaitingForStore() const { return m_waitingForStore; }
    LeftSelected leftSelected() const;

private:
    void work();
    void handle(const Frame& frame, Instant now);
    void holdAnswer(Instant asked, std::function<void()> release);
    bool goesToMasterPort(const Frame& frame, const Answer& ours) const;
    void passOn(const Frame& frame, const Answer& ours, Instant now);
    void commit(meterdb::Edit edit, const Answer& acknowledgement);
    void answer(const Answer& answer);

    LineContext& m_context;
    std::function<void(const Answer&)> m_send;
    FrameReader m_reader;
    Session m_session;
    std::shared_ptr<UpstreamMaster> m_upstream;
    BaudRate m_baud;
    bool m_ackWasHeld = false;
    std::deque<std::pair<Frame, Instant>> m_frames;
    bool m_waitingForStore = false;
    /// A commit can outlive its line.
    std::shared_ptr<bool> m_alive = std::make_shared<bool>(true);
};

} // namespace bridge::wired
