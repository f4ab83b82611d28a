#pragma once

#include "app/lists/row.h"

#include <span>

namespace bridge::app {

/// The row above the first key that names the most columns; for a language that we do not know, the last of words.
const ListRow* findHeading(std::span<const ListRow> rows);

/// Makes one row of a heading that is complete only with the row next to it, and returns those two; or none.
std::vector<ListRow> joinSplitHeading(std::vector<ListRow>& rows);

} // namespace bridge::app
