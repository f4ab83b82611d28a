#pragma once

#include "app/lists/headings.h"
#include "app/lists/list.h"
#include "app/lists/row.h"

namespace bridge::app {

/// Where only spaces part the columns, as in text from a PDF, a cell may be several words or none. Ids and keys are
/// told by their form, so what stands between them belongs to the columns between theirs.
class SpacedColumns {
public:
    /// `areWords` if single spaces have parted the cells. Without a heading among the rows, it changes nothing.
    SpacedColumns(std::span<const ListRow> firstRows, bool areWords, const ListOptions& options);

    /// Fails where a name or a primary address would be a guess.
    Result<ListRow> align(ListRow row) const;

private:
    using Words = std::vector<std::string>;

    void setHeading(Words heading);
    /// For names or primary addresses, whose form does not show a slip.
    bool isTaken(Role role) const;
    bool takesText() const;
    std::optional<Words> fit(Words words) const;
    bool fitRun(std::span<const std::string> words, std::size_t endColumn, Words& cells) const;

    const ListOptions& m_options;
    Words m_headingAsRead;
    Words m_heading;
    std::vector<Role> m_roles;
};

} // namespace bridge::app
