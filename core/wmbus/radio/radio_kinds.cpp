#include "wmbus/radio/drivers.h"

#include <array>

namespace bridge::wmbus {

std::span<const RadioKind> radioKinds()
{
    using Transport = RadioKind::Transport;
    // clang-format off
    static constexpr auto Kinds = std::to_array<RadioKind>({
        {.name = "demo", .transport = Transport::None, .options = "interval", .makeDriver = makeDemoDriver,
         .usage = "demo[,interval=SECONDS]", .help = "a simulated building"},
        {.name = "hex", .transport = Transport::File, .makeDriver = makeTextDriver,
         .usage = "hex:PATH", .help = "lines of text from a file, a FIFO, or - for standard input"},
    });
    // clang-format on
    return Kinds;
}

} // namespace bridge::wmbus
