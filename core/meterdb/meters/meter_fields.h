#pragma once

#include "base/phrase.h"
#include "meterdb/meters/meter.h"

namespace bridge::meterdb {

/// One part of a meter's setup, with all that the command line, the API, lists, the store and the page say of it.
struct MeterField {
    template <typename Value>
    struct Part {
        Value MeterSetup::*stored;
        std::optional<Value> MeterEdit::*edited;
    };
    /// How JSON and the page spell it. A number or a code can be "none".
    enum class Kind { Flag, Text, Key, Number, Code };

    /// In JSON, and of its column in an export.
    std::string_view name;
    std::variant<Part<bool>, Part<std::string>, Part<std::optional<Key>>, Part<std::optional<PrimaryAddress>>,
                 Part<std::optional<MeterId>>, Part<std::optional<Address>>>
        part;
    /// The minor version that brought it. Those after 0 are stored in the table's order, so new rows go last.
    int since = 0;
    /// With its help; and for a flag the one that clears it.
    std::string_view option;
    std::string_view help;
    std::string_view offOption = {};
    std::string_view offHelp = {};
    /// What the help calls its value.
    std::string_view valueName = {};
    /// In an import's report.
    std::string_view reportedAs = "options";
    /// In `meters show`, for one that has no line of its own there.
    std::string_view title = {};
    /// In the page's form.
    Phrase label;
    Phrase hint = everywhere("");
    bool isSeldomUsed = true;

    Kind kind() const;
    /// Nothing for none. A flag is "yes" or "no".
    std::optional<std::string> textIn(const MeterSetup& setup) const;
    /// What `textIn` gives, or "none".
    Result<> read(std::string_view text, MeterEdit& into) const;
    bool isGivenIn(const MeterEdit& edit) const;
    void apply(const MeterEdit& edit, MeterSetup& setup) const;
    bool differs(const MeterSetup& one, const MeterSetup& other) const;
    /// Takes what `kept` lacks from `more`. False, if they contradict each other.
    bool merge(MeterEdit& kept, const MeterEdit& more) const;
};

std::span<const MeterField> meterFields();

/// What only a meter's days show. Each can be acknowledged.
enum class Pattern { WentBack, Jumped, HighUse, StandingStill, RestsAtWeekends, Count };
std::string_view nameOf(Pattern pattern);
/// Of their names, with spaces or commas between them.
Result<std::vector<Pattern>> parsePatterns(std::string names);

} // namespace bridge::meterdb
