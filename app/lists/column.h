#pragma once

#include "app/lists/columns.h"
#include "app/lists/headings.h"

namespace bridge::app {

/// What a column's heading and its first cells say about it.
class Column {
public:
    Column(std::size_t index, const Layout& layout);

    std::size_t index() const { return m_index; }
    Role role() const { return m_role; }
    bool isEmpty() const { return m_cells.empty(); }

    bool holdsKeys() const;
    bool holdsLongKeys() const;
    bool holdsUuids() const;
    /// Numbers as long as ids are, whether or not they are ids.
    bool holdsLongNumbers() const;
    bool holdsLongIds() const;
    bool holdsMostlyIds() const;
    /// What an order's or a customer's number does, and a meter's does not.
    bool mostlyRepeats() const;
    bool holdsDates() const;
    bool countsRows() const;
    bool holdsManufacturerCodes() const;
    bool hasSameCellsAs(const Column& other) const;

private:
    std::size_t m_index;
    std::span<const ListRow> m_body;
    /// Without the empty ones.
    std::vector<std::string_view> m_cells;
    Role m_role = Role::Unknown;
};

} // namespace bridge::app
