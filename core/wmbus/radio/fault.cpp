#include "wmbus/radio/fault.h"

#include <array>

namespace bridge::wmbus {
namespace {

struct FaultWords {
    std::string_view name;
    std::string_view label;
    std::string_view explanation;
};

constexpr std::string_view ImpossibleLength = "the L-field is impossible";
constexpr std::string_view BadCoding = "the 3-of-6 coding is broken";
constexpr std::string_view BadCrc = "a CRC is wrong";

constexpr std::array<FaultWords, static_cast<std::size_t>(RadioFault::Count)> WordsForFaults{{
    {"length-s", "L-Err S", ImpossibleLength},
    {"length-t", "L-Err T", ImpossibleLength},
    {"length-ca", "L-Err Ca", ImpossibleLength},
    {"length-cb", "L-Err Cb", ImpossibleLength},
    {"header-coding-t", "LC-Dec T", BadCoding},
    {"body-coding-t", "F-Dec T", BadCoding},
    {"end-coding-t", "E-Dec T", BadCoding},
    {"header-c", "H-Err Cx", "the mode C header names no frame format"},
    {"crc-s", "C-Err S", BadCrc},
    {"crc-t", "C-Err T", BadCrc},
    {"crc-ca", "C-Err Ca", BadCrc},
    {"crc-cb", "C-Err Cb", BadCrc},
    {"not-hex", "", "it is neither pairs of hex digits nor a known text format"},
    {"wrong-length", "", "the number of bytes does not fit the L-field"},
    {"line-too-long", "", "the line is too long for a telegram"},
    {"garbled", "", "this version of rtl_433 loses or garbles bytes of such a frame"},
    {"host-checksum", "", "a frame from the device has a wrong checksum"},
    {"unfinished", "", "a frame from the device stopped half-way"},
    {"noise", "", "bytes from the device belong to no frame"},
    {"dropped-samples", "", "the processor could not keep up with the samples"},
    {"no-frame", "", "it is JSON without a frame; decoded values are of no use here"},
    {"retained", "", "the broker had retained it, so its age is unknown"},
    {"not-allowed", "", "the option from= does not name this sender"},
    {"too-fast", "", "more is sent than any radio can hear"},
}};

const FaultWords& wordsFor(RadioFault fault)
{
    return WordsForFaults.at(static_cast<std::size_t>(fault));
}

} // namespace

std::string_view nameOf(RadioFault fault)
{
    return wordsFor(fault).name;
}

std::string_view labelOf(RadioFault fault)
{
    return wordsFor(fault).label;
}

std::string_view explain(RadioFault fault)
{
    return wordsFor(fault).explanation;
}

} // namespace bridge::wmbus
