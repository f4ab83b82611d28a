#include "app/json/wired_template.h"

#include "wired_slave/uniform_layout.h"

namespace bridge::app::json {
namespace {

std::vector<TemplateRow> rowsOf(wmbus::MainLayout layout, config::InformationField information)
{
    constexpr std::size_t FirstRecordAt = 19;
    std::vector<TemplateRow> rows;
    auto add = [&, end = FirstRecordAt](TemplateRow row, std::size_t size) mutable {
        row.record = rows.size();
        row.offset = end + row.head.size();
        end = row.offset + size;
        rows.push_back(std::move(row));
    };
    if (information >= config::InformationField::Address)
        add({layout, 0, 0, {0x0C, 0x78}, "bcd32", "receiver"}, 4);
    if (information >= config::InformationField::AddressAge)
        add({layout, 0, 0, {0x02, 0x75}, "uint16", "age", "min"}, 2);
    if (information >= config::InformationField::AddressAgeRssi)
        add({layout, 0, 0, {0x01, 0xFD, 0x71}, "uint8", "signal"}, 1);
    for (const wired::UniformRecord* record : wired::uniformRecordsOf(layout)) {
        const auto quantity = record->quantity;
        const bool isDate = quantity == wmbus::MainQuantity::DueDate;
        const bool isBits = !quantity || quantity == wmbus::MainQuantity::ErrorFlags;
        add({layout, 0, 0, record->head,
             isDate ? "date" : fmt::format("{}{}", isBits ? "bits" : "int", 8 * record->size()),
             std::string(quantity ? nameOf(*quantity) : "alarms"), std::string(quantity ? unitOf(*quantity) : ""),
             isDate || isBits ? "" : wmbus::Decimal{1, record->exponent}.text(), quantity ? record->absent() : Bytes()},
            record->size());
    }
    return rows;
}

} // namespace

void mapFields(Fields& fields, TemplateRow& value)
{
    fields.show("layout", value.layout);
    fields.show("record", value.record);
    fields.show("offset", value.offset);
    fields.show("head", value.head);
    fields.show("type", value.type);
    fields.show("field", value.field);
    fields.show("unit", value.unit);
    fields.show("scale", value.scale);
    fields.show("absent", value.absent);
}

std::vector<TemplateRow> templateOf(std::optional<wmbus::MainLayout> only, config::InformationField information)
{
    std::vector<TemplateRow> all;
    for (wmbus::MainLayout layout{}; layout < wmbus::MainLayout::Count; layout = wmbus::MainLayout(Byte(layout) + 1))
        if (!only || only == layout)
            std::ranges::move(rowsOf(layout, information), std::back_inserter(all));
    return all;
}

std::vector<std::vector<std::string>> tableOf(const std::vector<TemplateRow>& rows)
{
    std::vector<std::vector<std::string>> table{
        {"LAYOUT", "RECORD", "OFFSET", "HEAD", "TYPE", "FIELD", "UNIT", "SCALE", "IF ABSENT"}};
    for (const TemplateRow& row : rows)
        table.push_back({std::string(nameOf(row.layout)), std::to_string(row.record), std::to_string(row.offset),
                         toHex(row.head, " "), row.type, row.field, row.unit, row.scale, toHex(row.absent, " ")});
    return table;
}

} // namespace bridge::app::json
