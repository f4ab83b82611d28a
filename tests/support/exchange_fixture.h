#pragma once

#include "meterdb/change/restoring.h"
#include "meterdb/ledger/restored_exchanges.h"
#include "support/ledger_fixture.h"

namespace bridge::test {

class Exchanges : public LedgerFixture {
protected:
    using Draft = meterdb::Draft;
    using Handle = meterdb::MeterHandle;

    /// Flat A's meter, until the fifth of February.
    void useWater()
    {
        put(Water, {.name = "A"});
        on("2030-01-31", Water, litres(1000));
        on("2030-02-05", Water, litres(2000));
    }
    std::string undo(const Handle& successor)
    {
        return changeUnconfirmed([&](Draft& draft) { return undoExchange(draft, successor).map([](const auto&) {}); });
    }
    std::string correct(const Handle& successor, const meterdb::Options& facts)
    {
        return changeUnconfirmed([&](Draft& draft) {
            return correctExchange(draft, successor, meterdb::ExchangeFacts::read(facts).value());
        });
    }
    std::string putRight(const Handle& wrong, const Handle& right)
    {
        return change([&](Draft& draft) { return correctId(draft, wrong, right, {}); });
    }
    void insist(const Handle& old, const Handle& successor, const meterdb::MeterEdit& edit = {})
    {
        const Date today = std::chrono::floor<Days>(calendar);
        EXPECT_EQ(change([&](Draft& draft) { return replaceMeter(draft, old, successor, edit, {}, today); }), "");
    }
    /// But for the last totals that the meters have sent.
    std::map<Handle, meterdb::MeterSetup> list()
    {
        const Draft draft(receiver, now);
        std::map<Handle, meterdb::MeterSetup> all;
        for (const Handle& one : receiver.meters().handles())
            (all[one] = draft.list().setupOf(one).value()).totalWhenItLeft.reset();
        return all;
    }
    std::string february() { return report("2030-02-01", "2030-02-28"); }
    std::string withoutTotal()
    {
        std::vector<std::string> ids;
        forEachRow({{dayOf("2030-02-01"), dayOf("2030-02-28")}}, [&](const meterdb::ReportRow& row) {
            if (row.isMissing)
                ids.push_back(row.stay->meter.id.text());
        });
        return joined(ids, " ");
    }
    /// The ids that the meter's own months are summed from.
    std::string lineOf(MeterId id)
    {
        std::vector<std::string> ids;
        read([&](const auto&, const std::vector<meterdb::Stay>& all) {
            for (const auto& stay : withPredecessors(all, [&](const meterdb::Stay& one) { return one.meter.id == id; }))
                ids.push_back(stay.meter.id.text());
        });
        return joined(ids, " ");
    }

    struct Backup {
        meterdb::Snapshot snapshot;
        Bytes days;
    };
    Backup backUp()
    {
        write();
        Backup backup{receiver.snapshot(), {}};
        for (meterdb::LedgerFile::BackupPlace place; !place.isAtEnd;)
            append(backup.days, file.takeForBackup(place).value());
        return backup;
    }
    std::vector<meterdb::Listed> listed()
    {
        std::vector<meterdb::Listed> all;
        for (const Handle& one : receiver.meters().handles())
            all.push_back(bookkeeper.listed(one));
        return all;
    }
    static std::vector<meterdb::Listed> listedIn(const Backup& backup)
    {
        std::vector<meterdb::Listed> all;
        for (const auto& [address, meter] : backup.snapshot.setup.meters)
            all.push_back({address, {}, meter.setup.predecessor});
        return all;
    }
    /// Gives the ledger's warnings.
    std::string restore(const Backup& backup)
    {
        EXPECT_EQ(change([&](Draft& draft) { return meterdb::restore(draft, backup.snapshot, {now}); }), "");
        write();
        return joined(restoreDays(file, backup.days, listed()).value(), "\n");
    }
    /// Leaves a unit that knows only the backup from before an exchange, and gives the one from after it.
    Backup moveToNewUnit()
    {
        useWater();
        const Backup before = backUp();
        exchange(Water, next, {{"final", "2.5"}, {"initial", "0"}});
        on("2030-02-10", next, litres(100));
        Backup after = backUp();
        restore(before);
        EXPECT_TRUE(file.forget([](const Address&) { return true; }));
        restore(before);
        setCalendar(dayOf("2030-02-16") + 12h);
        return after;
    }

    const Address next = meterNumber(22222222);
    const Address neighbour = meterNumber(22222229);
    const meterdb::ExpectedId mistyped{neighbour.id};
};

} // namespace bridge::test
