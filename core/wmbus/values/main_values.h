#pragma once

#include "wmbus/values/main_records.h"

/// The one rule that picks a meter's main and further values from its latest telegrams.
namespace bridge::wmbus {

/// The newest telegram's totals that are below half of the one before, with their due values. They are passed over; a
/// next that agrees is not.
Doubts fallsIn(std::span<const MainRecords> newestFirst);

/// Whether the last of them has a record that the newer ones do not make needless.
bool oldestAddsValue(MainLayout layout, std::span<const MainRecords> newestFirst);

MainLayout layoutOf(Byte trueMedium, std::span<const MainRecords> telegrams);

struct PickedValue : MainValue {
    Record record;
    /// Which of the telegrams it is from.
    std::size_t source = 0;
};

/// In the layout's order, without those that are absent.
std::vector<PickedValue> pickMainValues(MainLayout layout, std::span<const MainRecords> newestFirst);

} // namespace bridge::wmbus
