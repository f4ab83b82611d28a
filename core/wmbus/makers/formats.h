#pragma once

#include "wmbus/makers/maker_format.h"

/// Each has a file of its own, and a row in the table of maker_format.cpp.
namespace bridge::wmbus::makers {

extern const MakerFormat TechemAllocator, TechemWater, TechemWater50, TechemHeat, TechemSmoke;
extern const MakerFormat QundisWalkBy;
extern const MakerFormat Apator162, ApatorNa1, Apator08, ApatorItn30, ApatorItn40, ApatorRelay;
extern const MakerFormat DiehlRealData, DiehlIzar, DiehlIzarShort;
extern const MakerFormat Bfw240;
extern const MakerFormat ZennerEdc;

/// Nothing, unless it is one of that maker's private codes.
std::optional<Byte> techemMedium(const Address& meter);
std::optional<Byte> apator08Medium(const Address& meter);

constexpr std::string_view ApatorKeyHint = "Apator's modules often keep their factory key, which is all zeros";

} // namespace bridge::wmbus::makers
