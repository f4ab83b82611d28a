#pragma once

#include "app/json/messages.h"
#include "app/master/slave_values.h"
#include "app/operations/findings.h"

/// What only the command line prints.
namespace bridge::app::json {

struct ImportReport {
    std::vector<ImportedMeter> meters;
    std::vector<std::string> notes;
    std::vector<std::string> warnings;
};

struct DecodedTelegram {
    Bytes telegram;
    wmbus::Decoded decoded;
    std::vector<wmbus::MainValue> values;
    wmbus::AlarmSet alarms;
};

struct MetersAlarm {
    const MeterView* meter;
    AlarmView alarm;
};

struct DeviceReport {
    std::string path;
    std::string usbId;
    std::string product;
    std::string radio;
    bool isGuess = false;
    std::string warning;
};

void mapFields(Fields& fields, ImportReport& value);
void mapFields(Fields& fields, DecodedTelegram& value);
void mapFields(Fields& fields, MetersAlarm& value);
void mapFields(Fields& fields, DeviceReport& value);
void mapFields(Fields& fields, SlaveData& value);
void mapFields(Fields& fields, Finding& value);

/// An object of names and values.
QJsonValue spellSettings(const std::vector<SettingView>& settings);

} // namespace bridge::app::json
