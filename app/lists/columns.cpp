#include "app/lists/columns.h"

#include "app/lists/cells.h"
#include "app/lists/headings.h"
#include "base/text.h"

namespace bridge::app {
namespace {

using Columns = std::vector<std::size_t>;
using Row = Table::Row;

bool isId(std::string_view cell)
{
    return parseIdCell(cell).has_value();
}

bool hasKey(const Row& row)
{
    return std::ranges::any_of(row.cells, looksLikeKey);
}

/// The row above the first key that names the most columns; for a language that we do not know, the last of words.
const Row* findHeading(const Table& table)
{
    constexpr std::size_t MostTitleRows = 50;
    const auto firstWithKey = std::ranges::find_if(table.rows, hasKey);
    const Row* best = nullptr;
    std::ptrdiff_t bestScore = 0;
    for (const Row& row : std::span(table.rows.begin(), firstWithKey)
                              .first(std::min<std::size_t>(firstWithKey - table.rows.begin(), MostTitleRows))) {
        const auto filled = std::ranges::count_if(row.cells, [](const std::string& cell) { return !cell.empty(); });
        const auto score =
            std::ranges::count_if(row.cells, [](const std::string& cell) { return roleOf(cell) != Role::Unknown; });
        const bool canHead =
            std::ranges::none_of(row.cells, isId) && (filled > 1 || (firstWithKey == table.rows.end() && score > 0));
        if (canHead && score >= bestScore && (score > 0 || best == nullptr || best + 1 == &row)) {
            best = &row;
            bestScore = score;
        }
        if (best != nullptr && bestScore > 1 && std::ranges::any_of(row.cells, isId))
            break; // meters without keys have begun
    }
    return best;
}

class LayoutFinder {
public:
    LayoutFinder(const Table& table, const ListOptions& options) : m_table(table), m_options(options)
    {
        m_layout.heading = findHeading(table);
        m_layout.body =
            std::span(table.rows).subspan(m_layout.heading != nullptr ? m_layout.heading + 1 - table.rows.data() : 0);
        std::size_t width = m_layout.heading != nullptr ? m_layout.heading->cells.size() : 0;
        for (const Row& row : m_layout.body)
            width = std::max(width, row.cells.size());
        for (std::size_t column = 0; column < width; ++column) {
            m_free.push_back(column);
            m_roles.push_back(m_layout.heading != nullptr ? roleOf(m_layout.heading->cell(column)) : Role::Unknown);
        }
    }

    Result<Layout> find()
    {
        std::optional<std::size_t> id;
        std::optional<std::size_t> name;
        struct Wanted {
            std::string_view what;
            const std::string& given;
            std::optional<std::size_t>& column;
            Columns (LayoutFinder::*candidates)() const;
        };
        const std::array<Wanted, 5> wanted{
            {{"key", m_options.keyColumn, m_layout.key, &LayoutFinder::keyCandidates},
             {"id", m_options.idColumn, id, &LayoutFinder::idCandidates},
             {"manufacturer", m_options.manufacturerColumn, m_layout.manufacturer, &LayoutFinder::makerCandidates},
             {"primary", m_options.primaryColumn, m_layout.primary, &LayoutFinder::primaryCandidates},
             {"name", m_options.nameColumn, name, nullptr}}};
        // What the user has said comes first, and takes its column from the others.
        for (const bool isGiven : {true, false}) {
            for (const Wanted& want : wanted) {
                if (want.given.empty() == isGiven || lowered(want.given) == "none" ||
                    (!isGiven && want.candidates == nullptr))
                    continue;
                const Columns candidates = isGiven ? named(want.given) : (this->*want.candidates)();
                if (const auto chosen = choose(want.what, candidates, isGiven, want.column); !chosen)
                    return failure("{}: {}", m_table.name, chosen.error());
            }
        }
        if (!id)
            return failure("{}: no column holds meter ids, which have up to 8 digits; --id-column names one",
                           m_table.name);
        m_layout.id = *id;
        m_layout.hasLongIds = isLong(*id);
        m_layout.names = m_options.nameColumn.empty() ? withRole(m_free, Role::Name)
                         : name                       ? Columns{*name}
                                                      : Columns();
        for (const std::size_t column : withRole(m_free, Role::Own))
            m_layout.own[lowered(m_layout.heading->cell(column))] = column;
        return m_layout;
    }

private:
    Result<> choose(std::string_view what, const Columns& candidates, bool isGiven, std::optional<std::size_t>& column)
    {
        if (candidates.size() > 1)
            return failure("the {} could be in {}; choose with --{}-column", what, describe(candidates, " or "), what);
        if (candidates.empty())
            return isGiven ? failure("--{}-column names none of {}", what, describe(m_free, ", ")) : Result<>();
        column = candidates[0];
        std::erase(m_free, candidates[0]);
        return {};
    }

    std::string describe(const Columns& columns, std::string_view separator) const
    {
        std::vector<std::string> names;
        for (const std::size_t column : columns)
            names.push_back(m_layout.describe(column));
        return joined(names, separator);
    }

