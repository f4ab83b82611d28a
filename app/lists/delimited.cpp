#include "app/lists/cells.h"
#include "app/lists/formats.h"
#include "base/text.h"

namespace bridge::app {
namespace {

/// Stands for a gap of two or more spaces, as between aligned columns.
constexpr char WideGap = '\x1F';

class DelimitedReader {
public:
    DelimitedReader(std::string_view text, char delimiter) : m_rest(text), m_delimiter(delimiter) {}

    Result<Table> read(const std::string& name)
    {
        Table table{name};
        while (!m_rest.empty()) {
            Table::Row row{m_line};
            if (m_rest.starts_with("# ") || m_rest.starts_with("//"))
                m_rest.remove_prefix(std::min(m_rest.find('\n'), m_rest.size()));
            do {
                auto cell = nextCell();
                if (!cell)
                    return failure("{}, line {}: a quote is never closed", name, row.number);
                if (row.cells.size() < Table::MostColumns)
                    row.cells.push_back(tidyCell(*cell));
            } while (skipDelimiter());
            if (m_delimiter == ' ')
                joinSpacedKey(row.cells);
            if (const auto added = table.add(std::move(row)); !added)
                return failure(added);
        }
        return table;
    }

private:
    bool splitsOnBlanks() const { return m_delimiter == ' ' || m_delimiter == WideGap; }

    bool atCellEnd() const
    {
        if (m_rest.empty() || m_rest[0] == '\n' || m_rest[0] == m_delimiter)
            return true;
        return splitsOnBlanks() && (m_rest[0] == '\t' || m_rest.starts_with("  "));
    }

    std::optional<std::string> nextCell()
    {
        while (m_rest.starts_with(' ') || (splitsOnBlanks() && m_rest.starts_with('\t')))
            m_rest.remove_prefix(1);
        std::string cell;
        if (m_rest.starts_with('"') && !readQuoted(cell))
            return std::nullopt;
        for (; !atCellEnd(); m_rest.remove_prefix(1))
            cell += m_rest[0];
        return cell;
    }

    bool readQuoted(std::string& cell)
    {
        for (m_rest.remove_prefix(1); !m_rest.empty(); m_rest.remove_prefix(1)) {
            if (m_rest.starts_with("\"\"") ||
                (m_rest.starts_with("\\\"") && m_rest.size() > 2 && !contains(",;\t\n\"", m_rest.substr(2, 1)))) {
                m_rest.remove_prefix(1);
            } else if (m_rest[0] == '"') {
                m_rest.remove_prefix(1);
                return true;
            }
            m_line += m_rest[0] == '\n' ? 1 : 0;
            cell += m_rest[0];
        }
        return false;
    }

    /// False at the end of the line, which it also takes.
    bool skipDelimiter()
    {
        const bool lineGoesOn = !m_rest.empty() && m_rest[0] != '\n';
        m_line += lineGoesOn ? 0 : 1;
        m_rest.remove_prefix(m_rest.empty() ? 0 : 1);
        return lineGoesOn;
    }

    /// Between spaces, a key that is written in groups looks like many cells.
    static void joinSpacedKey(std::vector<std::string>& cells)
    {
        for (const auto& [width, count] : {std::pair{2U, 16}, {4U, 8}, {2U, 8}}) {
            const auto isGroup = [width = width](const std::string& cell, bool) {
                return cell.size() == width && fromHex(cell);
            };
            const auto first = std::search_n(cells.begin(), cells.end(), count, true, isGroup);
            // A longer run has another column in it, and nobody can tell at which end.
            if (first == cells.end() || (first + count != cells.end() && isGroup(first[count], true)))
                continue;
            *first = joined({first, first + count}, "");
            cells.erase(first + 1, first + count);
            return;
        }
    }

    std::string_view m_rest;
    char m_delimiter;
    std::size_t m_line = 1;
};

/// How much the table looks like a list of meters.
std::size_t likelihood(const Table& table)
{
    std::size_t score = 0;
    for (const Table::Row& row : table.rows) {
        const bool hasId =
            std::ranges::any_of(row.cells, [](const std::string& cell) { return parseIdCell(cell).has_value(); });
        score += (hasId ? 1 : 0) + (hasId && std::ranges::any_of(row.cells, looksLikeKey) ? 4 : 0);
    }
    return score;
}

} // namespace

Result<> Table::add(Row row)
{
    constexpr std::size_t MostRows = 200'000;
    constexpr std::size_t MostBytes = 4 * LargestUnpackedList;
    while (!row.cells.empty() && row.cells.back().empty())
        row.cells.pop_back();
    for (const std::string& cell : row.cells)
        bytes += sizeof(std::string) + cell.size();
    if (!row.cells.empty())
        rows.push_back(std::move(row));
    if (rows.size() > MostRows || bytes > MostBytes)
        return failure("{} is too large: a list has at most {} rows, of ordinary width", name, MostRows);
    return {};
}

Result<Table> tableFromText(const std::string& name, std::string_view text)
{
    constexpr std::size_t SampleSize = 65536;
    const std::string_view sample = text.size() <= SampleSize ? text : text.substr(0, text.rfind('\n', SampleSize) + 1);
    std::pair<std::size_t, char> best{0, ','};
    for (const char delimiter : {'\t', ';', ',', '|', WideGap, ' ', ':', '='}) {
        // The quote that is added closes one that the sample cuts, or that was never closed.
        auto table = DelimitedReader(sample, delimiter).read(name);
        table = table ? table : DelimitedReader(std::string(sample) + "\"", delimiter).read(name);
        if (const std::size_t score = table ? likelihood(*table) : 0; score > best.first)
            best = {score, delimiter};
    }
    return DelimitedReader(text, best.second).read(name);
}

} // namespace bridge::app
