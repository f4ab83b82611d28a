#pragma once

#include "base/time.h"
#include "wmbus/radio/modes.h"

#include <utility>

namespace bridge::wmbus {

/// What the appliance's settings ask of a radio.
struct Tuning {
    ModeSet modes = ModeTC;
    double offsetHz = 0;

    bool operator==(const Tuning&) const = default;
};

/// A radio's protocol as a state machine: bytes and time in, bytes and telegrams out.
/// One lives as long as one connection; a restart makes a new one.
class Driver {
public:
    struct Skipped {
        RadioFault fault;
        /// Of a text source; else 0.
        std::size_t line = 0;
        std::size_t times = 1;
    };
    struct Output {
        Bytes toSend;
        std::vector<Reception> heard;
        std::vector<Skipped> skipped;
        std::uint64_t clippedSamples = 0;
        /// The driver has given up, for this cause.
        std::optional<std::string> failure;
    };
    struct Status {
        bool listening = true;
        /// What the device calls itself.
        std::string device;
        /// Unknown for a source that we cannot steer.
        std::optional<ModeSet> modes;
        /// Of the recent samples, if it has any. While one signal clips, weaker ones are lost.
        std::optional<double> clippedShare;
    };

    Driver() = default;
    virtual ~Driver() = default;
    Driver(const Driver&) = delete;
    Driver& operator=(const Driver&) = delete;

    virtual void start(Instant /*now*/) {}
    virtual void receive(ByteView bytes, Instant now) = 0;
    /// To be called at the deadline.
    virtual void poll(Instant /*now*/) {}
    virtual Deadline deadline() const { return std::nullopt; }
    /// The input has ended.
    virtual void finish(Instant /*now*/) {}
    /// False if it takes a restart.
    virtual bool retune(const Tuning& /*tuning*/) { return false; }
    /// More output will come of the input so far.
    virtual bool isBusy() const { return false; }

    Output takeOutput() { return std::exchange(m_output, {}); }
    const Status& status() const { return m_status; }

protected:
    Output& output() { return m_output; }
    void skip(RadioFault fault) { m_output.skipped.push_back({fault}); }
    void setStatus(Status status) { m_status = std::move(status); }

private:
    Output m_output;
    Status m_status;
};

} // namespace bridge::wmbus
