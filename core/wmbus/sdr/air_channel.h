#pragma once

#include "wmbus/phy/chips.h"
#include "wmbus/radio/modes.h"

namespace bridge::wmbus::sdr {

/// One of the two frequencies that meters send on.
struct AirChannel {
    double frequencyHz;
    double chipsInSecond;
    double rateTolerance;
    phy::ChipPattern sync;
    /// As `FrameAssembler` takes it.
    RadioMode mode;
    ModeSet modes;
};

constexpr std::array<AirChannel, 2> AirChannels{{
    {868.30e6, 32768, 0.02, phy::ManchesterSync, RadioMode::S, ModeS},
    {868.95e6, 100e3, 0.12, phy::FastSync, RadioMode::T, ModeTC},
}};

} // namespace bridge::wmbus::sdr
