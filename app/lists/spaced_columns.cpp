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

/// For names or primary addresses, whose form does not show a slip.
bool isTaken(Role role)
{
    return isOneOf(role, {Role::Name, Role::Primary});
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
        return (isOneOf(before, {Role::Key, Role::Radio}) && !contains(phrase, " ")) ||
               roleOf(phrase + word) == Role::RadioKey || lowered(phrase) == "encryption";
    if (lowered(word) == "id")
        return isOneOf(before, {Role::Id, Role::Radio, Role::RadioId}) || lowered(phrase) == "device";
    return role == Role::AnyNumber && !isOneOf(before, {Role::Unknown, Role::Name}) && !headsKeys(before) &&
           !contains(phrase, " ");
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

bool hasDigit(std::string_view word)
{
    return word.find_first_of("0123456789") != std::string_view::npos;
}

/// Each word can be what the one above it announces, so "Serial No" and "Meter ID" may be two columns.
bool fitsWordForWord(const ListRow& heading, const ListRow& row)
{
    return std::ranges::equal(heading.cells, row.cells, [](const std::string& title, const std::string& word) {
        const Role role = roleOf(title);
        const bool headsNumbers = isOneOf(role, {Role::AnyNumber, Role::Primary}) || lowered(title) == "id";
        if (looksLikeKey(word))
            return headsKeys(role);
        // One character may be a flag, or stand for no key.
        return headsKeys(role) ? word.size() == 1 : !headsNumbers || hasDigit(word);
    });
}

/// The column that an option names; or one beyond the heading.
std::size_t columnOf(const std::string& given, const std::vector<std::string>& heading)
{
    if (const auto number = parseInteger(given); number > 0)
        return static_cast<std::size_t>(*number - 1);
    return std::ranges::find(heading, lowered(given), [](const std::string& cell) { return lowered(cell); }) -
           heading.begin();
}

} // namespace

SpacedColumns::SpacedColumns(std::span<const ListRow> firstRows, bool areWords, const ListOptions& options)
    : m_options(options), m_areWords(areWords)
{
    const ListRow* heading = findHeading(firstRows);
    if (heading == nullptr)
        return;
    m_headingAsRead = *heading;
    setHeading(areWords ? phrasesOf(heading->cells) : heading->cells);
    const auto body = firstRows.subspan(heading + 1 - firstRows.data());
    const auto found = std::ranges::find_if(body, isMeterRow);
    const ListRow first = found != body.end() ? *found : ListRow();
    m_countsWords = optionsCountWords(first);
    if (m_countsWords || std::ranges::none_of(m_roles, mayHeadIds) ||
        (fitsWordForWord(*heading, first) && (!takesText() || !fit(first.cells))))
        setHeading(heading->cells);
}

Result<ListRow> SpacedColumns::align(ListRow row)
{
    if (row.cells == m_headingAsRead.cells)
        row.cells = m_heading;
    if (m_heading.empty() || !isMeterRow(row))
        return row;
    // A line of text with an order's number in it is no row of the table.
    const auto idColumn = static_cast<std::size_t>(std::ranges::find_if(m_roles, headsIds) - m_roles.begin());
    if (!row.hasKey() && !isId(row.cell(idColumn)) && (idColumn == 0 || std::ranges::any_of(m_roles, headsKeys)))
        return row;
    if (row.cells.size() > m_heading.size() && std::ranges::any_of(m_roles, mayHeadIds) && mayHaveGroupedId(row.cells))
        return failure("line {}: the id may be written in groups; put semicolons between the columns", row.number);
    auto cells = m_countsWords ? row.cells : fit(row.cells);
    const bool fitsBothWays = cells != row.cells && row.cells.size() == m_heading.size();
    if (takesText() && (!cells || fitsBothWays || cutsName(*cells) || mayHideNumberInName(*cells)))
        return failure("line {}: spaces do not tell which words belong to which column; put semicolons between the "
                       "columns, or give --name-column none and --primary-column none{}",
                       row.number,
                       std::ranges::count(m_roles, Role::Primary) > 0 && m_options.primaryColumn.empty()
                           ? "; if every name is one word and has its address, --primary-column says so"
                           : "");
    if (cells)
        row.cells = std::move(*cells);
    return row;
}

