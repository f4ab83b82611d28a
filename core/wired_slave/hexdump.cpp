#include "wired_slave/hexdump.h"

#include "wmbus/makers/maker_format.h"

namespace bridge::wired {

std::string hexdumpLine(const wmbus::Reception& reception, bool withTelegram)
{
    const wmbus::Headers headers = wmbus::identify(reception.telegram).headers;
    const Address meter = headers.meter();
    // The format has no word for an unknown mode; T is the most common one.
    const wmbus::RadioMode mode = reception.mode == wmbus::RadioMode::Unknown ? wmbus::RadioMode::T : reception.mode;
    return fmt::format("{};{}{};{:02X};{:02X};{:02X};{:4};{:>2};{}", meter.id.text(),
                       meter.manufacturer.isLocal() ? '*' : ' ', meter.manufacturer.letters(), meter.version,
                       meter.medium, headers.status(), reception.rssi ? reception.rssi->dBm : 0, nameOf(mode),
                       withTelegram ? toHex(reception.telegram) + ";" : "");
}

} // namespace bridge::wired
