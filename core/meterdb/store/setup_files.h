#pragma once

#include "meterdb/store/row_file.h"
#include "meterdb/store/salvage.h"

namespace bridge::meterdb {

/// The two files that each hold all keys, addresses, names and settings. A change is committed to the first; the
/// second is given the same rows soon after. Either can be made anew from the other. What fails throws `StoreError`.
class SetupFiles {
public:
    /// What is found damaged, and what is done about it, is added to `findings`.
    SetupFiles(const std::filesystem::path& folder, std::vector<std::string>& findings);

    const std::filesystem::path& path() const { return m_main.path(); }
    /// It changes no file. Readings come with it only from a store of version 1, or from a backup put in its place.
    Snapshot load();
    /// Until `replace` has run, `commit` fails.
    bool needsReplacing() const { return m_needsReplacing; }

    void replace(const RowSource& whole);
    void commit(const RowSource& edits);
    /// Like `commit`; and then no file holds anything but `whole`.
    void commitReset(const RowSource& edits, const RowSource& whole);
    void updateCopy();
    /// Reads both back from the disk.
    void check();

private:
    Snapshot recover(Recovered main, const Inspection& ofMain);
    void judgeCopy(const Inspection& ofCopy);
    void noteDamage(RowFile& file, const std::string& damage, std::string_view outcome);
    void condemnMain(const std::string& damage);
    void rebuildCopy();

    RowFile m_main;
    RowFile m_copy;
    std::vector<std::string>& m_findings;
    Generation m_generation = 0;
    bool m_needsReplacing = true;
    bool m_resetIsUnfinished = false;
    /// What the copy lacks; nothing if it must be made anew.
    std::optional<std::vector<RowEdit>> m_forCopy;
};

} // namespace bridge::meterdb
