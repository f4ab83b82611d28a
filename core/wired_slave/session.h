#pragma once

#include "meterdb/change/committer.h"
#include "wired_slave/addressing.h"
#include "wired_slave/receiver_answer.h"
#include "wired_slave/sequences.h"

namespace bridge::wired {

/// What all ports share.
struct Slaves {
    meterdb::Receiver& receiver;
    config::ReceiverModel model;
    Byte receiverAccessNumber = 0;
};

struct Answer {
    /// Empty for silence.
    Bytes bytes;
    bool isCollision = false;

    bool isAck() const { return bytes == Bytes{Ack}; }
    static Answer ack() { return {{Ack}}; }
    /// One byte: a second would be taken by jMBus for the next answer.
    static Answer collision() { return {{0x00}, true}; }
};

struct Response {
    Answer answer;
    /// The answer waits until this is stored.
    std::optional<meterdb::Edit> edit;
    /// It would have changed something, on a port that only reads.
    bool denied = false;
};

/// Our slaves as one master sees them: a request in, a response out, on any transport.
class Session {
public:
    Session(Slaves& slaves, Access access, Selection selection = {});

    /// `wiredMeterIsSelected`: a meter on the master port has acknowledged the selection too.
    Response respond(const Frame& frame, Instant now, bool wiredMeterIsSelected = false);

    /// For a line on which an answer takes its time to leave.
    void setPace(BaudRate baud) { m_pace = baud; }
    std::optional<BaudRate> pace() const { return m_pace; }
    const Selection& selection() const { return m_selection; }
    Access access() const { return m_access; }

private:
    Answer sendData(const Sequences::Slave& slave, const Frame& request, Instant now);
    Response obey(const Frame& frame, const Addressees& addressed);
    void restart(const Addressees& addressed);

    Slaves& m_slaves;
    Access m_access;
    Selection m_selection;
    Sequences m_sequences;
    std::optional<BaudRate> m_pace;
    Byte m_lastAccessNumber = 0;
};

} // namespace bridge::wired
