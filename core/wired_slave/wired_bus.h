#pragma once

#include "base/address.h"
#include "wired_slave/frame_reader.h"

#include <deque>
#include <functional>
#include <memory>

namespace bridge::wired {

/// One master's standing on the master port.
struct Patron {
    std::function<void(ByteView)> relay = [](ByteView) {};
    /// Its selection frame, to be sent again when another master has selected in between.
    Bytes selection;
    bool wiredMeterIsSelected = false;
    /// Counts its requests. An answer to any but the latest would be taken for something else.
    std::uint64_t turn = 0;
};

/// The master port: passes requests on to wired meters, one at a time, and their answers back.
class WiredBus {
public:
    static constexpr std::size_t MostWaitingOfOnePatron = 8;

    std::function<void(ByteView)> send = [](ByteView) {};
    std::function<void(PrimaryAddress)> onMeterAnswered = [](PrimaryAddress) {};

    void setBaud(BaudRate baud) { m_baud = baud; }
    void submit(const std::shared_ptr<Patron>& patron, const Frame& frame, bool relayed, Instant now);
    void receive(ByteView bytes, Instant now);
    void poll(Instant now);
    Deadline deadline() const { return m_busyUntil; }
    bool isIdle() const { return !m_busyUntil; }

private:
    struct Request {
        std::shared_ptr<Patron> patron;
        Frame frame;
        /// The patron's selection when it asked.
        Bytes selection;
        std::uint64_t turn = 0;
        bool relayed = false;
    };

    void startNext(Instant now);
    void transmit(Request request, Instant now);
    Bytes withoutEcho(ByteView bytes);
    void note(const FrameReader::Event& event, Instant now);

    BaudRate m_baud;
    std::deque<Request> m_waiting;
    /// The last one sent. It still gets what a slow meter says, until the next goes out.
    std::optional<Request> m_current;
    Deadline m_busyUntil;
    Instant m_latestEnd;
    Bytes m_selectionInForce;
    Bytes m_sent;
    std::size_t m_echoed = 0;
    FrameReader m_reader;
};

} // namespace bridge::wired
