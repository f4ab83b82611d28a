#include "app/lists/columns.h"

#include "app/lists/cells.h"
#include "app/lists/column.h"
#include "app/lists/export.h"
#include "app/lists/heading_row.h"
#include "base/text.h"

namespace bridge::app {
namespace {

using Columns = std::vector<const Column*>;

template <typename Test>
Columns where(Columns columns, Test test)
{
    std::erase_if(columns, [&](const Column* column) { return !std::invoke(test, *column); });
    return columns;
}

/// Those that pass, unless none does.
template <typename Test>
Columns preferring(const Columns& columns, Test test)
{
    const Columns passing = where(columns, test);
    return passing.empty() ? columns : passing;
}

std::vector<std::size_t> indexesOf(const Columns& columns)
{
    std::vector<std::size_t> indexes;
    for (const Column* column : columns)
        indexes.push_back(column->index());
    return indexes;
}

class LayoutFinder {
public:
    LayoutFinder(std::span<const ListRow> rows, const ListOptions& options) : m_options(options)
    {
        m_layout.heading = findHeading(rows);
        m_layout.body = rows.subspan(m_layout.heading != nullptr ? m_layout.heading + 1 - rows.data() : 0);
        std::size_t width = m_layout.heading != nullptr ? m_layout.heading->cells.size() : 0;
        for (const ListRow& row : m_layout.body)
            width = std::max(width, row.cells.size());
        for (std::size_t index = 0; index < width; ++index)
            m_free.push_back(&m_all.emplace_back(index, m_layout));
        // In our own export, a total of eight digits must not pass for an id.
        if (const ListRow* heading = m_layout.heading;
            heading != nullptr && std::ranges::count(heading->cells, "version_hex") > 0)
            std::erase_if(m_free, [&](const Column* one) { return isReadingHeading(heading->cell(one->index())); });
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
                    return failure(chosen);
            }
        }
        if (!id)
            return failure("no column holds meter ids, which have up to 8 digits and are neither row numbers nor "
                           "dates; --id-column names one");
        m_layout.id = *id;
        m_layout.hasLongIds = m_all[*id].holdsLongIds();
        if (name || m_options.nameColumn.empty())
            m_layout.names = name ? std::vector{*name} : indexesOf(withRole({Role::Name}));
        for (const Column* column : withRole({Role::Own}))
            m_layout.own[lowered(m_layout.heading->cell(column->index()))] = column->index();
        m_layout.unused = indexesOf(where(m_free, [&](const Column& column) {
            return !column.isEmpty() && column.role() != Role::Own &&
                   std::ranges::count(m_layout.names, column.index()) == 0;
        }));
        return checkForOverlookedKeys().map([&] { return m_layout; });
    }

private:
    Result<> choose(std::string_view what, Columns candidates, bool isGiven, std::optional<std::size_t>& chosen)
    {
        // Columns with the same content are no choice.
        const auto same = [](const Column* left, const Column* right) { return left->saysTheSameAs(*right); };
        candidates.erase(std::unique(candidates.begin(), candidates.end(), same), candidates.end());
        if (candidates.size() > 1)
            return failure("the {} could be in {}; choose with --{}-column", what, describe(candidates, " or "), what);
        if (candidates.empty())
            return isGiven ? failure("--{}-column names none of {}", what, describe(m_free, ", ")) : Result<>();
        chosen = candidates[0]->index();
        std::erase(m_free, candidates[0]);
        return {};
    }

    std::string describe(const Columns& columns, std::string_view separator) const
    {
        std::vector<std::string> names;
        for (const Column* column : columns)
            names.push_back(m_layout.describe(column->index()));
        return joined(names, separator);
    }

    Columns withRole(std::initializer_list<Role> roles) const
    {
        return where(m_free, [&](const Column& column) { return isOneOf(column.role(), roles); });
    }

    Columns named(const std::string& given) const
    {
        return where(m_free, [&](const Column& column) {
            return given == std::to_string(column.index() + 1) ||
                   (m_layout.heading != nullptr && lowered(m_layout.heading->cell(column.index())) == lowered(given));
        });
    }

    Columns keyCandidates() const
    {
        // An empty or damaged column stays a candidate: the other keys of a meter are no stand-in for it.
        const auto mayHoldKeys = std::not_fn(&Column::holdsOnlyShortWords);
        if (const Columns ours = withRole({Role::RadioKey}); !ours.empty())
            return preferring(ours, mayHoldKeys);
        // Beside the identifiers of another radio system, a key may as well be that one's.
        const Columns foreign = where(withRole({Role::OtherKey}), &Column::holdsKeys);
        const Columns titled = withRole({Role::Key});
        if (!titled.empty() && std::ranges::all_of(foreign, &Column::holdsUuids))
            return where(preferring(titled, mayHoldKeys), std::not_fn(&Column::holdsUuids));
        return where(foreign.empty() ? withRole({Role::Radio, Role::Unknown}) : withRole({Role::Radio}),
                     [](const Column& column) { return column.holdsLongKeys() && !column.holdsUuids(); });
    }

