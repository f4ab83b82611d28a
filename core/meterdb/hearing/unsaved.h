#pragma once

#include "meterdb/state/store_job.h"

namespace bridge::meterdb {

/// What memory holds and the store does not.
class Unsaved {
public:
    enum class Scope { Urgent, Everything };

    Unsaved(MeterList& meters, std::size_t capacity) : m_meters(meters), m_capacity(capacity) {}

    /// Its reading goes with it, and does not wait for its turn.
    void noteSetup(Meter& meter);
    void noteGone(const Address& address);
    void noteClaimed(const ExpectedId& entry) { m_claimedEntries.insert(entry); }
    void noteObservations() { m_hasObservations = true; }
    void noteReading(Meter& meter) { meter.hasUnsavedReading = m_hasReadings = true; }
    /// The store has its setup deleted already.
    void noteReadingGone(const Address& address);
    void noteFormats(wmbus::FormatRank rank);
    void noteWholeSetup();
    void noteWholeReadings();

    bool hasSetup() const;
    bool needsWholeSetup() const { return m_needsWholeSetup; }
    bool hasReadings(Scope scope) const;
    bool needsWholeReadings() const { return m_needsWholeReadings; }

    SetupUpdate takeSetup(const Observations& observations);
    ReadingsUpdate takeReadings(Scope scope, const wmbus::FormatBook& formats);

private:
    MeterList& m_meters;
    std::size_t m_capacity;

    bool m_needsWholeSetup = false;
    bool m_hasObservations = false;
    std::vector<Address> m_setups;
    std::set<ExpectedId> m_claimedEntries;

    bool m_needsWholeReadings = false;
    bool m_hasReadings = false;
    std::vector<Address> m_urgentReadings;
    std::optional<Scope> m_formats;
};

/// Records are decoded anew from the telegram, and would double what a save holds in memory.
Heard withoutDecoded(const Heard& heard);
std::vector<wmbus::RankedFormat> learntFormatsOf(const wmbus::FormatBook& formats);

} // namespace bridge::meterdb
