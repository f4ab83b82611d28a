#pragma once

#include "app/lists/columns.h"

namespace bridge::app {

/// A title, a repeated heading or a sum. A row with a key or a long number is never one of these.
bool holdsNoMeter(const Layout& layout, const ListRow& row);
/// A short number among long ids, without a key: an id that has lost its zeros, or a count.
bool hasDoubtfulId(const Layout& layout, const ListRow& row);
/// Without its place.
Result<ListEntry> readRow(const Layout& layout, const ListRow& row);

} // namespace bridge::app
