#pragma once

#include "meterdb/hearing/receiver.h"
#include "meterdb/ledger/stay.h"

namespace bridge::meterdb {

/// The appliance's clock and time zone; nothing, where they cannot tell.
struct Calendar {
    std::function<Moment()> now;
    std::function<std::optional<CalendarTime>(Instant)> timeOf;
    std::function<std::optional<Date>(CalendarTime)> dayOf;
};

/// Says what is to go into the ledger. A day's total is among the kept telegrams until that day is over, so the file
/// is written about once a day.
class Bookkeeper {
public:
    /// `onNews` is told whether it is an event that someone waits for.
    Bookkeeper(Receiver& receiver, Calendar calendar, std::function<void(bool isUrgent)> onNews);
    ~Bookkeeper();
    Bookkeeper(const Bookkeeper&) = delete;
    Bookkeeper& operator=(const Bookkeeper&) = delete;

    Span span() const;
    Listed listed(const MeterHandle& meter) const;
    /// After midnight, and at a start. It gives where to go on; nothing at the end.
    std::optional<MeterHandle> closeDays(const MeterHandle& from, std::size_t mostMeters, Instant start);
    void record(const Meter& meter);
    void add(const Address& meter, const Entry& entry);

    LedgerUpdate take() { return std::exchange(m_unwritten, {}); }
    bool hasNews() const { return !m_unwritten.isEmpty(); }

private:
    Entries entriesOf(const Meter& meter) const;
    std::optional<CalendarTime> timeOf(const Reading& reading) const;
    Mark markOf(Mark::Kind kind, const MeterHandle& meter, const MeterSetup& setup) const;
    Mark markOf(Mark::Kind kind, const Exchange& exchange) const;
    void note(Mark mark);
    void noteLeaving(const Meter& meter, bool keepsAll);
    void noteExchange(const Exchange& exchange);

    Receiver& m_receiver;
    Calendar m_calendar;
    std::function<void(bool)> m_onNews;
    LedgerUpdate m_unwritten;
    /// Its deletion is a part of the exchange.
    std::optional<MeterHandle> m_exchanged;
};

} // namespace bridge::meterdb
