#pragma once

#include "app/master/wire.h"
#include "wmbus/records/fixed_structure.h"

namespace bridge::app {

/// A slave's whole answer.
struct SlaveData {
    Address address;
    Byte primary = 0;
    Byte status = 0;
    /// The records of each telegram.
    std::vector<Bytes> parts;
    /// Instead of records, from a meter that answers with the fixed structure. It names no manufacturer.
    std::vector<wmbus::Measurement> counters = {};
};

/// Why a slave could not be read.
struct ReadFailure {
    std::string cause;
    /// Two answers at once can also make one bad frame.
    bool mayBeCollision = false;
};
using Readout = tl::expected<SlaveData, ReadFailure>;

/// Eight digits with F for any, or a full address, as the mask of a selection.
Result<Bytes> selectionMask(std::string_view text);
Bytes selectionMask(const Address& address);

Readout readPrimary(MasterWire& wire, Byte address);
Readout readSecondary(MasterWire& wire, const Bytes& mask);

/// The meters that a CMeX50 or a wmbus-bridge lists in its own answer.
std::vector<Address> metersListedBy(const SlaveData& receiver);

/// The standard wildcard search. `found` gets each slave, or why one could not be read.
void scanBus(MasterWire& wire, const std::function<void(const Readout&)>& found);

} // namespace bridge::app
