#pragma once

#include "meterdb/hearing/unsaved.h"

namespace bridge::meterdb {

/// The formats of compact frames, and the meters that wait for one.
class FormatLearner {
public:
    explicit FormatLearner(Unsaved& unsaved) : m_unsaved(unsaved) {}

    const wmbus::FormatBook& book() const { return m_book; }
    void load(const Snapshot& snapshot);

    /// Gives the meters whose kept telegram it may open.
    std::vector<Address> learn(ByteView format, wmbus::FormatRank rank);
    /// After the meter's kept telegram has changed.
    void noteWhatItAwaits(const Meter& meter);
    void forget(const Address& meter) { m_awaited.erase(meter); }
    void forgetAllMeters() { m_awaited.clear(); }

private:
    Unsaved& m_unsaved;
    wmbus::FormatBook m_book;
    std::map<Address, wmbus::FormatSignature> m_awaited;
};

} // namespace bridge::meterdb
