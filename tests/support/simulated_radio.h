#pragma once

#include "base/time.h"
#include "support/samples.h"
#include "wmbus/link/crc.h"
#include "wmbus/link/frame_format.h"
#include "wmbus/radio/modes.h"

#include <algorithm>
#include <map>
#include <memory>

namespace bridge::test {

/// A radio as its manual describes it, fresh from the factory.
class SimulatedRadio {
public:
    SimulatedRadio() = default;
    virtual ~SimulatedRadio() = default;
    SimulatedRadio(const SimulatedRadio&) = delete;
    SimulatedRadio& operator=(const SimulatedRadio&) = delete;

    /// What the host has sent since the last call, which may be nothing; gives the device's reply.
    virtual Bytes exchange(ByteView fromHost, Instant now) = 0;
    /// What the device makes of a telegram on the air.
    virtual Bytes frame(const Bytes& telegram, int dBm) const = 0;
    /// Nothing, while it is being configured or does not receive.
    virtual wmbus::ModeSet hearing() const = 0;
    virtual void powerCycle() = 0;

    int flashWrites = 0;
    /// What a real one would have refused, or taken for data to transmit.
    std::vector<std::string> violations;

protected:
    static Bytes text(std::string_view characters) { return toBytes(asBytes(characters)); }
    static Bytes fromC(const Bytes& telegram) { return {telegram.begin() + 1, telegram.end()}; }
    static Byte halfDecibels(int dBm) { return static_cast<Byte>(2 * (dBm + 74)); }

    static wmbus::ModeSet lookUp(const std::map<int, wmbus::ModeSet>& modes, int code)
    {
        return modes.contains(code) ? modes.at(code) : wmbus::ModeSet();
    }

    Bytes violate(std::string what)
    {
        violations.push_back(std::move(what));
        return {};
    }
};

} // namespace bridge::test
