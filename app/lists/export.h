#pragma once

#include "meterdb/meter.h"

/// Our own lists keep what people decided, and read back with `meters import`.
namespace bridge::app {

enum class ExportFormat { Csv, Json };

struct ExportedMeter {
    meterdb::MeterHandle meter;
    meterdb::MeterSetup setup;
};

std::string exportList(const std::vector<ExportedMeter>& meters, ExportFormat format, bool withKeys);

/// By the start of a file.
bool isOwnExport(std::string_view start);
/// Nothing was added to it, such as a column of keys.
bool isUneditedExport(std::string_view start);
bool isExportWithKeys(std::string_view start);
std::size_t mostRowsOf(std::string_view start);

} // namespace bridge::app
