#include "wmbus/status_byte.h"

#include "base/text.h"

#include <array>
#include <fmt/core.h>

namespace bridge::wmbus {

std::vector<Complaint> complaintsIn(Byte status)
{
    std::vector<Complaint> complaints;
    if ((status & 3) >= 2)
        complaints.push_back((status & 3) == 2 ? Complaint::Error : Complaint::Alarm);
    for (const auto& [bit, complaint] :
         {std::pair{0x04, Complaint::PowerLow}, {0x08, Complaint::PermanentError}, {0x10, Complaint::TemporaryError}})
        if ((status & bit) != 0)
            complaints.push_back(complaint);
    return complaints;
}

std::string_view nameOf(Complaint complaint)
{
    constexpr std::array<std::string_view, 5> Names{"error", "alarm", "power low", "permanent error",
                                                    "temporary error"};
    return Names.at(static_cast<std::size_t>(complaint));
}

std::string describeStatusByte(Byte status)
{
    std::vector<std::string> words;
    if ((status & 3) == 1)
        words.emplace_back("busy");
    for (const Complaint complaint : complaintsIn(status))
        words.emplace_back(nameOf(complaint));
    if ((status & 0xE0) != 0)
        words.push_back(fmt::format("the maker's own bits {:02X}", status & 0xE0));
    return joined(words, ", ");
}

} // namespace bridge::wmbus
