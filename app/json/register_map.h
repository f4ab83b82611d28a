#pragma once

#include "app/operations/meter_view.h"

#include <QJsonValue>

/// Where a PLC finds each meter's values.
namespace bridge::app::json {

struct MapChoice {
    /// It names the values of a meter whose medium is not known yet.
    std::optional<wmbus::MainLayout> assumed;
    /// Of a port with that option.
    bool further = false;

    /// `medium` may be empty.
    static Result<MapChoice> of(const std::string& medium, bool further);
};

std::vector<std::string> registerMapHeadings();
/// A row for each group of registers.
std::vector<std::vector<std::string>> registerMapRows(const MeterView& meter, const MapChoice& choice);
QJsonValue spellRegisterMapRow(const std::vector<std::string>& row);
/// A name in it cannot start a formula.
std::string registerMapCsv(const MeterView& meter, const MapChoice& choice);

} // namespace bridge::app::json