    Result<> checkForOverlookedKeys()
    {
        if (!m_options.keyColumn.empty() || m_layout.own.contains("version_hex"))
            return {};
        m_layout.otherKeys = indexesOf(where(withRole({Role::OtherKey}), &Column::holdsLongKeys));
        if (m_layout.key && m_all[*m_layout.key].role() == Role::RadioKey)
            return {};
        const auto hasNoKeysOfItsOwn = [&](const Column& column) {
            return !column.holdsUuids() && !(m_layout.key && column.holdsKeysBeside(m_all[*m_layout.key]));
        };
        m_layout.mustHoldNoKey = indexesOf(
            where(withRole({Role::Unknown, Role::Other, Role::AnyNumber, Role::Manufacturer}), hasNoKeysOfItsOwn));
        // A row may be wider than all before it.
        m_layout.mustHoldNoKey.push_back(m_all.size());
        if (m_layout.key && m_all[*m_layout.key].holdsKeys())
            return {};
        const Columns overlooked = where(m_free, [](const Column& column) {
            return column.role() == Role::Unknown ? column.holdsKeys()
                                                  : column.role() != Role::OtherKey && column.holdsLongKeys();
        });
        if (!overlooked.empty())
            return failure("{} may hold keys, but nothing says that they are for wireless M-Bus; name it with "
                           "--key-column, or give --key-column none",
                           describe(overlooked, " or "));
        if (const Columns zeros = where(m_free, &Column::holdsOnlyZeros); m_layout.heading == nullptr && !zeros.empty())
            return failure("{} holds only 0, which in a spreadsheet may be a key of zeros; write 0x and 32 zeros, or "
                           "give --key-column none",
                           describe(zeros, " or "));
        return {};
    }

    Columns idCandidates() const
    {
        // Where a list has both, the meter's own serial is not what is sent.
        Columns radio = where(withRole({Role::RadioId, Role::Radio}), [](const Column& column) {
            return column.role() == Role::RadioId || column.holdsLongNumbers() || column.holdsSpreadsheetErrors();
        });
        if (!radio.empty())
            return preferring(radio, &Column::holdsLongNumbers);

        const Columns untitled = where(withRole({Role::AnyNumber, Role::Unknown}), [](const Column& column) {
            const bool holdsOnlyKeys = column.holdsKeys() && !column.holdsMostlyIds();
            return !column.isEmpty() && !holdsOnlyKeys && !column.countsRows() && !column.holdsManufacturerCodes();
        });
        Columns likely = where(untitled, [](const Column& column) {
            return column.holdsLongNumbers() && !column.mostlyRepeats() && !column.holdsDates();
        });
        const Columns titled = where(withRole({Role::Id}), std::not_fn(&Column::countsRows));
        Columns candidates = preferring(titled, &Column::holdsLongNumbers);
        if (std::ranges::any_of(titled, &Column::holdsLongNumbers)) {
            // A heading that we do not know may be the radio number's.
            likely = where(likely, &Column::holdsMostlyIds);
        } else if (titled.empty() && !likely.empty() && std::ranges::none_of(likely, &Column::holdsFullIds)) {
            // An id such as 20250112 reads as a date too.
            std::ranges::copy(where(untitled,
                                    [](const Column& column) {
                                        return column.holdsDates() && column.holdsFullIds() && !column.mostlyRepeats();
                                    }),
                              std::back_inserter(likely));
        }
        candidates.insert(candidates.end(), likely.begin(), likely.end());
        // Beside nothing but keys, short numbers are ids without their zeros.
        return candidates.empty() && m_free.size() == 1 ? where(untitled, &Column::holdsMostlyIds) : candidates;
    }

    Columns makerCandidates() const
    {
        return m_layout.heading != nullptr ? preferring(withRole({Role::Manufacturer}), &Column::holdsManufacturerCodes)
                                           : where(m_free, &Column::holdsKnownManufacturers);
    }

    Columns primaryCandidates() const { return withRole({Role::Primary}); }

    const ListOptions& m_options;
    Layout m_layout;
    std::deque<Column> m_all;
    Columns m_free;
};

} // namespace

std::string Layout::describe(std::size_t column) const
{
    const std::string_view title = heading != nullptr ? heading->cell(column) : "";
    return fmt::format("column {}{}", column + 1, title.empty() ? "" : " " + excerpt(title));
}

Result<Layout> findLayout(std::span<const ListRow> rows, const ListOptions& options)
{
    return LayoutFinder(rows, options).find();
}

TableColumns describeColumns(std::span<const ListRow> rows, const Layout* layout)
{
    const auto harmless = [](std::string_view cell) {
        const std::string quoted = excerpt(cell);
        return quoted.starts_with('\'') ? quoted.substr(1, quoted.size() - 2) : "••••••••";
    };
    const ListRow* heading = findHeading(rows);
    TableColumns table;
    for (const ListRow& row : rows.subspan(heading != nullptr ? heading - rows.data() : 0)) {
        table.columns.resize(std::max(table.columns.size(), row.cells.size()));
        for (std::size_t index = 0; index < row.cells.size(); ++index)
            if (std::string& text = &row == heading ? table.columns[index].heading : table.columns[index].example;
                text.empty())
                text = harmless(row.cells[index]);
    }
    if (layout == nullptr)
        return table;
    for (const auto& [column, use] : {std::pair{std::optional(layout->id), "id"},
                                      {layout->key, "key"},
                                      {layout->manufacturer, "manufacturer"},
                                      {layout->primary, "primary"}})
        if (column)
            table.columns.at(*column).use = use;
    for (const std::size_t column : layout->names)
        table.columns.at(column).use = "name";
    return table;
}

} // namespace bridge::app
