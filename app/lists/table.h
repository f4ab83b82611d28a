#pragma once

#include "app/lists/columns.h"

namespace bridge::app {

/// Turns rows into entries as they come. Only the first rows are held, to find the columns by.
class TableReader {
public:
    static constexpr std::size_t MostRows = 200'000;

    /// `unit` is what its rows are called. `rowsLeft` may be shared by the sheets of a workbook.
    TableReader(std::string name, std::string_view unit, const ListOptions& options, std::size_t& rowsLeft);

    /// Fails only when there are more rows or columns than any list needs.
    Result<> add(ListRow row);
    /// Names a row among those that hold no meter.
    void skip(std::size_t number);
    Result<SuppliedList> finish();

    bool isEmpty() const { return m_sample.empty(); }
    bool holdsKeys() const { return m_holdsKeys; }

private:
    void findColumns();
    void read(const ListRow& row);
    void readDoubtfulId(const ListRow& row);
    void noteRowWithoutMeter(const ListRow& row);
    void noteSection(const ListRow& row, const ListEntry& entry);
    void addNotes();
    std::string placeOf(std::size_t number) const { return fmt::format("{}, {} {}", m_name, m_unit, number); }

    std::string m_name;
    std::string_view m_unit;
    const ListOptions& m_options;
    std::size_t& m_rowsLeft;
    std::vector<ListRow> m_sample;
    std::size_t m_sampleBytes = 0;
    std::optional<Result<Layout>> m_layout;
    std::vector<ListRow> m_headingHalves;
    bool m_holdsKeys = false;
    bool m_hasExcessColumns = false;

    SuppliedList m_list;
    std::vector<std::string> m_errors;
    std::vector<std::string> m_skipped;
    std::size_t m_skippedCount = 0;
    std::string m_makerNote;
    std::size_t m_lastPage = 0;
    std::size_t m_lastMeterRow = 0;
    std::size_t m_otherHeadingRow = 0;
    bool m_hasSeenKey = false;
    bool m_hasGaps = false;
    bool m_followsOtherText = false;
    /// Why the last rows may be something else than meters, unless one with a key follows.
    std::string m_doubtfulEnd;
};

} // namespace bridge::app
