#pragma once

#include "app/lists/list.h"
#include "meterdb/change/committer.h"

namespace bridge::app {

/// What an import does to one meter.
struct ImportedMeter {
    enum class Change : Byte { New, Changed, KeyReplaced, Unchanged, Count };

    struct Details {
        /// As the list names it.
        meterdb::MeterHandle entry;
        /// Without their keys.
        meterdb::MeterSetup before;
        meterdb::MeterSetup after;
    };

    meterdb::MeterHandle meter;
    Change change = Change::New;
    /// By their place in `meterFields`.
    std::bitset<32> fields;
    /// Of the list's key, or of the meter's if the list gives none. Nothing for a meter that was not heard.
    std::optional<meterdb::KeyState> keyState;
    bool hasKey = false;
    /// A key opens the meter, and the list's does not. If the list gives one, nothing of its row is taken.
    bool keepsItsKey = false;
    /// Only if they were asked for.
    std::shared_ptr<Details> details = {};

    std::vector<std::string> changedFields() const;
};

std::string_view nameOf(ImportedMeter::Change change);

/// Puts a list's entries into a draft, a few at a time, and notes for each meter what that does.
class Importer {
public:
    void add(const std::vector<ListEntry>& entries);
    std::size_t size() const { return m_withPrimary.size() + m_others.size(); }

    void begin(std::vector<std::string> sources, bool replacesWorkingKeys, bool isDetailed);
    bool hasRun() const { return m_hasRun; }
    Result<meterdb::Progress> step(meterdb::Draft& draft);

    std::vector<std::string> warnings() const;
    std::vector<ImportedMeter> takeReport(std::size_t most);

private:
    using Handles = std::vector<meterdb::MeterHandle>;

    std::optional<meterdb::MeterHandle> successorOf(const ListEntry& entry, const meterdb::Draft& draft);
    Result<> take(ListEntry entry, meterdb::Draft& draft);
    Result<Handles> targetsOf(const ListEntry& entry, const meterdb::Draft& draft);
    Result<> apply(const meterdb::MeterHandle& meter, ListEntry entry, meterdb::Draft& draft);
    void warn(std::string warning);

    /// Addresses that the list gives must be taken before any is handed out.
    std::deque<ListEntry> m_withPrimary;
    std::deque<ListEntry> m_others;
    meterdb::Slot m_highestSlot;
    std::size_t m_reusedSlots = 0;
    std::vector<std::string> m_sources;
    bool m_replacesWorkingKeys = false;
    std::optional<std::multimap<MeterId, meterdb::MeterHandle>> m_successors;
    bool m_isDetailed = false;
    bool m_hasRun = false;
    /// Where each listed meter got its key: two entries can turn out to mean one.
    std::map<meterdb::MeterHandle, std::pair<ListPlace, std::optional<Key>>> m_givenKeys;
    std::deque<ImportedMeter> m_report;
    std::vector<std::string> m_warnings;
    std::size_t m_warningCount = 0;
};

} // namespace bridge::app
