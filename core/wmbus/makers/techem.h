#pragma once

#include "wmbus/makers/parts.h"

/// What Techem's formats share: the due date at 12, an amount at that date, and one since then. Version and medium
/// choose the layout, and are the only real guard: half of all random bodies have valid dates.
namespace bridge::wmbus::makers {

bool isTechem(const MakerTelegram& in, std::initializer_list<Byte> versions, std::initializer_list<Byte> media);

struct TechemDates {
    Date due;
    /// Nothing if it is the due date's day and month: that is a year on, except on the day of commissioning.
    std::optional<Date> reading;
};

/// The day of reading has no year; it is within a year after the due date. Nothing, unless both days exist.
std::optional<TechemDates> techemDates(ByteView telegram, unsigned month, unsigned day);
/// With the day of reading at 16, as allocators and water meters have it.
std::optional<TechemDates> techemDates(ByteView telegram);

} // namespace bridge::wmbus::makers
