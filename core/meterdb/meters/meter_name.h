#pragma once

#include "meterdb/meters/meter_list.h"

namespace bridge::meterdb {

/// ID, ID.MANUFACTURER or a full address.
Result<MeterHandle> parseMeterName(std::string_view text);

/// The listed meters that a name can mean: the entry of just that name, else installed ones, else other entries.
std::vector<MeterHandle> candidatesFor(const MeterHandle& name, const MeterList& meters);
std::vector<MeterHandle> metersNamed(std::string_view name, const MeterList& meters);
/// The one meter that a user means: by its own id or its wire id, if `text` reads as `id`, or by its name.
Result<MeterHandle> resolveMeter(std::string_view text, const Result<MeterHandle>& id, const MeterList& meters);

/// How a list or a command spells the real key of 32 times F, which would otherwise mean "none".
constexpr std::string_view AllFfKey = "all-ff";

constexpr std::string_view BlankKeyNote =
    "a key of all F is taken as \"none\", as on the wire; for a meter that really has that key, write all-ff";

/// A meter's key as a user gives it. "none" gives none, and so does 32 times F, as on the wire.
Result<std::optional<Key>> parseMeterKey(std::string_view text);
/// The same where there must be a key, so that 32 times F is one.
Result<Key> parseRealKey(std::string_view text);
/// What both read back.
std::string spellMeterKey(const Key& key);
/// Whether the text is a key that is taken as "none", which the user should be told.
bool isBlankKey(std::string_view text);

} // namespace bridge::meterdb
