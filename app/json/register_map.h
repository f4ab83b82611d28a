#pragma once

#include "app/operations/meter_view.h"

#include <QJsonValue>

/// Where a PLC finds each meter's values.
namespace bridge::app::json {

std::vector<std::string> registerMapHeadings();
/// A row for each group of registers. `assumed` names the values of a meter whose medium is not known yet.
std::vector<std::vector<std::string>> registerMapRows(const MeterView& meter, std::optional<wmbus::MainLayout> assumed);
QJsonValue spellRegisterMapRow(const std::vector<std::string>& row);
/// A name in it cannot start a formula.
std::string registerMapCsv(const MeterView& meter, std::optional<wmbus::MainLayout> assumed);

} // namespace bridge::app::json
