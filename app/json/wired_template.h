#pragma once

#include "app/json/fields.h"
#include "config/settings.h"

/// Where a wired master finds each value in the uniform layout.
namespace bridge::app::json {

struct TemplateRow {
    wmbus::MainLayout layout{};
    /// Both count from 0; the offset is the value's, from the frame's first byte.
    std::size_t record = 0;
    std::size_t offset = 0;
    Bytes head;
    std::string type;
    std::string field;
    std::string unit = {};
    std::string scale = {};
    Bytes absent = {};
};
void mapFields(Fields& fields, TemplateRow& value);

/// Of one layout, or of all.
std::vector<TemplateRow> templateOf(std::optional<wmbus::MainLayout> only, config::InformationField information);
/// With the headings first.
std::vector<std::vector<std::string>> tableOf(const std::vector<TemplateRow>& rows);

} // namespace bridge::app::json
