#include "support/ledger_fixture.h"

namespace bridge::test {

class LedgerOnDisk : public testing::Test {
protected:
    static Day day(int number) { return dayOf("2030-01-01") + Days(number); }
    static meterdb::Entry entryOf(const Address& meter, int number)
    {
        return {day(number),
                meterdb::Source::Heard,
                wmbus::MainQuantity::Volume,
                {},
                {number + meter.id.digits % 16 * 1000ULL, -3},
                day(number) + 12h};
    }
    void write(const meterdb::LedgerUpdate& update, int today, int kept = 760)
    {
        must(file.write(update, {Days(kept), day(today)}));
    }
    void fill(int first, int days, std::uint32_t meters)
    {
        meterdb::LedgerUpdate update;
        for (std::uint32_t meter = 1; meter <= meters; ++meter)
            for (int number = first; number < first + days; ++number)
                update.entries[meterNumber(meter)].push_back(entryOf(meterNumber(meter), number));
        write(update, first + days);
    }
    meterdb::Entries entriesOf(const Address& meter)
    {
        meterdb::Entries all;
        must(file.read([&](meterdb::LedgerTable& table) { all = table.entriesOf(meter, table.months()); }));
        return all;
    }
    Bytes backup()
    {
        Bytes all;
        for (meterdb::LedgerFile::BackupPlace place; !place.isAtEnd;)
            append(all, file.takeForBackup(place).value());
        return all;
    }

    const Address one = meterNumber(2);
    Scratch folder;
    meterdb::LedgerFile file{folder.path()};
};

TEST_F(LedgerOnDisk, OldMonthsGoButAClockThatIsYearsAheadCostsNone)
{
    fill(0, 365, 2);
    fill(9000, 1, 2);
    EXPECT_EQ(entriesOf(one).size(), 366);
    write({}, 365, 60);
    EXPECT_EQ(entriesOf(one).at(0).day, dayOf("2030-09-01"));
    write({}, 365, 0);
    EXPECT_TRUE(std::filesystem::is_empty(folder.path()));
}

TEST_F(LedgerOnDisk, OnAFullDiskPlainDaysGoFirstAndTheFileShrinks)
{
    fill(0, 730, 100);
    const std::uintmax_t size = std::filesystem::file_size(folder / "ledger.db");
    std::uintmax_t disk = size + meterdb::LedgerFile::SpaceLeftToOthers + 1000;
    file.freeSpace = [&] { return disk - std::filesystem::file_size(folder / "ledger.db"); };
    write({}, 730);
    EXPECT_THAT(file.shortage().value(), HasSubstr("will be deleted"));
    EXPECT_EQ(entriesOf(one).size(), 730);

    disk -= size / 5;
    write({}, 730);
    EXPECT_THAT(file.shortage().value(), HasSubstr("only month-ends are left"));
    EXPECT_GE(file.freeSpace(), meterdb::LedgerFile::SpaceLeftToOthers);
    const meterdb::Entries left = entriesOf(one);
    EXPECT_EQ(left.at(1), entryOf(one, 30));
    EXPECT_EQ(left.at(left.size() - 100), entryOf(one, 630));

    file.freeSpace = [] { return 0; };
    fill(730, 1, 100);
    EXPECT_EQ(entriesOf(one).front().day, dayOf("2030-02-01"));
    EXPECT_EQ(entriesOf(one).back().day, day(730));
}

TEST_F(LedgerOnDisk, ANewFileIsMadeInOneTransaction)
{
    folder.write("new.db", "");
    const meterdb::LedgerTable table(folder / "new.db");
    const std::string header = contentOf(folder / "new.db");
    constexpr std::size_t TransactionCount = 27;
    constexpr std::size_t AutoVacuumRoot = 55;
    EXPECT_EQ(header.at(TransactionCount), 1);
    EXPECT_NE(header.at(AutoVacuumRoot), 0);
}

TEST_F(LedgerOnDisk, DamageCostsOnlyTheRowsThatItHitAndNeverGivesAWrongTotal)
{
    constexpr int Kept = 400;
    fill(0, Kept, 6);
    const std::string whole = contentOf(folder / "ledger.db");
    std::size_t fewest = Kept;
    for (std::size_t at = 0, today = Kept; at < whole.size(); at += at < 110 ? 7 : 211) {
        std::string damaged = whole;
        damaged[at] = static_cast<char>(damaged[at] ^ 1 << at % 8);
        folder.write("ledger.db", damaged);
        std::ignore = file.write({}, {Days(3660), day(static_cast<int>(++today))});
        const meterdb::Entries read = entriesOf(one);
        for (const meterdb::Entry& entry : read)
            ASSERT_EQ(entry, entryOf(one, static_cast<int>((entry.day - day(0)).count()))) << at;
        fewest = std::min(fewest, read.size());
    }
    EXPECT_GE(fewest, Kept - 31);
    EXPECT_THAT(file.takeFinding().value_or(""), HasSubstr("ledger.db was damaged"));
}

TEST_F(LedgerOnDisk, ABackupJoinsTheDaysThatAreThereAndTellsIfItIsCutOff)
{
    fill(0, 45, 3);
    const Bytes earlier = backup();
    write({.erasesAll = true}, 45);
    fill(40, 20, 3);
    EXPECT_FALSE(file.join(ByteView(earlier).first(earlier.size() - 30)).value());
    EXPECT_TRUE(file.join(earlier).value());
    EXPECT_EQ(entriesOf(one).size(), 60);
}

TEST_F(LedgerOnDisk, TheHistoryOfTheLastReleaseComesAlongWhole)
{
    folder.write("history.db", contentOf(SOURCE_DIR "/tests/samples/history-1.db"));
    const meterdb::Entries days = entriesOf(Address::parse("10000001.SIM.01.16").value());
    ASSERT_EQ(days.size(), 100);
    EXPECT_EQ(days.back().day - days.front().day, Days(99));
    EXPECT_EQ(days.back().total.text(), "19.945");
    EXPECT_FALSE(std::filesystem::exists(folder / "history.db"));
}

} // namespace bridge::test
