#include "meterdb/meters/meter_fields.h"

#include "base/text.h"
#include "meterdb/meters/meter_name.h"

#include <algorithm>

namespace bridge::meterdb {
namespace {

template <typename Value>
constexpr MeterField::Part<Value> partOf(Value MeterSetup::*stored, std::optional<Value> MeterEdit::*edited)
{
    return {stored, edited};
}

// clang-format off
constexpr auto MeterFields = std::to_array<MeterField>({
    {.name = "key", .part = partOf(&MeterSetup::key, &MeterEdit::key),
     .option = "--key", .help = "The meter's own key; none; or all-ff, for the real key FF...FF", .reportedAs = "key",
     .label = {"Key", "Nyckel", "Schlüssel"}, .isSeldomUsed = false},
    {.name = "primary", .part = partOf(&MeterSetup::primary, &MeterEdit::primary),
     .option = "--primary", .help = "Its primary address, 0 to 250, or none", .valueName = "N", .reportedAs = "primary",
     .label = {"Primary address", "Primäradress", "Primäradresse"},
     .hint = {"0 to 250, or empty for none.", "0 till 250, eller tomt för ingen.", "0 bis 250, oder leer für keine."},
     .isSeldomUsed = false},
    {.name = "name", .part = partOf(&MeterSetup::name, &MeterEdit::name),
     .option = "--name", .help = "A name for people, such as the flat", .valueName = "TEXT", .reportedAs = "name",
     .label = {"Name", "Namn", "Name"}, .isSeldomUsed = false},
    {.name = "wire_id", .part = partOf(&MeterSetup::wireId, &MeterEdit::wireId),
     .option = "--wire-id", .help = "A decimal id to use on the wire instead of its own, or none", .valueName = "8DIGITS",
     .reportedAs = "wire-id", .label = {"Id on the wire", "Nummer på bussen", "Nummer am Bus"},
     .hint = {"8 digits that masters see instead of its own id.", "8 siffror som mastern ser i stället för dess eget nummer.",
              "8 Ziffern, die ein Master statt der eigenen Nummer sieht."}},
    {.name = "adapter", .part = partOf(&MeterSetup::adapter, &MeterEdit::adapter),
     .option = "--adapter", .help = "The radio adapter that sends for it, or none", .valueName = "ADDRESS",
     .reportedAs = "adapter", .label = {"Radio adapter", "Radioadapter", "Funkadapter"},
     .hint = {"Only if an adapter sends for it under a key of its own. In full, as 12345678.ABC.01.37.",
              "Bara om en adapter sänder åt den med en egen nyckel. Hela adressen, som 12345678.ABC.01.37.",
              "Nur wenn ein Adapter mit eigenem Schlüssel für ihn sendet. Vollständig, wie 12345678.ABC.01.37."}},
    {.name = "locked", .part = partOf(&MeterSetup::locked, &MeterEdit::locked),
     .option = "--lock", .help = "A full list never replaces it",
     .offOption = "--unlock", .offHelp = "It may, unless it has a key or a name", .title = "Locked",
     .label = {"A full list never drops it", "En full lista släpper den aldrig", "Eine volle Liste verdrängt ihn nie"}},
    {.name = "container", .part = partOf(&MeterSetup::container, &MeterEdit::container),
     .option = "--container", .help = "Masters always get its telegram in a container",
     .offOption = "--no-container", .offHelp = "They get records where there are any", .title = "Always container",
     .label = {"Masters get its telegram in a container", "Mastern får telegrammet i en container",
               "Master erhalten sein Telegramm im Container"}},
    {.name = "layouts", .part = partOf(&MeterSetup::keepsLayouts, &MeterEdit::keepsLayouts),
     .option = "--layouts", .help = "Keep and serve the latest of up to four record layouts",
     .offOption = "--no-layouts", .offHelp = "Keep only its latest telegram", .title = "Keeps layouts",
     .label = {"Keep up to four record layouts", "Behåll upp till fyra postordningar", "Bis zu vier Datensatzfolgen behalten"}},
    {.name = "acknowledged", .part = partOf(&MeterSetup::acknowledged, &MeterEdit::acknowledged), .since = 2,
     .option = "--acknowledge", .help = "Findings that 'check' is to pass over for it, such as standing-still; \"\" for none",
     .valueName = "KINDS", .title = "Acknowledged", .label = {"Acknowledged findings", "Kvitterade anmärkningar", "Quittierte Befunde"},
     .hint = {"Any of: went-back jumped high-use standing-still rests-at-weekends",
              "Några av: went-back jumped high-use standing-still rests-at-weekends",
              "Beliebige von: went-back jumped high-use standing-still rests-at-weekends"}},
});
// clang-format on

constexpr std::array<std::string_view, 5> PatternNames{"went-back", "jumped", "high-use", "standing-still",
                                                       "rests-at-weekends"};

template <typename Value>
std::optional<std::string> spellPart(const Value& value)
{
    if constexpr (std::same_as<Value, bool>)
        return value ? "yes" : "no";
    else if constexpr (std::same_as<Value, std::string>)
        return value;
    else if (!value)
        return std::nullopt;
    else if constexpr (std::same_as<Value, std::optional<Key>>)
        return spellMeterKey(*value);
    else if constexpr (std::same_as<Value, std::optional<PrimaryAddress>>)
        return std::to_string(value->value);
    else
        return value->text();
}

template <typename Value>
Result<Value> parsePart(std::string_view name, std::string_view text)
{
    const std::string word = lowered(text);
    if constexpr (std::same_as<Value, bool>) {
        const bool isYes = word == "yes" || word == "true" || word == "1";
        if (!isYes && word != "no" && word != "false" && word != "0")
            return failure("{} must be yes or no, not {}", name, excerpt(word));
        return isYes;
    } else if constexpr (std::same_as<Value, std::string>) {
        return std::string(text);
    } else if constexpr (std::same_as<Value, std::optional<Key>>) {
        return parseMeterKey(text);
    } else {
        return word == "none" ? Result<Value>(Value()) : Result<Value>(Value::value_type::parse(text));
    }
}

} // namespace

std::span<const MeterField> meterFields()
{
    return MeterFields;
}

std::string_view nameOf(Pattern pattern)
{
    return PatternNames.at(static_cast<std::size_t>(pattern));
}

Result<std::vector<Pattern>> parsePatterns(std::string names)
{
    std::ranges::replace(names, ',', ' ');
    std::vector<Pattern> patterns;
    for (const std::string_view name : split(names, ' ')) {
        if (const auto* found = std::ranges::find(PatternNames, name); found != PatternNames.end())
            patterns.push_back(static_cast<Pattern>(found - PatternNames.begin()));
        else if (!name.empty())
            return failure("{} cannot be acknowledged; these can: {}", excerpt(name),
                           joined({PatternNames.begin(), PatternNames.end()}, ", "));
    }
    return patterns;
}

MeterField::Kind MeterField::kind() const
{
    // In the order of the variant, whose later ones are all codes.
    return std::min(static_cast<Kind>(part.index()), Kind::Code);
}

std::optional<std::string> MeterField::textIn(const MeterSetup& setup) const
{
    return std::visit([&](auto its) { return spellPart(setup.*its.stored); }, part);
}

Result<> MeterField::read(std::string_view text, MeterEdit& into) const
{
    const auto readPart = [&]<typename Value>(Part<Value> its) {
        return parsePart<Value>(name, text).map([&](const Value& value) { (into.*its.edited).emplace(value); });
    };
    return std::visit(readPart, part);
}

bool MeterField::isGivenIn(const MeterEdit& edit) const
{
    return std::visit([&](auto its) { return (edit.*its.edited).has_value(); }, part);
}

void MeterField::apply(const MeterEdit& edit, MeterSetup& setup) const
{
    if (!isGivenIn(edit))
        return;
    std::visit([&](auto its) { setup.*its.stored = *(edit.*its.edited); }, part);
    if (const auto* text = std::get_if<Part<std::string>>(&part))
        setup.*text->stored = printable(trimmed(setup.*text->stored));
}

bool MeterField::differs(const MeterSetup& one, const MeterSetup& other) const
{
    return std::visit([&](auto its) { return one.*its.stored != other.*its.stored; }, part);
}

bool MeterField::merge(MeterEdit& kept, const MeterEdit& more) const
{
    if (!isGivenIn(kept))
        std::visit([&](auto its) { kept.*its.edited = more.*its.edited; }, part);
    // Two lists may word a text differently; the first stands.
    return !isGivenIn(more) || kind() == Kind::Text || !differs(kept.appliedTo({}), more.appliedTo({}));
}

} // namespace bridge::meterdb
