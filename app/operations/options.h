#pragma once

#include "base/text.h"
#include "meterdb/state/snapshot.h"

/// Options that the command line, the API and a stored schedule all give as text. Each is a row, read in one place.
namespace bridge::app {

using meterdb::Options;

struct OptionRow {
    /// As the API spells it. The command line has dashes for its underscores.
    std::string_view name;
    /// Empty for a flag.
    std::string_view valueName;
    std::string_view help;
    /// The command line reads it from a file, and it is never shown.
    bool isFromFile = false;
};

std::string flagFor(std::string_view name);

/// Hands out the options' values. The first that is bad is the result.
class OptionReader {
public:
    explicit OptionReader(const Options& options) : m_options(options) {}

    bool has(std::string_view name) const { return m_options.contains(name); }
    /// Empty if it is not given.
    std::string text(std::string_view name) const;
    bool flag(std::string_view name);
    std::optional<int> number(std::string_view name, int lowest, int highest);
    std::optional<Date> date(std::string_view name);
    /// Its place among `choices`, which have spaces between them.
    std::optional<std::size_t> choice(std::string_view name, std::string_view choices);

    void refuse(std::string_view name, std::string_view why);
    void refuse(const std::string& cause);
    template <typename Value>
    Result<Value> giving(Value value) const
    {
        return m_result.map([&] { return std::move(value); });
    }

private:
    const Options& m_options;
    Result<> m_result;
};

} // namespace bridge::app
