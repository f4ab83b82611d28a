#include "app/lists/spaced_columns.h"

#include "app/lists/cells.h"
#include "app/lists/heading_row.h"

namespace bridge::app {
namespace {

bool headsKeys(Role role)
{
    return isOneOf(role, {Role::Key, Role::RadioKey});
}

bool headsIds(Role role)
{
    return isOneOf(role, {Role::Id, Role::RadioId});
}

bool mayHeadIds(Role role)
{
    return headsIds(role) || isOneOf(role, {Role::Radio, Role::AnyNumber});
}

/// As in "1234 5678", where either group would pass for an id without its zeros.
bool mayHaveGroupedId(const std::vector<std::string>& words)
{
    constexpr std::size_t IdDigits = 8;
    if (std::ranges::any_of(words, [](const std::string& word) { return word.size() >= IdDigits && isId(word); }))
        return false;
    for (auto first = words.begin(); first != words.end(); ++first) {
        std::size_t digits = 0;
        for (auto word = first; word != words.end() && isDigits(*word) && digits < IdDigits; ++word)
            digits += word->size();
        if (digits == IdDigits)
            return true;
    }
    return false;
}

bool isMeterRow(const ListRow& row)
{
    return row.hasKey() || std::ranges::any_of(row.cells, isLongId);
}

/// As in "Serial number", "Radio ID" and "AES key"; but not "Serial Key" or "Pos ID".
bool continuesPhrase(const std::string& phrase, const std::string& word)
{
    const Role before = roleOf(phrase);
    const Role role = roleOf(word);
    if (word.starts_with('('))
        return true;
    if (role == Role::Key)
        return isOneOf(before, {Role::Key, Role::Radio}) || roleOf(phrase + word) == Role::RadioKey ||
               lowered(phrase) == "encryption";
    if (lowered(word) == "id")
        return isOneOf(before, {Role::Id, Role::Radio, Role::RadioId}) || lowered(phrase) == "device";
    return role == Role::AnyNumber && before != Role::Unknown && !headsKeys(before) && !contains(phrase, " ");
}

std::vector<std::string> phrasesOf(const std::vector<std::string>& words)
{
    std::vector<std::string> phrases;
    for (const std::string& word : words) {
        if (!phrases.empty() && continuesPhrase(phrases.back(), word))
            phrases.back() += " " + word;
        else
            phrases.push_back(word);
    }
    return phrases;
}

/// Each half alone would pass for the short key of an old meter.
void joinKeyHalves(std::vector<std::string>& words)
{
    const auto isHalf = [](const std::string& word) { return word.size() == Key::Size && fromHex(word, ""); };
    const auto firstId = std::ranges::find_if(words, isId);
    const auto half = std::ranges::adjacent_find(
        words, [&](const std::string& left, const std::string& right) { return isHalf(left) && isHalf(right); });
    if (half == words.end() || (half == firstId && std::none_of(half + 2, words.end(), isLongId)))
        return;
    *half += half[1];
    words.erase(half + 1);
}

} // namespace

SpacedColumns::SpacedColumns(std::span<const ListRow> firstRows, bool areWords, const ListOptions& options)
    : m_options(options)
{
    const ListRow* heading = findHeading(firstRows);
    if (heading == nullptr)
        return;
    m_headingAsRead = heading->cells;
    setHeading(areWords ? phrasesOf(heading->cells) : heading->cells);
    // "Name Number" and "Meter ID" may be two columns after all.
    const auto body = firstRows.subspan(heading + 1 - firstRows.data());
    const auto first = std::ranges::find_if(body, isMeterRow);
    const bool fitsOnlyAsWords =
        first != body.end() && first->cells.size() == heading->cells.size() && !takesText() && !fit(first->cells);
    if (fitsOnlyAsWords || std::ranges::none_of(m_roles, mayHeadIds))
        setHeading(heading->cells);
}

Result<ListRow> SpacedColumns::align(ListRow row) const
{
    if (row.cells == m_headingAsRead)
        row.cells = m_heading;
    if (m_heading.empty() || !isMeterRow(row))
        return row;
    // A line of text with an order's number in it is no row of the table.
    const auto idColumn = static_cast<std::size_t>(std::ranges::find_if(m_roles, headsIds) - m_roles.begin());
    if (!row.hasKey() && !isId(row.cell(idColumn)) && (idColumn == 0 || std::ranges::any_of(m_roles, headsKeys)))
        return row;
    if (row.cells.size() > m_heading.size() && std::ranges::any_of(m_roles, mayHeadIds) && mayHaveGroupedId(row.cells))
        return failure("line {}: the id may be written in groups; put semicolons between the columns", row.number);
    auto cells = fit(row.cells);
    if (takesText() && (!cells || (*cells != row.cells && row.cells.size() == m_heading.size())))
        return failure("line {}: spaces do not tell which words belong to which column; put semicolons between the "
                       "columns, or give --name-column none and --primary-column none",
                       row.number);
    if (cells)
        row.cells = std::move(*cells);
    return row;
}

void SpacedColumns::setHeading(Words heading)
{
    m_heading = std::move(heading);
    m_roles.clear();
    std::ranges::transform(m_heading, std::back_inserter(m_roles), roleOf);
}

bool SpacedColumns::isTaken(Role role) const
{
    const auto takes = [&](Role wanted, const std::string& given) {
        return given.empty() ? role == wanted : lowered(given) != "none" && isOneOf(role, {wanted, Role::Unknown});
    };
    return takes(Role::Name, m_options.nameColumn) || takes(Role::Primary, m_options.primaryColumn);
}

bool SpacedColumns::takesText() const
{
    return std::ranges::any_of(m_roles, std::bind_front(&SpacedColumns::isTaken, this));
}

std::optional<SpacedColumns::Words> SpacedColumns::fit(Words words) const
{
    if (std::ranges::count(m_roles, Role::OtherKey) == 0)
        joinKeyHalves(words);
    // Pairs of a column and the word that must be its cell.
    std::map<std::size_t, std::size_t> anchors;
    const auto anchor = [&](auto isColumn, auto isWord) {
        if (std::ranges::count_if(m_roles, isColumn) != std::ranges::count_if(words, isWord))
            return;
        auto word = words.begin();
        for (std::size_t column = 0; column < m_roles.size(); ++column) {
            if (!isColumn(m_roles[column]))
                continue;
            word = std::find_if(word, words.end(), isWord);
            anchors[column] = word++ - words.begin();
        }
    };
    anchor(headsKeys, looksLikeKey);
    anchor(headsIds, isLongId);
    anchors[m_roles.size()] = words.size();

    Words cells;
    std::size_t next = 0;
    for (const auto& [column, word] : anchors) {
        if (word < next || !fitRun(std::span(words).subspan(next, word - next), column, cells))
            return std::nullopt;
        if (word < words.size())
            cells.push_back(words[word]);
        next = word + 1;
    }
    return cells;
}

/// Fills `cells` up to `endColumn`.
bool SpacedColumns::fitRun(std::span<const std::string> words, std::size_t endColumn, Words& cells) const
{
    const auto roles = std::span(m_roles).subspan(cells.size(), endColumn - cells.size());
    const bool isLast = endColumn == m_roles.size();
    const auto isText = [&](Role role) { return !headsIds(role) && !headsKeys(role) && role != Role::Radio; };
    const bool isUnused =
        !roles.empty() && std::ranges::all_of(roles, [&](Role role) { return isText(role) && !isTaken(role); });
    const bool endsInName = !roles.empty() && isText(roles.back()) && roles.back() != Role::Primary &&
                            std::ranges::all_of(roles.first(roles.size() - 1), [](Role role) {
                                return !isOneOf(role, {Role::Unknown, Role::Other, Role::AnyNumber});
                            });
    const bool endsInRemark = isLast && roles.size() == 1 && roles[0] == Role::Primary;
    if (words.size() > roles.size() && !roles.empty() && !endsInRemark) {
        const Words last(words.begin() + std::ssize(roles) - 1, words.end());
        cells.insert(cells.end(), words.begin(), words.end() - std::ssize(last));
        cells.push_back(joined(last, " "));
        const bool hidesId = roles.back() != Role::Name && std::ranges::any_of(last, isLongId);
        return (isUnused || endsInName) && !hidesId && std::ranges::none_of(last, looksLikeKey);
    }
    if (roles.empty() && !words.empty() && !isLast)
        return false;
    // The last cells of a line may be missing; but a number under the name may be the primary address.
    const bool mayLackName = !words.empty() && words.size() < roles.size() && roles[words.size() - 1] == Role::Name &&
                             roles[words.size()] == Role::Primary && isDigits(words.back());
    const bool mayLackEnd = isLast && !mayLackName;
    if (words.size() < roles.size() && !isUnused && !mayLackEnd &&
        !(words.empty() && std::ranges::all_of(roles, isText)))
        return false;
    cells.insert(cells.end(), words.begin(), words.end());
    cells.resize(isLast ? cells.size() : endColumn);
    return true;
}

} // namespace bridge::app