void SpacedColumns::setHeading(Words heading)
{
    m_heading = std::move(heading);
    // An option may name a heading by one of its words.
    for (const std::string& given :
         {m_options.idColumn, m_options.keyColumn, m_options.primaryColumn, m_options.nameColumn})
        for (std::string& phrase : m_heading)
            if (m_areWords && columnOf(given, m_heading) == m_heading.size() && !parseInteger(given) &&
                contains(" " + lowered(phrase) + " ", " " + lowered(given) + " "))
                phrase = given;
    m_roles.clear();
    std::ranges::transform(m_heading, std::back_inserter(m_roles), roleOf);
    for (const auto& [given, role] :
         {std::pair{m_options.nameColumn, Role::Name}, {m_options.primaryColumn, Role::Primary}}) {
        if (!given.empty())
            std::ranges::replace(m_roles, role, Role::Other);
        if (const std::size_t column = columnOf(given, m_heading); !given.empty() && column < m_roles.size())
            m_roles[column] = role;
    }
}

bool SpacedColumns::optionsCountWords(const ListRow& first) const
{
    const ListRow aligned{0, fit(first.cells).value_or(Words())};
    const auto findsOnlyWord = [&](const std::string& given, Role role, bool (*isWanted)(std::string_view)) {
        if (given.empty() || lowered(given) == "none")
            return false;
        const std::size_t column = columnOf(given, m_heading);
        const std::string_view word = first.cell(columnOf(given, m_headingAsRead.cells));
        return column >= m_heading.size() || (isWanted != nullptr && roleOf(m_heading[column]) != role &&
                                              isWanted(word) && !isWanted(aligned.cell(column)));
    };
    return findsOnlyWord(m_options.idColumn, Role::Id, isLongId) ||
           findsOnlyWord(m_options.keyColumn, Role::Key, looksLikeKey) ||
           findsOnlyWord(m_options.primaryColumn, Role::Primary, isDigits) ||
           findsOnlyWord(m_options.nameColumn, Role::Name, nullptr) ||
           findsOnlyWord(m_options.manufacturerColumn, Role::Manufacturer, nullptr);
}

bool SpacedColumns::takesText() const
{
    return std::ranges::any_of(m_roles, isTaken);
}

bool SpacedColumns::cutsName(const Words& cells)
{
    for (std::size_t next = 1; m_areWords && next < std::min(cells.size(), m_roles.size()); ++next) {
        const std::string word = lowered(cells[next - 1]);
        const bool isNumber = hasDigit(cells[next].substr(0, 1)) && cells[next].size() <= 4;
        const bool isGiven = m_roles[next] == Role::Primary && !m_options.primaryColumn.empty();
        if (!isNumber || isGiven || hasDigit(word) || contains(word, " "))
            continue;
        const bool isName = m_roles[next - 1] == Role::Name;
        const bool wantsNumber =
            roleOf(word) == Role::Name || std::ranges::count(split("whg whg. apt apt. top haus house", ' '), word) > 0;
        if (isName ? !word.empty() &&
                         (wantsNumber || m_roles[next] == Role::Primary || !m_namesBeforeNumbers.insert(word).second)
                   : wantsNumber && isTaken(m_roles[next]) && !m_countsWords)
            return true;
    }
    return false;
}

bool SpacedColumns::mayHideNumberInName(const Words& cells) const
{
    const auto name = static_cast<std::size_t>(std::ranges::find(m_roles, Role::Name) - m_roles.begin());
    return m_heading.size() < m_headingAsRead.cells.size() && name < std::min(cells.size(), m_roles.size()) &&
           hasDigit(cells[name].substr(0, 1)) && contains(cells[name], " ");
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
    const bool endsInRemark = isLast && roles.size() == 1 && roles[0] == Role::Primary;
    if (words.size() > roles.size() && !roles.empty() && !endsInRemark) {
        const Words last(words.begin() + std::ssize(roles) - 1, words.end());
        cells.insert(cells.end(), words.begin(), words.end() - std::ssize(last));
        cells.push_back(joined(last, " "));
        // The last column gets the spare words only if no cell before it can have a second word.
        const auto isWhole = [&](Role role, const std::string& word) {
            return role == Role::Name ? roles.back() == Role::Name : role == Role::Manufacturer || hasDigit(word);
        };
        const bool areLastOnes = isText(roles.back()) && roles.back() != Role::Primary &&
                                 std::equal(roles.begin(), roles.end() - 1, words.begin(), isWhole);
        const bool hidesId = roles.back() != Role::Name && std::ranges::any_of(last, isLongId);
        return (isUnused || areLastOnes) && !hidesId && std::ranges::none_of(last, looksLikeKey);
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
