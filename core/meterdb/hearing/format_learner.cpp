#include "meterdb/hearing/format_learner.h"

namespace bridge::meterdb {

void FormatLearner::load(const Snapshot& snapshot)
{
    m_book = {};
    m_awaited.clear();
    for (const Bytes& format : snapshot.setup.suppliedFormats)
        m_book.learn(format, wmbus::FormatRank::Supplied);
    for (const auto& [format, rank] : snapshot.readings.learntFormats)
        m_book.learn(format, rank);
}

std::vector<Address> FormatLearner::learn(ByteView format, wmbus::FormatRank rank)
{
    std::vector<Address> waiting;
    if (format.empty() || !m_book.learn(format, rank))
        return waiting;
    m_unsaved.noteFormats(rank);
    const wmbus::FormatSignature signature = wmbus::signatureOf(format);
    for (const auto& [address, awaited] : m_awaited)
        if (awaited == signature)
            waiting.push_back(address);
    return waiting;
}

void FormatLearner::noteWhatItAwaits(const Meter& meter)
{
    const Reading* kept = meter.heard.newest();
    const auto& last = meter.heard.last;
    if (kept != nullptr && kept->verdict == wmbus::Verdict::UnknownFormat && last && last->signature)
        m_awaited[meter.address] = *last->signature;
    else
        m_awaited.erase(meter.address);
}

} // namespace bridge::meterdb
