#pragma once

#include "app/lists/formats.h"

namespace bridge::app {

/// What is where in a table.
struct Layout {
    const Table::Row* heading = nullptr;
    std::span<const Table::Row> body;
    std::size_t id = 0;
    std::optional<std::size_t> key;
    std::optional<std::size_t> manufacturer;
    std::optional<std::size_t> primary;
    std::vector<std::size_t> names;
    /// The further columns of our own export, by their heading.
    std::map<std::string, std::size_t> own;
    /// Its ids are long, so a short number in their column is a sum or a page number.
    bool hasLongIds = false;

    /// "column 2 'Serial No.'"
    std::string describe(std::size_t column) const;
};

/// By heading and content. Where they leave a choice, the error names the candidates and the flag that chooses.
Result<Layout> findLayout(const Table& table, const ListOptions& options);

} // namespace bridge::app