    template <typename Test>
    static Columns where(Columns columns, Test test)
    {
        std::erase_if(columns, [&](std::size_t column) { return !test(column); });
        return columns;
    }

    /// Those that pass, unless none does.
    template <typename Test>
    static Columns preferring(const Columns& columns, Test test)
    {
        const Columns passing = where(columns, test);
        return passing.empty() ? columns : passing;
    }

    Columns withRole(const Columns& columns, Role role) const
    {
        return where(columns, [&](std::size_t column) { return m_roles[column] == role; });
    }

    template <typename Test>
    std::ptrdiff_t countIn(std::size_t column, Test test) const
    {
        constexpr std::size_t MostSampled = 2000;
        return std::ranges::count_if(
            m_layout.body.first(std::min(m_layout.body.size(), MostSampled)),
            [&](const Row& row) { return !row.cell(column).empty() && test(row.cell(column)); });
    }

    bool isLong(std::size_t column) const
    {
        return countIn(column, [](std::string_view cell) { return cell.size() > 4 && isId(cell); }) > 0;
    }

    /// Columns with the same content are no choice.
    Columns distinct(Columns columns) const
    {
        const auto same = [&](std::size_t left, std::size_t right) {
            return std::ranges::all_of(m_layout.body,
                                       [&](const Row& row) { return row.cell(left) == row.cell(right); });
        };
        columns.erase(std::unique(columns.begin(), columns.end(), same), columns.end());
        return columns;
    }

    Columns named(const std::string& given) const
    {
        return where(m_free, [&](std::size_t column) {
            return given == std::to_string(column + 1) ||
                   (m_layout.heading != nullptr && lowered(m_layout.heading->cell(column)) == lowered(given));
        });
    }

    Columns keyCandidates() const
    {
        const Columns byContent = where(m_free, [&](std::size_t column) {
            // Sixteen digits alone may as well be an article number or a whole address.
            const bool mayBeShort = m_roles[column] == Role::Key || m_roles[column] == Role::Unknown;
            return std::ranges::any_of(m_layout.body, [&](const Row& row) {
                return looksLikeKey(row.cell(column)) && (mayBeShort || row.cell(column).size() >= 2 * Key::Size);
            });
        });
        if (byContent.empty())
            return withRole(m_free, Role::Key);
        return distinct(preferring(byContent, [&](std::size_t column) { return m_roles[column] == Role::Key; }));
    }

    Columns idCandidates() const
    {
        const Columns possible = where(m_free, [&](std::size_t column) {
            const auto ids = countIn(column, isId);
            const bool mostly = ids > 0 && 3 * ids >= countIn(column, [](std::string_view) { return true; });
            // The keys have their column by now, so this one's "key" is a word of a title.
            return mostly &&
                   (m_roles[column] == Role::Id || m_roles[column] == Role::Unknown || m_roles[column] == Role::Key);
        });
        if (possible.empty())
            return withRole(m_free, Role::Id);
        const auto hasLongIds = [&](std::size_t column) { return isLong(column); };
        const Columns titled = preferring(withRole(possible, Role::Id), hasLongIds);
        Columns lengthy = preferring(possible, hasLongIds);
        if (!titled.empty() && (isLong(titled[0]) || !isLong(lengthy[0])))
            return distinct(titled);
        // A column "ID" that only counts the rows does not settle it against one of real numbers.
        lengthy.insert(lengthy.begin(), titled.begin(), titled.end());
        return distinct(lengthy);
    }

    Columns makerCandidates() const
    {
        if (m_layout.heading != nullptr)
            return preferring(withRole(m_free, Role::Manufacturer),
                              [&](std::size_t column) { return holdsCodes(column); });
        return where(m_free, [&](std::size_t column) { return holdsCodes(column); });
    }

    bool holdsCodes(std::size_t column) const
    {
        return std::ranges::all_of(m_layout.body,
                                   [&](const Row& row) {
                                       const std::string_view cell = row.cell(column);
                                       const auto maker = Manufacturer::parse(cell);
                                       return !hasKey(row) || cell.empty() || (maker && maker->letters() == cell);
                                   }) &&
               std::ranges::any_of(m_layout.body,
                                   [&](const Row& row) { return hasKey(row) && !row.cell(column).empty(); });
    }

    Columns primaryCandidates() const { return withRole(m_free, Role::Primary); }

    const Table& m_table;
    const ListOptions& m_options;
    Layout m_layout;
    std::vector<Role> m_roles;
    Columns m_free;
};

} // namespace

bool holdsKeys(const Table& table)
{
    return std::ranges::any_of(table.rows, hasKey);
}

std::string Layout::describe(std::size_t column) const
{
    const std::string_view title = heading != nullptr ? heading->cell(column) : "";
    return fmt::format("column {}{}", column + 1, title.empty() ? "" : " " + excerpt(title));
}

Result<Layout> findLayout(const Table& table, const ListOptions& options)
{
    return LayoutFinder(table, options).find();
}

} // namespace bridge::app
