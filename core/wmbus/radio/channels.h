#pragma once

#include "wmbus/radio/radio_spec.h"

namespace bridge::wmbus {

/// The option `channel` of the radio modules.
struct Channel {
    RadioMode mode;
    /// From 0. For mode N in the order 1a, 1b, 2a, 2b, 3a, 3b, 0.
    Byte index;

    /// Nothing if the option is absent, is no channel, or is one of another mode than `listening`.
    static std::optional<Channel> of(const RadioSpec& spec, ModeSet listening);
};

} // namespace bridge::wmbus
