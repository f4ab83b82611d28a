#pragma once

#include "app/master/wire.h"
#include "base/address.h"

namespace bridge::app {

/// A slave's whole answer.
struct SlaveData {
    Address address;
    Byte primary = 0;
    Byte status = 0;
    /// The records of each telegram.
    std::vector<Bytes> parts;
};

/// Eight digits with F for any, or a full address, as the mask of a selection.
Result<Bytes> selectionMask(std::string_view text);
Bytes selectionMask(const Address& address);

Result<SlaveData> readPrimary(MasterWire& wire, Byte address);
Result<SlaveData> readSecondary(MasterWire& wire, const Bytes& mask);

/// The meters that a CMeX50 or a wmbus-bridge lists in its own answer.
std::vector<Address> metersListedBy(const SlaveData& receiver);

/// The standard wildcard search. `found` gets each slave, or why one could not be read.
void scanBus(MasterWire& wire, const std::function<void(const Result<SlaveData>&)>& found);

} // namespace bridge::app
