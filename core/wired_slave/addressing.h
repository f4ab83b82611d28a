#pragma once

#include "config/receiver_model.h"
#include "meterdb/hearing/receiver.h"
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

Address receiverAddress(const config::Settings& settings, config::ReceiverModel model);

/// A selection's data is up to eight bytes of address, then perhaps a fabrication number. One that is sent to a
/// primary address can select only the slaves there.
Selection select(const meterdb::Receiver& receiver, config::ReceiverModel model, const Frame& frame, Instant now);
bool hasWildcards(const Frame& selection);

/// Leaves out meters that are silent.
Addressees addressees(const meterdb::Receiver& receiver, Byte address, const Selection& selection, Instant now);

/// Whether a primary address is the receiver's or a virtual slave's, even a silent one's.
bool isOurPrimary(const meterdb::Receiver& receiver, Byte address);

} // namespace bridge::wired
