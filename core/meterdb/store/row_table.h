#pragma once

#include "meterdb/store/database.h"
#include "meterdb/store/row.h"

/// Format 2 is one SQLite table of sealed rows. SQLite makes a write atomic; the rows' checksums and the head's
/// census show whether what is read is what was written.
namespace bridge::meterdb {

using EditSource = std::function<void(const RowSink&)>;

EditSource editsOf(const RowSource& rows, Generation generation);

/// Makes the table in an empty database, and fills it.
void createRows(Database& database, Generation generation, const EditSource& edits);
/// One transaction. It throws if it comes upon damage.
void editRows(Database& database, Generation generation, const EditSource& edits);

struct Inspection {
    bool isVersion1 = false;
    std::optional<Head> head;
    /// What is wrong, unless every row is there and sound.
    std::optional<std::string> damage;
    /// We may not read it, so it may well be whole.
    bool isForbidden = false;
};

/// Visits each sound row but the head, in order. Damage is a result; it throws only for a newer format.
Inspection inspectRows(Database& database, const std::function<void(const Row&)>& visit);

} // namespace bridge::meterdb
