#pragma once

#include "app/lists/list.h"
#include "app/lists/row.h"

namespace bridge::app {

/// What is where in a table.
struct Layout {
    const ListRow* heading = nullptr;
    std::span<const ListRow> body;
    std::size_t id = 0;
    std::optional<std::size_t> key;
    std::optional<std::size_t> manufacturer;
    std::optional<std::size_t> primary;
    std::vector<std::size_t> names;
    /// The further columns of our own export, by their heading.
    std::map<std::string, std::size_t> own;
    /// Such as those for LoRa, which are left out.
    std::vector<std::size_t> otherKeys;
    /// Those that hold something, and are taken for nothing.
    std::vector<std::size_t> unused;
    /// In a row without a key, one that stands here has slipped, or begins a column of keys.
    std::vector<std::size_t> mustHoldNoKey;
    /// Its ids are long, so a short number in their column is a sum or a page number.
    bool hasLongIds = false;

    /// "column 2 'Serial No.'"
    std::string describe(std::size_t column) const;
};

/// A column is taken only where its heading or its content speaks for it, and the likeliest is taken even if it does
/// not parse: a lesser one would give wrong meters. Where that leaves a choice, the error names the flag that chooses.
Result<Layout> findLayout(std::span<const ListRow> rows, const ListOptions& options);

/// `layout` is null if none was found.
TableColumns describeColumns(std::span<const ListRow> rows, const Layout* layout);

} // namespace bridge::app
