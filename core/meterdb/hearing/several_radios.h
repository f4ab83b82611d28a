#pragma once

#include "meterdb/meters/meter_list.h"

#include <unordered_map>

/// What it takes to hear one building with several radios. None of it is stored.
namespace bridge::meterdb {

/// Recognises a telegram that another radio has brought within a minute.
class CopyFilter {
public:
    static constexpr Duration Window = 1min;

    /// A telegram's first arrival. Its caller fills in what became of it.
    struct Original {
        Instant at;
        Address meter = {};
        std::optional<wmbus::Rssi> best = {};
        /// A bit for each radio that has brought it. Those that share a bit count as one.
        std::uint64_t radios = 0;
        bool wasTurnedAway = false;
        bool wasDropped = false;
    };
    struct Arrival {
        /// Valid until the next call.
        Original& original;
        bool isCopy;
    };

    /// A radio that brings a telegram again has heard it again, unless `isStillLatest` says that nothing has come of
    /// its meter since: behind an address on the network there may be several boards.
    Arrival note(ByteView telegram, std::size_t radio, Instant now,
                 const std::function<bool(const Original&)>& isStillLatest = {});
    /// After a change that may let their meters in.
    void forgetThoseTurnedAway();

private:
    using Originals = tsl::robin_map<std::size_t, Original>;

    /// By the telegram's hash. Each holds a minute, so that forgetting costs nothing.
    Originals m_newer;
    Originals m_older;
    Instant m_turnedAt;
};

/// Which radios have heard each meter within the last day, and how well.
class Coverage {
public:
    static constexpr Duration Remembered = 24h;
    static constexpr std::size_t MostForMeter = 16;

    struct Link {
        /// Stays valid.
        const std::string* radio;
        Instant lastHeard;
        /// Of the last telegram.
        std::optional<wmbus::Rssi> rssi;
    };

    void note(const Address& meter, const std::string& radio, std::optional<wmbus::Rssi> rssi, Instant now);
    /// The strongest first.
    std::vector<Link> of(const Address& meter, Instant now) const;
    /// Forgets those that have left it, once they are many.
    void follow(const MeterList& meters);
    void forget(const std::string& radio);

private:
    std::set<std::string> m_radios;
    std::unordered_map<std::uint64_t, std::vector<Link>> m_links;
};

/// A figure beats none.
inline bool isStronger(std::optional<wmbus::Rssi> one, std::optional<wmbus::Rssi> other)
{
    return one && (!other || one->dBm > other->dBm);
}

} // namespace bridge::meterdb
