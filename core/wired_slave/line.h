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
    /// Read when the store has finished, which is the one event that does not bring the time.
    std::function<Instant()> clock = [] { return Instant(); };
    /// A commit can outlive its port.
    std::shared_ptr<bool> lifetime = std::make_shared<bool>();
};

/// The conversation with one master, on a serial port, a TCP connection or a UDP address: bytes in, answers out.
class Line {
public:
    static constexpr std::size_t MostWaitingFrames = 128;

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
    /// After a break, or when the master has gone: forgets an unfinished frame, and sends no late answer.
    void abandonRequest();
    /// A port that can leave bytes unread should do so meanwhile.
    bool isBackedUp() const { return m_requests.size() >= MostWaitingFrames / 2; }
    /// The next bytes have come already, so the time until they are read is no pause of the master's.
    void noteUnreadBytes() { m_lastHeard.reset(); }
    LeftSelected leftSelected() const;

private:
    struct Request {
        Frame frame;
        Instant arrival;
        /// Frames that are sent back to back share it. Their master counts the answers, however long they take.
        std::uint64_t burst = 0;
    };

    void noteRequestBytes(Instant now);
    void giveUpIfOvertaken(Instant now);
    bool isWanted(const Request& request) const { return request.burst >= m_firstWantedBurst; }
    void work(Instant now);
    void handle(const Request& request, Instant now);
    Instant latestAnswerTo(Instant asked) const;
    void holdAnswer(Instant asked, std::function<void()> release);
    bool goesToMasterPort(const Frame& frame, const Answer& ours) const;
    void passOn(const Frame& frame, const Answer& ours, Instant now);
    void commit(const Request& request, meterdb::Edit edit, const Answer& acknowledgement);
    void finishCommit(const Answer& acknowledgement);
    void answer(const Answer& answer);

    LineContext& m_context;
    std::function<void(const Answer&)> m_send;
    FrameReader m_reader;
    Session m_session;
    std::shared_ptr<UpstreamMaster> m_upstream;
    BaudRate m_baud;
    bool m_ackWasHeld = false;
    std::deque<Request> m_requests;
    /// The commands that the store has not finished, oldest first. Only the last can still be wanted.
    std::deque<Request> m_unstored;
    std::optional<Instant> m_lastHeard;
    std::uint64_t m_burst = 0;
    std::uint64_t m_firstWantedBurst = 0;
    /// A commit can outlive its line.
    std::shared_ptr<bool> m_alive = std::make_shared<bool>(true);
};

} // namespace bridge::wired
