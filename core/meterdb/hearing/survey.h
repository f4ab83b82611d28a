#pragma once

#include "meterdb/meters/meter_list.h"

/// What an installer wants to know of the air. None of it is stored.
namespace bridge::meterdb {

/// A meter that is heard, but is not in the list.
struct Stranger {
    Address address;
    Instant lastHeard;
    std::optional<wmbus::Rssi> rssi;
    wmbus::Verdict verdict = wmbus::Verdict::Damaged;
    std::uint32_t telegrams = 0;
};

/// A full list gives up one that has fallen silent, or else its weakest: the building's own are the near ones.
class StrangerList {
public:
    static constexpr std::size_t Room = 500;
    static constexpr Duration Silent = 1h;
    static constexpr Duration Forgotten = 24h;

    void note(const Address& address, std::optional<wmbus::Rssi> rssi, wmbus::Verdict verdict, Instant now);
    /// Another radio has heard its last telegram better.
    void strengthen(const Address& address, wmbus::Rssi rssi);
    /// The strongest first, without those that have joined the list since.
    std::vector<Stranger> beside(const MeterList& meters, Instant now) const;
    /// Makes room, for they are the strongest and would stay longest.
    void forgetThoseIn(const MeterList& meters);

private:
    std::vector<Stranger> m_strangers;
};

/// How well each meter was heard over the last day.
class ReceptionLog {
public:
    static constexpr Duration Period = 15min;
    static constexpr std::size_t Periods = 96;

    struct Sample {
        /// It stops at 255.
        Byte telegrams = 0;
        /// The mean, if the radio gives any.
        std::optional<wmbus::Rssi> rssi;
    };

    /// The calls for one meter must come in the order of time.
    void note(const Address& meter, std::optional<wmbus::Rssi> rssi, Instant now);
    /// Another radio has heard the telegram of that instant better.
    void strengthen(const Address& meter, Instant heardAt, std::optional<wmbus::Rssi> before, wmbus::Rssi rssi);
    /// The oldest first; the last is the period that is running.
    std::array<Sample, Periods> of(const Address& meter, Instant now) const;
    static Instant startOfPeriod(Instant within);
    /// Forgets those that have left it, once they are many.
    void follow(const MeterList& meters);

private:
    struct Day {
        /// Telegrams, and dB below 1 dBm, or 0.
        std::array<std::pair<Byte, Byte>, Periods> periods{};
        std::int64_t running = 0;
        int sumOfDbm = 0;
        int countOfDbm = 0;

        void addToMean(int dBm, int count);
    };

    std::map<Address, Day> m_days;
};

} // namespace bridge::meterdb
