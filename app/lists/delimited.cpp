#include "app/lists/cells.h"
#include "app/lists/export.h"
#include "app/lists/formats.h"
#include "app/lists/headings.h"
#include "app/lists/spaced_columns.h"
#include "app/lists/table.h"
#include "app/system/qt_text.h"
#include "base/text.h"

#include <QRegularExpression>

namespace bridge::app {
namespace {

/// Stands for a gap of two or more spaces, as between aligned columns.
constexpr char WideGap = '\x1F';

class DelimitedReader {
public:
    DelimitedReader(std::string_view text, char delimiter) : m_rest(text), m_delimiter(delimiter) {}

    bool atEnd() const { return m_rest.empty(); }

    /// The next line, if it is a comment.
    std::string_view nextComment() const
    {
        return m_rest.starts_with("# ") || m_rest.starts_with("//") ? m_rest.substr(0, m_rest.find('\n')) : "";
    }

    Result<ListRow> nextRow()
    {
        ListRow row{m_line};
        m_rest.remove_prefix(nextComment().size());
        std::size_t column = 0;
        for (bool lineGoesOn = true; lineGoesOn; lineGoesOn = skipDelimiter()) {
            const auto cell = nextCell();
            if (!cell)
                return failure("line {}: a quote is never closed", row.number);
            if (hasSwallowedRows(*cell))
                return failure("line {}: a quote is left open, and takes in the lines up to {}; close or remove it",
                               row.number, m_line);
            row.set(column++, tidyCell(*cell));
        }
        if (m_delimiter == ' ')
            joinSpacedKey(row.cells);
        return row;
    }

private:
    bool splitsOnBlanks() const { return m_delimiter == ' ' || m_delimiter == WideGap; }

    /// A note may have several lines, but no key or id in a cell of its own.
    bool hasSwallowedRows(std::string_view cell) const
    {
        if (!contains(cell, "\n"))
            return false;
        for (const std::string_view line : split(cell, '\n')) {
            const auto pieces = split(line, m_delimiter == WideGap ? ' ' : m_delimiter);
            const auto isRowsOwn = [&](std::string_view piece) {
                const std::string text = tidyCell(piece);
                return looksLikeKey(text) || (pieces.size() > 1 && isLongNumber(text) && isId(text));
            };
            if (std::ranges::any_of(pieces, isRowsOwn))
                return true;
        }
        return false;
    }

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

/// How much the rows look like a list of meters. A whole key counts most: an id may be damaged, or a comma inside it.
std::size_t likelihood(std::string_view sample, char delimiter)
{
    std::size_t score = 0;
    for (const std::string_view line : split(sample, '\n')) {
        // Line by line and with a quote to spare, so that a stray one does not hide the delimiter.
        const std::string closed = std::string(line) + '"';
        const ListRow row = DelimitedReader(line, delimiter)
                                .nextRow()
                                .or_else([&](auto&&) { return DelimitedReader(closed, delimiter).nextRow(); })
                                .value_or(ListRow());
        const auto isWholeKey = [](const std::string& cell) { return isLongKey(cell) && Key::parse(cell); };
        const auto isHeading = [](const std::string& cell) { return roleOf(cell) != Role::Unknown; };
        const bool hasId = row.hasId();
        score += hasId ? (row.hasKey() ? 3 : 1) : 0;
        score += row.cells.size() > 1 && std::ranges::any_of(row.cells, isWholeKey) ? 4 : 0;
        score += score == 0 && std::ranges::count_if(row.cells, isHeading) > 1 ? 3 : 0;
    }
    return score;
}

char likeliestDelimiter(std::string_view text)
{
    constexpr std::size_t SampleSize = 65536;
    std::pair<std::size_t, char> best{0, ','};
    for (const char delimiter : {'\t', ';', ',', '|', WideGap, ' ', ':', '='})
        if (const std::size_t score = likelihood(text.substr(0, SampleSize), delimiter); score > best.first)
            best = {score, delimiter};
    return best.second;
}

std::vector<ListRow> firstRows(std::string_view text, char delimiter)
{
    std::vector<ListRow> rows;
    for (DelimitedReader reader(text, delimiter); !reader.atEnd() && rows.size() < 2 * ListRow::MostTitleRows;)
        rows.push_back(reader.nextRow().value_or(ListRow()));
    return rows;
}

bool mentionsKey(std::string_view line)
{
    static const QRegularExpression spelled("[[:xdigit:]]{32}");
    return spelled.match(toQt(line)).hasMatch();
}

} // namespace

Result<SuppliedList> readDelimited(const std::string& name, std::string_view text, const ListOptions& options)
{
    const char delimiter = isOwnExport(text) ? ',' : likeliestDelimiter(text);
    const bool isSpaced = delimiter == ' ' || delimiter == WideGap;
    SpacedColumns spaced(isSpaced ? firstRows(text, delimiter) : std::vector<ListRow>(), delimiter == ' ', options);
    std::size_t rowsLeft = mostRowsOf(text);
    TableReader table(name, "line", options, rowsLeft);
    for (DelimitedReader reader(text, delimiter); !reader.atEnd();) {
        const std::string_view comment = reader.nextComment();
        auto row = reader.nextRow().and_then([&](ListRow words) { return spaced.align(std::move(words)); });
        if (!row)
            return failure("{}, {}", name, row.error());
        if (!comment.empty() && mentionsKey(comment))
            table.skip(row->number);
        if (const auto added = table.add(std::move(*row)); !added)
            return failure(added);
    }
    auto list = table.finish();
    const bool mayBePasted = isSpaced || delimiter == ':' || !contains(text, std::string(1, delimiter));
    if (!list && mayBePasted && table.holdsKeys())
        return failure(
            "{}\nIf this text was copied from a PDF, put each meter on one line, with its whole key and with "
            "semicolons between the columns",
            list.error());
    return list;
}

} // namespace bridge::app
