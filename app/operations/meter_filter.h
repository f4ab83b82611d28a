#pragma once

#include "app/operations/meter_view.h"
#include "app/operations/options.h"

namespace bridge::app {

constexpr auto MediumHelp =
    "Only this medium: a name, where water, heat and cooling mean each kind; or a code of two hex digits";

/// An empty text admits any.
Result<config::InstallFilter> parseKindOfMeter(const std::string& manufacturer, const std::string& medium);

/// Which meters a list or a report is of.
struct MeterFilter {
    static std::span<const OptionRow> options();
    static MeterFilter read(OptionReader& given);

    bool passes(const MeterView& meter) const;
    /// What one that has left the list can be asked.
    bool passesName(const meterdb::MeterHandle& meter, const std::string& itsName) const;
    /// It asks how a meter is heard now.
    bool asksState() const;

    std::string name;
    config::InstallFilter kind;
    std::string keyState;
    bool alarm = false;
    bool notHeard = false;
    bool unreadable = false;
    bool hexId = false;
    std::optional<wmbus::Rssi> weakerThan;
    std::optional<Minutes> olderThan;
    std::string exactName;
    std::optional<meterdb::MeterHandle> only = {};
};

} // namespace bridge::app
