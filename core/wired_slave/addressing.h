#pragma once

#include "meterdb/receiver.h"
#include "wired_slave/frame.h"

/// Which of our slaves a frame is for.
namespace bridge::wired {

/// Our slaves among those addressed. Two meters are as good as all: it is a collision.
struct Addressees {
    bool receiver = false;
    std::vector<Address> meters;

    std::size_t count() const { return meters.size() + (receiver ? 1 : 0); }
};

struct Selection {
    Addressees slaves;
    bool enhanced = false;
};

Address receiverAddress(const config::Settings& settings, Manufacturer manufacturer);

/// `mask` is a selection's data: up to eight bytes of address, then perhaps a fabrication number.
Selection select(const meterdb::Receiver& receiver, Manufacturer manufacturer, ByteView mask, Instant now);

/// Leaves out meters that are silent.
Addressees addressees(const meterdb::Receiver& receiver, Byte address, const Selection& selection, Instant now);

/// Whether a primary address is the receiver's or a virtual slave's, even a silent one's.
bool isOurPrimary(const meterdb::Receiver& receiver, Byte address);

} // namespace bridge::wired
