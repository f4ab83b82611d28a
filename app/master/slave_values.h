#pragma once

#include "app/master/reader.h"
#include "wmbus/decoder.h"
#include "wmbus/values/alarms.h"
#include "wmbus/values/main_values.h"

namespace bridge::app {

constexpr Byte ReceiverMedium = 0x31;

struct SlaveValues {
    std::vector<wmbus::Measurement> measurements;
    std::vector<wmbus::MainValue> main = {};
    /// The radio telegram, if the slave sent that; and what can be made of it without a key.
    Bytes container;
    wmbus::Decoded contained;
    const wmbus::MakerFormat* maker = nullptr;
    /// Beside the information field.
    bool hasValues = false;
    wmbus::AlarmSet alarms = {};
};

SlaveValues valuesOf(const SlaveData& slave);
/// A dash for the fixed structure, which names none.
std::string makerOf(const SlaveData& slave);

} // namespace bridge::app
