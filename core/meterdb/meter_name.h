#pragma once

#include "meterdb/draft.h"

namespace bridge::meterdb {

/// An installed meter or an expected one.
using MeterHandle = std::variant<Address, ExpectedId>;

std::string textOf(const MeterHandle& handle);

/// ID, ID.MANUFACTURER or a full address.
Result<MeterHandle> parseMeterName(std::string_view text);

/// The listed meters that a name can mean: installed ones if there are any, else expected ones.
std::vector<MeterHandle> candidatesFor(const MeterHandle& name, const MeterList& meters);
/// The one meter that a user means, by its own id or its wire id.
Result<MeterHandle> resolveMeter(std::string_view text, const MeterList& meters);

Result<> put(Draft& draft, const MeterHandle& handle, const MeterEdit& edit);

/// What an installer wants to know of a meter's key.
enum class KeyState { Untested, NotNeeded, Opens, Wrong, Missing };

KeyState keyStateOf(const Meter& meter);
std::string_view nameOf(KeyState state);

} // namespace bridge::meterdb
