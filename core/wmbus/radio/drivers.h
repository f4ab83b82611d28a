#pragma once

#include "wmbus/radio/radio_spec.h"

/// What each driver's file gives to the table of radios.
namespace bridge::wmbus {

std::unique_ptr<Driver> makeDemoDriver(const RadioSpec& spec, const Tuning& tuning);
std::unique_ptr<Driver> makeTextDriver(const RadioSpec& spec, const Tuning& tuning);

} // namespace bridge::wmbus
