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
    /// In a row where `other` holds one too.
    bool holdsKeysBeside(const Column& other) const;
    /// Numbers as long as ids are, whether or not they are ids.
    bool holdsLongNumbers() const;
    bool holdsLongIds() const;
    bool holdsFullIds() const;
    bool holdsMostlyIds() const;
    /// Such as a key's index or type: no key is that short, however it was damaged.
    bool holdsOnlyShortWords() const;
    bool holdsOnlyZeros() const;
    /// Such as "#REF!".
    bool holdsSpreadsheetErrors() const;
    /// What an order's or a customer's number does, and a meter's does not.
    bool mostlyRepeats() const;
    bool holdsDates() const;
    bool countsRows() const;
    bool holdsManufacturerCodes() const;
    /// Without a heading, three capitals may as well be a room or a kind of meter.
    bool holdsKnownManufacturers() const;
    /// Two spellings of one id count as the same.
    bool saysTheSameAs(const Column& other) const;

private:
    std::size_t m_index;
    std::span<const ListRow> m_body;
    /// Without the empty ones.
    std::vector<std::string_view> m_cells;
    Role m_role = Role::Unknown;
};

} // namespace bridge::app
