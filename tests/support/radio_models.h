#pragma once

#include "support/simulated_dongles.h"
#include "support/simulated_modules.h"

#include <functional>
#include <ostream>

namespace bridge::test {

struct RadioModel {
    const char* name;
    const char* driver;
    std::function<std::unique_ptr<SimulatedRadio>()> make;
    /// The nearest that it has to T+C, and to S.
    wmbus::ModeSet forTC = wmbus::ModeTC;
    wmbus::ModeSet forS = wmbus::ModeS;
    bool givesRssi = true;
};

inline std::ostream& operator<<(std::ostream& out, const RadioModel& model)
{
    return out << model.name;
}

template <typename Device, typename... Arguments>
auto factoryNew(Arguments... arguments)
{
    return [=] { return std::make_unique<Device>(arguments...); };
}

inline const std::vector<RadioModel> RadioModels{
    {"Mbus1", "radiocrafts", factoryNew<SimulatedRadiocrafts>(1), wmbus::ModeT},
    {"Mbus2", "radiocrafts", factoryNew<SimulatedRadiocrafts>(2), wmbus::ModeT, wmbus::ModeT},
    {"Mbus3", "radiocrafts", factoryNew<SimulatedRadiocrafts>(3)},
    {"Mbus4", "radiocrafts", factoryNew<SimulatedRadiocrafts>(4), wmbus::ModeN, wmbus::ModeN},
    {"Me50Of2005", "telit", factoryNew<SimulatedTelit>("GC.U00"), wmbus::ModeT},
    {"Me50Of2013", "telit", factoryNew<SimulatedTelit>("GC.U03")},
    {"Me50For169", "telit", factoryNew<SimulatedTelit>("GI.U03"), wmbus::ModeN, wmbus::ModeN},
    {"Me70", "telit", factoryNew<SimulatedTelit>("GL.U03"), wmbus::ModeN, wmbus::ModeN},
    {"Im871a", "im871a", factoryNew<SimulatedIm871a>()},
    {"Im871aOld", "im871a", factoryNew<SimulatedIm871a>(Byte{0x13}), wmbus::ModeT},
    {"Iu891a", "iu891a", factoryNew<SimulatedIu891a>()},
    {"AmberFramed", "amber", factoryNew<SimulatedAmber>(true, true)},
    {"AmberUnframed", "amber", factoryNew<SimulatedAmber>(false, true)},
    {"AmberBare", "amber", factoryNew<SimulatedAmber>(false, false), wmbus::ModeTC, wmbus::ModeS, false},
    {"Cul", "cul", factoryNew<SimulatedCul>()},
    {"CulWithoutC", "cul", factoryNew<SimulatedCul>(false), wmbus::ModeT},
};

} // namespace bridge::test
