#include "wmbus/verdict.h"

#include <array>

namespace bridge::wmbus {
namespace {

struct VerdictWords {
    std::string_view name;
    std::string_view explanation;
};

constexpr std::array<VerdictWords, static_cast<std::size_t>(Verdict::Count)> WordsForVerdicts{{
    {"readable", "readable"},
    {"no-key", "no key: the telegram is encrypted; ask the meter's supplier for its key"},
    {"wrong-key", "wrong key: the telegram is encrypted, and the key does not open it"},
    {"unknown-cipher", "unknown cipher: the meter uses a security mode that is reserved or not supported"},
    {"unknown-format",
     "unknown format: a compact frame holds values only; a full frame of its kind must be heard first"},
    {"maker-format", "maker's own format: the content follows no standard; a master gets it in a container"},
    {"unknown-ci", "unknown CI-field: the content is not M-Bus data records; a master gets it in a container"},
    {"unknown-control", "unknown C-field: this is not a meter sending its data"},
    {"alarm", "alarm: the telegram reports an alarm and holds no readings"},
    {"application-error", "application error: the meter reports a fault instead of readings"},
    {"format-frame", "format frame: it describes the meter's compact frames and holds no readings"},
    {"fragment", "fragment: this is one part of a longer message; a master gets it in a container"},
    {"damaged", "damaged: a layer is cut short or the records do not parse; a master gets it in a container"},
    {"empty", "empty: the telegram holds no records"},
    {"no-values", "no values: the records hold nothing measured, only such things as a clock or a maker's block"},
    {"no-counter", "no counter: the security mode needs a message counter, in mode 7 with a MAC, and the telegram has "
                   "none, so no key can open it"},
    {"no-date", "no date: security mode 3 encrypts with today's date, and the clock was not set"},
    {"impossible-length", "impossible length: the header names DES for a length that it cannot have, so the meter uses "
                          "these bytes in its own way; a master gets it in a container"},
}};

} // namespace

std::string_view nameOf(Verdict verdict)
{
    return WordsForVerdicts.at(static_cast<std::size_t>(verdict)).name;
}

std::string_view explain(Verdict verdict)
{
    return WordsForVerdicts.at(static_cast<std::size_t>(verdict)).explanation;
}

} // namespace bridge::wmbus
