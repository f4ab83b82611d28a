#include "app/lists/table.h"

#include "app/lists/cells.h"
#include "app/lists/heading_row.h"
#include "app/lists/headings.h"
#include "app/lists/row_reader.h"
#include "base/text.h"

namespace bridge::app {
namespace {

constexpr std::size_t MostRowsNamed = 10;

std::string describeLayout(const Layout& layout)
{
    std::vector<std::string> parts{"ids in " + layout.describe(layout.id),
                                   layout.key ? "keys in " + layout.describe(*layout.key) : "no keys"};
    if (layout.manufacturer)
        parts.push_back("manufacturers in " + layout.describe(*layout.manufacturer));
    if (layout.primary)
        parts.push_back("primary addresses in " + layout.describe(*layout.primary));
    for (const std::size_t column : layout.names)
        parts.push_back("names in " + layout.describe(column));
    std::vector<std::string> unused;
    for (const std::size_t column : layout.unused)
        unused.push_back(layout.describe(column));
    return joined(parts, ", ") + (unused.empty() ? "" : "; not used: " + joined(unused, ", "));
}

bool headsOtherColumns(const ListRow& row, const Layout& layout)
{
    const auto hasAnotherHeading = [&](std::size_t column) {
        return layout.heading == nullptr || roleOf(row.cell(column)) != roleOf(layout.heading->cell(column));
    };
    const std::size_t key = layout.key.value_or(layout.id);
    const bool isHeading =
        row.cells.size() > 1 && roleOf(row.cell(layout.id)) != Role::Unknown && roleOf(row.cell(key)) != Role::Unknown;
    return isHeading && (hasAnotherHeading(layout.id) || hasAnotherHeading(key));
}

} // namespace

TableReader::TableReader(std::string name, std::string_view unit, const ListOptions& options, std::size_t& rowsLeft)
    : m_name(std::move(name)), m_unit(unit), m_options(options),
      m_rowsLeft(rowsLeft), m_list{{fmt::format("{}, {}", m_name, unit)}}
{
}

Result<> TableReader::add(ListRow row)
{
    constexpr std::size_t RowsInSample = 2000;
    constexpr std::size_t BytesInSample = 4U << 20;
    if (row.excess == ListRow::Excess::MeterData)
        return failure("{}: it goes on beyond column {}, the last that is read; delete the columns that are not needed",
                       placeOf(row.number), ListRow::MostColumns);
    m_hasExcessColumns = m_hasExcessColumns || row.excess != ListRow::Excess::Nothing;
    while (!row.cells.empty() && row.cells.back().empty())
        row.cells.pop_back();
    if (row.cells.empty())
        return {};
    if (m_rowsLeft == 0)
        return failure("{} is too large: a supplier's list has at most {} rows", m_name, MostRows);
    --m_rowsLeft;
    m_holdsKeys = m_holdsKeys || row.hasKey();
    if (m_layout) {
        read(row);
        return {};
    }
    for (const std::string& cell : row.cells)
        m_sampleBytes += sizeof(std::string) + cell.size();
    m_sample.push_back(std::move(row));
    if (m_sample.size() == RowsInSample || m_sampleBytes > BytesInSample)
        findColumns();
    return {};
}

void TableReader::skip(std::size_t number)
{
    if (++m_skippedCount <= MostRowsNamed)
        m_skipped.push_back(std::to_string(number));
}

void TableReader::findColumns()
{
    m_headingHalves = joinSplitHeading(m_sample);
    m_layout = findLayout(m_sample, m_options);
    if (m_options.onColumns)
        m_options.onColumns(describeColumns(m_sample, *m_layout ? &**m_layout : nullptr));
    if (!*m_layout)
        return;
    for (const ListRow& title : std::span(m_sample).first(m_sample.size() - (*m_layout)->body.size()))
        if (title.hasId())
            skip(title.number);
    for (const ListRow& row : (*m_layout)->body)
        read(row);
}

void TableReader::read(const ListRow& row)
{
    if (!*m_layout || m_errors.size() == MostRowsNamed)
        return;
    const Layout& layout = **m_layout;
    if (holdsNoMeter(layout, row))
        return noteRowWithoutMeter(row);
    if (hasDoubtfulId(layout, row))
        return readDoubtfulId(row);
    m_holdsKeys = m_holdsKeys || (layout.key && isZero(row.cell(*layout.key)));
    auto entry = readRow(layout, row);
    if (!entry)
        return m_errors.push_back(fmt::format("{}: {}", placeOf(row.number), entry.error()));
    if (m_otherHeadingRow != 0)
        m_errors.push_back(fmt::format("{}: another heading begins a table with other columns; save that one as a "
                                       "file of its own",
                                       placeOf(m_otherHeadingRow)));
    m_otherHeadingRow = 0;
    noteSection(row, *entry);
    const std::string_view maker = layout.manufacturer ? row.cell(*layout.manufacturer) : "";
    if (m_makerNote.empty() && !isBlankCell(maker) && !Manufacturer::parse(maker))
        m_makerNote =
            fmt::format("{}: {} is no manufacturer's code; meters with such an entry are matched by their id alone",
                        placeOf(row.number), excerpt(maker));
    entry->place.number = static_cast<std::uint32_t>(row.number);
    m_list.entries.push_back(std::move(*entry));
}

/// The number of the meters so far is a sum, and alone in its row that of the next page is no meter either.
void TableReader::readDoubtfulId(const ListRow& row)
{
    const std::string_view id = row.cell((*m_layout)->id);
    const bool isAlone = row.filledCells() == 1;
    const bool isNextPage = isAlone && id == std::to_string(m_lastPage + 1);
    const bool isSum = id == std::to_string(m_list.entries.size()) && (isAlone || m_list.entries.size() > 1);
    if (!isNextPage && !isSum)
        return m_errors.push_back(fmt::format("{}: {} is short for an id and has no key; if it is a meter, write it as "
                                              "{:0>8}, and if not, delete that {}",
                                              placeOf(row.number), excerpt(id), id, m_unit));
    m_lastPage += isNextPage ? 1 : 0;
    noteRowWithoutMeter(row);
}

void TableReader::noteRowWithoutMeter(const ListRow& row)
{
    const ListRow* heading = (*m_layout)->heading;
    const bool repeatsHeading = (heading != nullptr && heading->cells == row.cells) ||
                                std::ranges::count(m_headingHalves, row.cells, &ListRow::cells) > 0;
    m_followsOtherText = m_hasSeenKey && !repeatsHeading;
    if (m_lastMeterRow != 0 && !repeatsHeading && headsOtherColumns(row, **m_layout))
        m_otherHeadingRow = row.number;
    skip(row.number);
}

/// Below the meters, suppliers put order numbers and the like.
void TableReader::noteSection(const ListRow& row, const ListEntry& entry)
{
    const bool followsGap = m_hasSeenKey && row.number > m_lastMeterRow + 1;
    const bool startsSection = m_followsOtherText || (followsGap && !m_hasGaps);
    if (entry.edit.key)
        m_doubtfulEnd.clear();
    else if (startsSection && m_doubtfulEnd.empty())
        m_doubtfulEnd =
            fmt::format("{}: {} stands apart below the meters and has no key, so it may be no meter; delete "
                        "that line, or move it up to the others",
                        placeOf(row.number), excerpt(row.cell((*m_layout)->id)));
    m_hasGaps =
        m_hasGaps || (m_lastMeterRow != 0 && row.number > m_lastMeterRow + 1) ||
        (m_lastMeterRow == 0 && (*m_layout)->heading != nullptr && row.number > (*m_layout)->heading->number + 1);
    m_hasSeenKey = m_hasSeenKey || entry.edit.key;
    m_followsOtherText = false;
    m_lastMeterRow = row.number;
}

void TableReader::addNotes()
{
    const Layout& layout = **m_layout;
    std::vector<std::string>& notes = m_list.notes;
    notes.push_back(fmt::format("{}: {}", m_name, describeLayout(layout)));
    for (const std::size_t column : layout.otherKeys)
        notes.push_back(
            fmt::format("{}: left out {}, which looks like keys of another kind", m_name, layout.describe(column)));
    if (m_hasExcessColumns)
        notes.push_back(fmt::format("{}: left out what follows column {}", m_name, ListRow::MostColumns));
    if (!m_makerNote.empty())
        notes.push_back(m_makerNote);
    if (m_skippedCount > 0)
        notes.push_back(fmt::format(
            "{}: no meter in {} {}{}", m_name, m_unit, joined(m_skipped, ", "),
            m_skippedCount > MostRowsNamed ? fmt::format(" and {} more", m_skippedCount - MostRowsNamed) : ""));
}

Result<SuppliedList> TableReader::finish()
{
    if (isEmpty())
        return failure("{}: it is empty", m_name);
    if (!m_layout)
        findColumns();
    if (!*m_layout)
        return failure("{}: {}", m_name, m_layout->error());
    if (!m_errors.empty() || !m_doubtfulEnd.empty())
        return failure("{}", m_errors.empty() ? m_doubtfulEnd : joined(m_errors, "\n"));
    if (m_list.entries.empty() && m_skippedCount > 0)
        return failure("{}: no {} holds a meter's id in {}", m_name, m_unit, (*m_layout)->describe((*m_layout)->id));
    addNotes();
    return std::move(m_list);
}

} // namespace bridge::app
