#pragma once

#include "meterdb/state/snapshot.h"
#include "meterdb/store/row.h"

namespace bridge::meterdb {

/// What could be read of a file.
struct Recovered {
    Snapshot snapshot;
    /// Every key, address, name and setting is there.
    bool setupIsWhole = true;
    bool lostReadings = false;
};

/// Gathers the sound rows of damaged files, and keeps the newest of each.
class Salvage {
public:
    void add(const Row& row);

    bool isEmpty() const { return m_rows.empty(); }
    /// Of the newest head or row.
    Generation generation() const { return m_generation; }
    /// Whether the rows are exactly those that the newest head counts.
    bool hasWholeSetup() const { return m_head && counted().setup == m_head->setup; }
    bool hasWholeReadings() const { return m_head && counted().readings == m_head->readings; }
    Recovered recovered() const;

private:
    Head counted() const;

    std::map<RowKey, Bytes> m_rows;
    std::optional<Head> m_head;
    Generation m_generation = 0;
};

} // namespace bridge::meterdb
