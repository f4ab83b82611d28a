#pragma once

#include "base/address.h"

namespace bridge::config {

/// What the receiver's secondary address says beside its id.
struct ReceiverModel {
    Manufacturer manufacturer{0x1596}; // ELV, which head-ends know the CMeX50 by
    Byte generation = 1;
};

} // namespace bridge::config
