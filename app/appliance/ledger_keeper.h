#pragma once

#include "app/system/worker.h"
#include "meterdb/ledger/bookkeeper.h"
#include "meterdb/ledger/patterns.h"

namespace bridge::app {

/// The ledger's thread: it writes what the bookkeeper has, and is the one way to the file.
class LedgerKeeper {
public:
    LedgerKeeper(const std::filesystem::path& folder, meterdb::Receiver& receiver, Clock& clock);
    ~LedgerKeeper();
    LedgerKeeper(const LedgerKeeper&) = delete;
    LedgerKeeper& operator=(const LedgerKeeper&) = delete;

    /// Until this is called, the file is used at once, and only what a change needs is recorded.
    void workInBackground();
    /// After a change of the settings or the list.
    void followChange(std::uint64_t revision);
    /// At a start, at midnight, and when the clock was set: goes through all meters, a few at a time.
    void closeDays();
    meterdb::Bookkeeper& bookkeeper() { return m_bookkeeper; }

    /// Whether a change of the list that cannot be written makes the work fail.
    enum class Need { AllChanges, WhatIsThere };
    /// Runs `work` on the thread, once what waits is written, and hands its `Result` to `done` on this one.
    template <typename Work, typename Done>
    void use(Work work, Done done, Need need = Need::AllChanges)
    {
        post([work, done, need](meterdb::LedgerFile& file, const Result<>& isCurrent) -> Worker::Completion {
            return [done, result = isCurrent || need == Need::WhatIsThere ? work(file) : failure(isCurrent)] {
                done(result);
            };
        });
    }
    /// The same for `work` that gives a plain value. It may run twice.
    template <typename Work, typename Done>
    void read(Work work, Done done, std::optional<meterdb::Days> lookingBack = {})
    {
        meterdb::Span span = m_bookkeeper.span();
        span.kept = std::min(span.kept, lookingBack.value_or(span.kept));
        const auto readFile = [work, span](meterdb::LedgerFile& file) {
            std::invoke_result_t<Work, meterdb::LedgerReader&> found;
            return file
                .read([&](meterdb::LedgerTable& table) {
                    meterdb::LedgerReader reader(table, span);
                    found = work(reader);
                })
                .map([&] { return std::move(found); })
                .map_error([](const std::string& cause) { return "the daily readings cannot be read: " + cause; });
        };
        use(readFile, done);
    }

    /// Why the file cannot be written, until it can.
    const std::optional<std::string>& trouble() const { return m_trouble; }
    const std::optional<std::string>& shortage() const { return m_shortage; }
    /// The last that were found, and until when they do. The page asks for them every few seconds.
    std::vector<meterdb::MetersPattern> patterns;
    Deadline patternsExpire;
    std::function<void(const std::string&)> onFinding = [](const std::string&) {};

private:
    /// It is told if an exchange, a deletion or a reset could not be written, without which the file misleads.
    using Task = std::function<Worker::Completion(meterdb::LedgerFile&, const Result<>& isCurrent)>;

    void post(const Task& task);
    void closeSome();
    void noteNews(bool isUrgent);
    void noteWriting(const Result<>& written);

    meterdb::Receiver& m_receiver;
    Clock& m_clock;
    meterdb::Bookkeeper m_bookkeeper;
    meterdb::Days m_daysKept;
    std::optional<meterdb::MeterHandle> m_closingAt;
    std::optional<std::string> m_trouble;
    std::optional<std::string> m_shortage;
    Deadline m_nextWrite;
    std::uint64_t m_revision = 0;

    /// These two are the thread's.
    meterdb::LedgerFile m_file;
    meterdb::LedgerUpdate m_unwritten;
    std::mutex m_mutex;
    /// One for each task that has not begun.
    std::deque<meterdb::LedgerUpdate> m_posted;
    Alarm m_writeAlarm;
    Alarm m_closingAlarm;
    std::optional<Worker> m_worker;
};

} // namespace bridge::app
