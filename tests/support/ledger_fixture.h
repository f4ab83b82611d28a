#pragma once

#include "base/text.h"
#include "meterdb/ledger/bookkeeper.h"
#include "meterdb/ledger/report.h"
#include "support/receiver_fixture.h"
#include "support/scratch.h"
#include "wmbus/records/dates.h"

namespace bridge::test {

using meterdb::Day;
using meterdb::Days;

inline void must(const Result<>& done)
{
    ASSERT_TRUE(done) << done.error();
}

inline Day dayOf(std::string_view text)
{
    return parseIsoDate(text).value();
}

/// Type G, behind a DIF and its VIF.
inline Bytes dated(std::string_view header, Day day)
{
    Bytes record = hex(header);
    appendLittleEndian(record, wmbus::encodeDate(day), 2);
    return record;
}

inline Bytes counted(std::string_view header, std::uint64_t value)
{
    Bytes record = hex(header);
    appendLittleEndian(record, value, 4);
    return record;
}

inline Bytes clockRecord(CalendarTime time, std::string_view header = "046D")
{
    const Day day = std::chrono::floor<Days>(time);
    return hex(header) + Bytes{static_cast<Byte>((time - day) / 1min % 60), static_cast<Byte>((time - day) / 1h)} +
           dated("", day);
}

/// A receiver with its ledger, and a calendar in UTC that a test sets.
class LedgerFixture : public ReceiverFixture {
protected:
    /// The night's work is done if the day is another.
    void setCalendar(CalendarTime time)
    {
        const bool isNewDay = std::chrono::floor<Days>(std::exchange(calendar, time)) != std::chrono::floor<Days>(time);
        advance(2h);
        if (isNewDay) {
            bookkeeper.closeDays(Address(), 10'000, Instant());
            write();
        }
    }
    void hearNow(const Address& meter, const Bytes& records)
    {
        advance(1ms);
        receiver.hear({from(meter, ++m_sent).plain(records)}, moment());
    }
    void on(std::string_view day, const Address& meter, const Bytes& records, std::chrono::seconds time = 22h)
    {
        setCalendar(dayOf(day) + time);
        hearNow(meter, records);
    }
    void write() { must(file.write(bookkeeper.take(), bookkeeper.span())); }
    std::string exchange(const meterdb::MeterHandle& old, const meterdb::MeterHandle& next,
                         const meterdb::Options& facts = {})
    {
        return changeUnconfirmed([&](meterdb::Draft& draft) {
            return replaceMeter(draft, old, next, {}, meterdb::ExchangeFacts::read(facts).value(), moment().date);
        });
    }

    void read(const std::function<void(meterdb::LedgerReader&, const std::vector<meterdb::Stay>&)>& work)
    {
        write();
        std::vector<meterdb::Listed> list;
        for (const meterdb::MeterHandle& meter : receiver.meters().handles())
            list.push_back(bookkeeper.listed(meter));
        must(file.read([&](meterdb::LedgerTable& table) {
            meterdb::LedgerReader reader(table, bookkeeper.span());
            work(reader, reader.allStays(list));
        }));
    }
    void forEachRow(const meterdb::ReportPlan& plan, const std::function<void(const meterdb::ReportRow&)>& take)
    {
        read([&](meterdb::LedgerReader& reader, const auto& stays) {
            makeReport(
                reader, stays, plan, [](const auto&) { return true; }, take);
        });
    }
    /// Each row as "start..end=consumption note".
    std::string report(std::string_view first, std::string_view last, meterdb::ReportPlan::Step step = {})
    {
        std::vector<std::string> rows;
        forEachRow({{dayOf(first), dayOf(last)}, step}, [&](const meterdb::ReportRow& row) {
            if (!row.isMissing)
                rows.emplace_back(
                    trimmed(fmt::format("{} {}..{}={}{}", row.stay->name, row.start ? row.start->total.text() : "",
                                        row.end ? row.end->total.text() : "",
                                        row.use.amount ? row.use.amount->text() : "", nameOf(row.use.note))));
        });
        return joined(rows, ", ");
    }

    CalendarTime calendar = dayOf("2030-01-01");
    Scratch folder;
    meterdb::LedgerFile file{folder.path()};
    meterdb::Bookkeeper bookkeeper{receiver,
                                   {[this] { return moment(); }, [this](Instant) { return calendar; },
                                    [](CalendarTime time) { return Date(std::chrono::floor<Days>(time)); }},
                                   [](bool) {}};

private:
    meterdb::Moment moment() const { return {now, std::chrono::floor<Days>(calendar), calendar}; }

    std::uint32_t m_sent = 0;
};

} // namespace bridge::test
