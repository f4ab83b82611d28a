#pragma once

#include "app/json/reports.h"

namespace bridge::app {

/// Each meter is counted once by what changes, and once by what its key does.
void printImportReport(const json::ImportReport& report, bool isDryRun);

} // namespace bridge::app
