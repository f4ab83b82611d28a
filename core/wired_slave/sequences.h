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
    /// A meter's counts from when it was built; the receiver's long list, from the last request.
    static constexpr Duration LongestSnapshot = 5min;
    /// The same request after this long is a new poll, by a master that starts each with the same FCB.
    static constexpr Duration LatestRepeat = 10s;

    struct Request {
        Slave slave;
        /// A slave counts frames separately at each of its addresses.
        Byte address = 0;
        Byte controlField = 0;
        /// Of a serial line, on which a part takes its time to leave.
        std::optional<BaudRate> pace;
    };
    struct Turn {
        Part part;
        bool isRepeat = false;
    };

    /// Gives the slave's answer as of now, in at least one part; or what follows, from `listGoesOnAt`.
    using Builder = std::function<Parts(std::optional<Address>)>;

    Turn next(const Request& request, const meterdb::Serving& serving, const Builder& build);
    void restart(const Slave& slave);
    void restartAt(Byte address);
    void restartAll() { m_open.clear(); }

private:
    struct Sequence {
        Slave slave;
        Byte address = 0;
        Parts snapshot;
        Instant end;
        bool frameCountBit = false;
        std::size_t position = 0;
        bool isPastFirstPart = false;
        Instant lastRepeat = {};

        bool isOver(const meterdb::Serving& serving) const;
        /// Nothing, if the answer starts over.
        std::optional<Turn> advance(const Request& request, Instant now, const Builder& build);
    };

    std::list<Sequence> m_open;
};

} // namespace bridge::wired
