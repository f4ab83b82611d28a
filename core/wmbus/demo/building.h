#pragma once

#include "base/time.h"
#include "wmbus/demo/composer.h"
#include "wmbus/reception.h"

namespace bridge::wmbus {

/// A simulated block of eight flats, whose meters send real telegrams in mixed modes, ciphers and makers' formats.
class DemoBuilding {
public:
    enum class Kind { ColdWater, WarmWater, Heat, Room, Electricity, TechemAllocator, QundisWater, ApatorWater };
    enum class Cipher { None, Mode5, Mode7, Mode10, LinkAndCompact };

    struct SimulatedMeter {
        Composer sender;
        Kind kind;
        Cipher cipher;
        RadioMode mode;
        /// What only this one sends, after the records of its kind.
        Bytes moreRecords = {};
        unsigned sent = 0;
    };

    /// The key of every meter but the laundry's, which has its own for the user to type.
    static Key sharedKey();
    static Key laundryKey();

    /// Each meter sends once in `interval`, which is at least a second.
    explicit DemoBuilding(Duration interval = 16s);

    /// At first every meter sends; after that they take turns. Totals and counters follow from `now`,
    /// so they go on rising after a restart.
    std::vector<Reception> poll(Instant now);
    const std::vector<SimulatedMeter>& meters() const { return m_meters; }
    Deadline deadline() const { return m_nextTurn; }

private:
    Reception send(std::size_t index, Instant now);

    Duration m_interval;
    std::vector<SimulatedMeter> m_meters;
    Deadline m_nextTurn;
    std::size_t m_next = 0;
};

} // namespace bridge::wmbus
