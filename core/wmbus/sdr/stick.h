#pragma once

#include "wmbus/radio/radio_spec.h"

/// The band that a stream of samples covers. What a specification leaves open is as we set a stick.
namespace bridge::wmbus::sdr {

constexpr double HalfASignal = 120e3;

double rateOf(const RadioSpec& spec);
double centreOf(const RadioSpec& spec);

} // namespace bridge::wmbus::sdr
