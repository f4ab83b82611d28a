#pragma once

#include "wmbus/records/compact.h"

#include <array>
#include <list>
#include <map>

namespace bridge::wmbus {

/// How much a format is worth keeping. The values are in the store.
enum class FormatRank : Byte { Overheard, InUse, Supplied };

struct RankedFormat {
    Bytes format;
    FormatRank rank = FormatRank::Overheard;

    bool operator==(const RankedFormat&) const = default;
};

/// The formats that compact frames are expanded with. When it is full, the lowest rank loses its least recently
/// seen format, so that a neighbourhood of strangers cannot push out those of installed meters.
class FormatBook {
public:
    static constexpr std::size_t Capacity = 1024;

    /// Whether the book changed: the format is new, or rose in rank.
    bool learn(ByteView format, FormatRank rank);
    /// The full records, by the format of the highest rank that fits.
    std::optional<Bytes> expand(ByteView compactFrame) const;

    std::size_t size() const { return m_bySignature.size(); }
    /// Least recently seen first, so that learning them in this order gives the same book.
    std::vector<RankedFormat> all() const;

private:
    using Queue = std::list<RankedFormat>;

    Queue& queueOf(FormatRank rank) { return m_queues.at(static_cast<std::size_t>(rank)); }
    bool makeRoomFor(FormatRank rank);

    std::array<Queue, 3> m_queues;
    /// Different formats can share a signature; the data CRC tells them apart.
    std::multimap<FormatSignature, Queue::iterator> m_bySignature;
};

} // namespace bridge::wmbus
