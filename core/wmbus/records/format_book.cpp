#include "wmbus/records/format_book.h"

#include <algorithm>

namespace bridge::wmbus {

bool FormatBook::learn(ByteView format, FormatRank rank)
{
    const FormatSignature signature = signatureOf(format);
    for (auto [entry, end] = m_bySignature.equal_range(signature); entry != end; ++entry) {
        const Queue::iterator known = entry->second;
        if (!equal(known->format, format))
            continue;
        const FormatRank before = known->rank;
        known->rank = std::max(before, rank);
        queueOf(known->rank).splice(queueOf(known->rank).end(), queueOf(before), known);
        return known->rank != before;
    }
    if (size() >= Capacity && !makeRoomFor(rank))
        return false;
    m_bySignature.emplace(signature, queueOf(rank).insert(queueOf(rank).end(), {toBytes(format), rank}));
    return true;
}

bool FormatBook::makeRoomFor(FormatRank rank)
{
    Queue& lowest = *std::ranges::find_if_not(m_queues, &Queue::empty);
    if (lowest.front().rank > rank)
        return false;
    auto entry = m_bySignature.lower_bound(signatureOf(lowest.front().format));
    while (entry->second != lowest.begin())
        ++entry;
    m_bySignature.erase(entry);
    lowest.pop_front();
    return true;
}

std::optional<Bytes> FormatBook::expand(ByteView compactFrame) const
{
    if (compactFrame.size() < 2)
        return std::nullopt;
    const FormatSignature signature{static_cast<std::uint16_t>(littleEndian(compactFrame.first(2)))};
    std::optional<Bytes> best;
    std::optional<FormatRank> bestRank;
    for (auto [entry, end] = m_bySignature.equal_range(signature); entry != end; ++entry) {
        const auto& [format, rank] = *entry->second;
        auto records = rank >= bestRank ? expandCompact(compactFrame, format) : std::nullopt;
        if (!records)
            continue;
        // Formats can be made to agree in both CRCs. Of two that fit equally well, either could be the false one.
        best = rank == bestRank ? std::nullopt : std::move(records);
        bestRank = rank;
    }
    return best;
}

std::vector<RankedFormat> FormatBook::all() const
{
    std::vector<RankedFormat> formats;
    for (const Queue& queue : m_queues)
        formats.insert(formats.end(), queue.begin(), queue.end());
    return formats;
}

} // namespace bridge::wmbus
