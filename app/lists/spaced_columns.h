#pragma once

#include "app/lists/headings.h"
#include "app/lists/list.h"
#include "app/lists/row.h"

#include <set>

namespace bridge::app {

/// Where only spaces part the columns, as in text from a PDF, a cell may be several words or none. Ids and keys are
/// told by their form, so what stands between them belongs to the columns between theirs.
class SpacedColumns {
public:
    /// `areWords` if single spaces have parted the cells. Without a heading among the rows, it changes nothing.
    SpacedColumns(std::span<const ListRow> firstRows, bool areWords, const ListOptions& options);

    /// Fails where a name or a primary address would be a guess.
    Result<ListRow> align(ListRow row);

private:
    using Words = std::vector<std::string>;

    void setHeading(Words heading);
    /// An option's number or word finds its cell only where each word is a column.
    bool optionsCountWords(const ListRow& first) const;
    bool takesText() const;
    /// As in "Flat" and "12". Any word may be such a one before a primary address, or before a number in two rows.
    bool cutsName(const Words& cells);
    /// Under "Serial No Name", the 1 of "1 Attic" may be a column of its own.
    bool mayHideNumberInName(const Words& cells) const;
    std::optional<Words> fit(Words words) const;
    bool fitRun(std::span<const std::string> words, std::size_t endColumn, Words& cells) const;

    const ListOptions& m_options;
    bool m_areWords;
    bool m_countsWords = false;
    std::set<std::string> m_namesBeforeNumbers;
    ListRow m_headingAsRead;
    Words m_heading;
    std::vector<Role> m_roles;
};

} // namespace bridge::app
