#pragma once

#include "base/address.h"
#include "wired_slave/converter_echo.h"
#include "wired_slave/frame_reader.h"

#include <deque>
#include <functional>
#include <memory>

namespace bridge::wired {

/// A master on one of our slave ports, as the master port knows it.
struct UpstreamMaster {
    std::function<void(ByteView)> relay = [](ByteView) {};
    /// To be sent again when another master has selected in between.
    std::optional<Frame> selection;
    std::uint64_t turnOfSelection = 0;
    bool wiredMeterIsSelected = false;
    /// Grows whenever it moves on. An answer to an earlier request would be taken for something else.
    std::uint64_t turn = 0;
    bool hasGone = false;
};

/// The master port: passes requests on to wired meters, one at a time, and their answers back.
class WiredBus {
public:
    static constexpr std::size_t MostWaitingOfOneMaster = 8;

    /// What becomes of the wired meters' answer.
    enum class Reply {
        Relayed,
        Dropped,
        /// Dropped, but certain to come, so the next request waits for it.
        Awaited,
    };

    std::function<void(ByteView)> send = [](ByteView) {};
    std::function<void(PrimaryAddress)> onMeterAnswered = [](PrimaryAddress) {};

    void setBaud(BaudRate baud) { m_baud = baud; }
    void submit(const std::shared_ptr<UpstreamMaster>& master, const Frame& frame, Reply reply, Instant now);
    /// Whether the wired meters have not yet had their time for the master's selection.
    bool awaitsAckFor(const UpstreamMaster& master) const;
    /// Calls `release` when they have, or one has answered, or at `latest`; unless the master moves on before.
    void holdAnswer(const std::shared_ptr<UpstreamMaster>& master, Instant latest, std::function<void()> release);
    /// Passes a selection on while the rest of it is still arriving at `pace`, if the port is free.
    void sendAhead(const std::shared_ptr<UpstreamMaster>& master, ByteView start, BaudRate pace, Instant now);
    void receive(ByteView bytes, Instant now);
    void poll(Instant now);
    Deadline deadline() const;
    bool isIdle() const { return !m_answerEnd; }

private:
    struct Request {
        std::shared_ptr<UpstreamMaster> master;
        Frame frame;
        /// The master's selection when it asked.
        std::optional<Frame> selection;
        std::uint64_t turn = 0;
        Reply reply = Reply::Dropped;

        bool undoesAnySelection() const;
        bool makesPointless(const Request& old) const;
    };
    struct HeldAnswer {
        std::shared_ptr<UpstreamMaster> master;
        std::uint64_t turn = 0;
        Instant latest;
        std::function<void()> release;
    };
    /// A request for data that was cut short. Its answer may still come, and must not pass for another's.
    struct Overtaken {
        Byte address = 0;
        Instant until;
    };
    struct SentAhead {
        std::shared_ptr<UpstreamMaster> master;
        Bytes start;
    };

    bool isAbandonedBy(const UpstreamMaster& master) const;
    Deadline nextStart() const;
    void startNext(Instant now);
    void transmit(Request request, std::size_t sentAhead, Instant now);
    void beginFrame(Instant now);
    void put(ByteView bytes, Instant now);
    bool releaseAnswerHeldFor(const Request& request);
    void relay(ByteView bytes);
    bool isForCurrent(Byte sender) const;
    void note(const FrameReader::Event& event, Instant now);

    BaudRate m_baud;
    std::deque<Request> m_waiting;
    std::vector<HeldAnswer> m_held;
    std::optional<SentAhead> m_ahead;
    /// The last one sent. It still gets what a slow meter says, until the next goes out.
    std::optional<Request> m_current;
    /// When neither our request nor an answer is on the wire any more.
    Instant m_wireFree;
    /// Until when an answer may come or go on.
    Deadline m_answerEnd;
    Instant m_latestEnd;
    std::optional<Frame> m_selectionInForce;
    bool m_wiredMeterIsSelected = false;
    bool m_isAnswered = false;
    /// If this request cut one short, what comes may be that one's; so other masters wait out all of its time.
    Deadline m_reservedUntil;
    std::optional<Overtaken> m_overtaken;
    /// The start of a frame that may be the overtaken request's, until its A-field tells.
    Bytes m_unsorted;
    bool m_isInOwnFrame = false;
    ConverterEcho m_echo;
    FrameReader m_reader;
};

} // namespace bridge::wired
