#pragma once

#include "meterdb/state/store_job.h"
#include "meterdb/store/setup_files.h"

namespace bridge::meterdb {

/// The files in the state folder: two for the setup, and one for the readings, which change often and can be had
/// again. Use it from one thread at a time.
class Store {
public:
    struct Loaded {
        Snapshot snapshot;
        /// The next job must hold everything: the files are new, old or damaged.
        bool needsRewrite = false;
        /// What was found damaged, and what is done about it.
        std::vector<std::string> findings;
    };

    explicit Store(const std::filesystem::path& folder);

    const std::filesystem::path& file() const { return m_setup.path(); }

    Result<Loaded> load();
    StoreReport write(const StoreJob& job);

private:
    void loadReadings(Snapshot& into);
    void writeSetup(const StoreJob& job);
    void writeReadings(const RowSource& rows, bool replacesAll, const SavedClock& clock);
    [[noreturn]] void condemnReadings(const std::string& damage);

    std::vector<std::string> m_findings;
    SetupFiles m_setup;
    RowFile m_readings;
    Generation m_readingsGeneration = 0;
    bool m_readingsNeedReplacing = true;
};

} // namespace bridge::meterdb
