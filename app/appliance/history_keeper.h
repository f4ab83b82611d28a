#pragma once

#include "app/system/worker.h"
#include "meterdb/hearing/receiver.h"
#include "meterdb/ledger/history_file.h"

namespace bridge::app {

/// Writes each meter's last total of a day once that day is over. Until then it is among the kept telegrams, so the
/// file is written about once a day.
class HistoryKeeper {
public:
    using Found = std::function<void(Result<std::vector<meterdb::DayTotal>>)>;

    HistoryKeeper(const std::filesystem::path& folder, meterdb::Receiver& receiver, Clock& clock);
    ~HistoryKeeper();
    HistoryKeeper(const HistoryKeeper&) = delete;
    HistoryKeeper& operator=(const HistoryKeeper&) = delete;

    /// Until this is called, the file is used at once, and only what a change needs is recorded.
    void workInBackground();
    /// After a change of the settings or the list.
    void followChange();
    /// At a start, at midnight, and when the clock was set: goes through all meters, a few at a time.
    void recordAll();
    void add(const meterdb::DayTotal& total);

    /// The oldest first, with today's so far.
    void readMeter(const Address& meter, const Found& found);
    void readDay(Date day, const std::vector<Address>& meters, const Found& found);
    meterdb::HistoryFile::Span span();

    /// Why the file cannot be written, until it can.
    const std::optional<std::string>& trouble() const { return m_trouble; }
    std::function<void(const std::string&)> onFinding = [](const std::string&) {};

private:
    using Query = std::function<Result<std::vector<meterdb::DayTotal>>(meterdb::HistoryFile&)>;

    std::optional<meterdb::DayTotal> latestOf(const Address& meter);
    void record(const meterdb::Meter& meter);
    void recordSome();
    void change(const std::function<void(meterdb::HistoryUpdate&)>& edit);
    void read(const Query& query, const std::vector<Address>& meters, std::optional<Date> onlyDay, const Found& found);
    /// Writes what waits, and then runs `query`.
    void run(const Query& query, const Found& found);
    void noteWriting(const Result<>& written);
    void flush();

    meterdb::Receiver& m_receiver;
    Clock& m_clock;
    meterdb::HistoryFile m_file;
    std::int64_t m_daysKept;
    /// A meter that was installed after this has nothing in the file.
    Instant m_lastRecorded = Instant::min();
    std::optional<Address> m_recordingAt;
    std::optional<std::string> m_trouble;

    std::mutex m_mutex;
    meterdb::HistoryUpdate m_unwritten;
    bool m_flushIsSet = false;
    Alarm m_flushAlarm;
    Alarm m_recordingAlarm;
    std::optional<Worker> m_worker;
};

} // namespace bridge::app
