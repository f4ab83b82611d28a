#pragma once

#include "wmbus/radio/radio_spec.h"

/// What each driver's file gives to the table of radios.
namespace bridge::wmbus {

std::unique_ptr<Driver> makeDemoDriver(const RadioSpec& spec, const Tuning& tuning);
std::unique_ptr<Driver> makeTextDriver(const RadioSpec& spec, const Tuning& tuning);
std::unique_ptr<Driver> makeBoardDriver(const RadioSpec& spec, const Tuning& tuning);
std::unique_ptr<Driver> makeRadiocraftsDriver(const RadioSpec& spec, const Tuning& tuning);
std::unique_ptr<Driver> makeTelitDriver(const RadioSpec& spec, const Tuning& tuning);
std::unique_ptr<Driver> makeIm871aDriver(const RadioSpec& spec, const Tuning& tuning);
std::unique_ptr<Driver> makeIu891aDriver(const RadioSpec& spec, const Tuning& tuning);
std::unique_ptr<Driver> makeAmberDriver(const RadioSpec& spec, const Tuning& tuning);
std::unique_ptr<Driver> makeCulDriver(const RadioSpec& spec, const Tuning& tuning);
std::unique_ptr<Driver> makeChipsDriver(const RadioSpec& spec, const Tuning& tuning);
std::unique_ptr<Driver> makeIqDriver(const RadioSpec& spec, const Tuning& tuning);

double bytesInSecond(const RadioSpec& spec);
std::vector<std::string> rtlSdrCommand(const RadioSpec& spec, const Tuning& tuning);
std::string_view diagnoseRtlSdr(std::string_view said);
Result<> checkIq(const RadioSpec& spec);
Result<> checkChannel(const RadioSpec& spec);
Result<> checkTopic(const RadioSpec& spec);
Result<> checkCommand(const RadioSpec& spec);

} // namespace bridge::wmbus
