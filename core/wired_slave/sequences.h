#pragma once

#include "wired_slave/frame.h"
#include "wired_slave/meter_answer.h"

#include <list>

namespace bridge::wired {

/// Where one master stands in each multi-telegram answer that it has begun.
class Sequences {
public:
    /// No address means the receiver.
    using Slave = std::optional<Address>;

    static constexpr std::size_t MostOpen = 16;
    /// A master that comes back later than this must not get the rest of an old snapshot as if it were new.
    static constexpr Duration Patience = 5min;

    struct Turn {
        Part part;
        bool isRepeat = false;
    };

    /// `build` gives the slave's answer as of now, in at least one part.
    Turn next(const Slave& slave, Byte controlField, Instant now, const std::function<std::vector<Part>()>& build);
    void restart(const Slave& slave);
    void restartAll() { m_open.clear(); }

private:
    struct Sequence {
        Slave slave;
        std::vector<Part> parts;
        std::size_t position = 0;
        bool frameCountBit = false;
        Instant lastAsked;
    };

    std::list<Sequence> m_open;
};

} // namespace bridge::wired
