#pragma once

#include "app/control/json.h"

namespace bridge::app {

/// Both take the rows of `meters list --json`, keep what people decided, and read back with `meters import`.
std::string exportCsv(const QJsonArray& meters, bool withKeys);
std::string exportJson(const QJsonArray& meters, bool withKeys);

} // namespace bridge::app
