#pragma once

#include "meterdb/ledger/course.h"
#include "meterdb/ledger/ledger_file.h"

namespace bridge::meterdb {

/// A meter of the present list, as the ledger needs it.
struct Listed {
    /// Of one that is only expected, just the id.
    Address meter;
    std::string name;
    std::optional<MeterId> predecessor;
    /// What its kept telegrams say, which the file may not have yet.
    Entries latest;
    /// It is read, and is of no kind that has a total.
    bool isSensor = false;
};

/// The time that one meter has spent under one name.
struct Stay {
    Address meter;
    std::string name;
    /// The exchanges at its ends; or the deletion.
    std::optional<Mark> begin = {};
    std::optional<Mark> end = {};
    /// Null for a meter that has left the list.
    const Listed* listed = nullptr;
    /// For one that was in the list before it sent a total.
    std::optional<Day> listedSince = {};
    /// The meter went straight from another name to this one, which so begins where that ends.
    bool followsAnother = false;

    bool wasRemovedBy(Day day) const { return end && end->kind == Mark::Kind::Removed && end->day <= day; }
    bool tookThePlaceOf(const Stay& old) const;
};

/// Those that are meant, in their last place, and the meters that they have replaced there.
std::vector<Stay> withPredecessors(std::vector<Stay> all, const std::function<bool(const Stay&)>& isMeant);

/// Reads the ledger for one request.
class LedgerReader {
public:
    LedgerReader(LedgerTable& table, const Span& span);

    const Span& span() const { return m_span; }
    /// Of those in the list, and of those that have left it.
    std::vector<Stay> allStays(std::span<const Listed> list);
    /// The oldest first.
    std::vector<Stay> staysOf(const Listed& listed);
    /// The same of a meter that is not in the list.
    std::vector<Stay> staysOfFormer(const MeterHandle& former);
    /// One for each total that the meter has sent; first the one that is billed, which a typed reading is of.
    std::vector<Course> coursesOf(const Stay& stay);

private:
    wmbus::MainLayout layoutOf(const Stay& stay);

    LedgerTable& m_table;
    Span m_span;
    std::vector<std::int64_t> m_months;
    Detours m_detours;
};

Address ledgerAddressOf(const MeterHandle& meter);
/// Whether the address is that meter's, or is only its id.
bool mayBe(const MeterHandle& meter, const Address& address);

} // namespace bridge::meterdb
