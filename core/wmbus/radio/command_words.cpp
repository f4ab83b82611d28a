#include "base/text.h"
#include "wmbus/radio/drivers.h"

namespace bridge::wmbus {
namespace {

/// Spaces part words, and quotes of either kind hold them together. There is no shell, so nothing else is special.
Result<std::vector<std::string>> splitCommand(std::string_view text)
{
    std::vector<std::string> words;
    bool inWord = false;
    char quote = 0;
    for (const char character : text) {
        if (quote == 0 && (character == ' ' || character == '\t')) {
            inWord = false;
            continue;
        }
        if (quote == 0 && !inWord && contains("|<>&;", {&character, 1}))
            return failure("there is no shell to handle '{}'; use sh -c '...'", character);
        if (!inWord)
            words.emplace_back();
        inWord = true;
        if (character == quote)
            quote = 0;
        else if (quote == 0 && (character == '\'' || character == '"'))
            quote = character;
        else
            words.back() += character;
    }
    if (quote != 0 || words.empty())
        return failure("a quote is not closed");
    return words;
}

} // namespace

Result<> checkCommand(const RadioSpec& spec)
{
    return splitCommand(spec.place).map([](const auto&) {});
}

std::vector<std::string> commandOf(const RadioSpec& spec, const Tuning& tuning)
{
    return spec.kind->command != nullptr ? spec.kind->command(spec, tuning) : splitCommand(spec.place).value();
}

} // namespace bridge::wmbus
