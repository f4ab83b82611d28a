#include "app/json/register_map.h"

#include "app/lists/cells.h"
#include "app/lists/export.h"
#include "app/system/qt_text.h"
#include "base/text.h"
#include "modbus/registers.h"
#include "wmbus/medium.h"

namespace bridge::app::json {
namespace {

struct MappedField {
    std::size_t offset;
    std::string name;
    std::string_view type;
    std::string_view unit = {};
    std::string_view scale = {};
};

std::vector<MappedField> mappedFieldsOf(std::optional<wmbus::MainLayout> layout, bool further)
{
    std::vector<MappedField> fields{{modbus::IdAt, "id", "bcd32"},
                                    {modbus::StateAt, "state", "uint16"},
                                    {modbus::StatusByteAt, "status_byte", "uint16"},
                                    {modbus::SignalAt, "rssi", "int16", "dBm"},
                                    {modbus::AgeAt, "age", "uint32", "s"}};
    auto addValue = [&, offset = std::size_t{modbus::FirstValueAt}](std::string_view name, std::string_view unit,
                                                                    bool isAmount) mutable {
        fields.push_back({offset, std::string(name), "int64", unit, isAmount ? "0.001" : ""});
        if (isAmount)
            fields.push_back({offset + modbus::FloatInValueAt, std::string(name), "float32", unit});
        offset += modbus::RegistersInValue;
    };
    if (!layout && !further)
        addValue("total", "", true);
    for (const auto quantity : layout ? modbus::valuesInSlot(*layout, further) : std::span<const wmbus::MainQuantity>())
        addValue(nameOf(quantity), unitOf(quantity), modbus::isInThousandths(quantity));
    // Last, for programs count the rows.
    fields.push_back({modbus::AlarmsAt, "alarms", "uint16"});
    return fields;
}

} // namespace

Result<MapChoice> MapChoice::of(const std::string& medium, bool further)
{
    if (medium.empty())
        return MapChoice{std::nullopt, further};
    return wmbus::parseMedium(medium).map([&](Byte code) { return MapChoice{wmbus::layoutOfMedium(code), further}; });
}

std::vector<std::string> registerMapHeadings()
{
    return {"slot", "unit_id", "register", "type", "field", "unit", "scale", "meter", "name"};
}

std::vector<std::vector<std::string>> registerMapRows(const MeterView& meter, const MapChoice& choice)
{
    const std::string slot = meter.slot.isGiven() ? std::to_string(meter.slot.number) : "";
    const auto place = meter.slot.isGiven() ? modbus::placeOf(meter.slot) : std::nullopt;
    if (!place)
        return {{slot, "", "", "",
                 meter.slot.isGiven() ? "beyond the last unit" : "no slot until the store can be written", "", "",
                 meterdb::textOf(meter.meter), meter.name}};
    std::vector<std::vector<std::string>> rows;
    for (const MappedField& field :
         mappedFieldsOf(meter.valueLayout ? meter.valueLayout : choice.assumed, choice.further))
        rows.push_back({slot, std::to_string(place->unit), std::to_string(place->firstRegister + field.offset),
                        std::string(field.type), field.name, std::string(field.unit), std::string(field.scale),
                        meterdb::textOf(meter.meter), meter.name});
    return rows;
}

QJsonValue spellRegisterMapRow(const std::vector<std::string>& row)
{
    QJsonObject object;
    for (std::size_t column = 0; const std::string& heading : registerMapHeadings()) {
        const std::string& cell = row.at(column++);
        const bool isNumber = heading == "slot" || heading == "unit_id" || heading == "register" || heading == "scale";
        const auto number = parseDecimal(cell);
        object.insert(toQt(heading), !isNumber ? toQt(cell) : number ? *number : QJsonValue());
    }
    return object;
}

std::string registerMapCsv(const MeterView& meter, const MapChoice& choice)
{
    std::string lines;
    for (std::vector<std::string>& row : registerMapRows(meter, choice)) {
        row.back() = guardFormulas(row.back());
        lines += csvLine(std::move(row));
    }
    return lines;
}

} // namespace bridge::app::json
