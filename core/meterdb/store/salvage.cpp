#include "meterdb/store/salvage.h"

#include "meterdb/store/contents.h"
#include "meterdb/store/database.h"

namespace bridge::meterdb {

void Salvage::add(const Row& row)
{
    if (row.key.kind >= RowKind::Totals)
        return;
    m_generation = std::max(m_generation, row.generation);
    if (row.key.kind == RowKind::Head) {
        if (!m_head || row.generation > m_head->generation)
            m_head = Head::of(row);
        return;
    }
    Bytes& kept = m_rows[row.key];
    if (kept.empty() || row.generation > unsealRow(kept)->generation)
        kept = toBytes(row.sealed);
}

Head Salvage::counted() const
{
    Head head;
    for (const auto& [key, sealed] : m_rows)
        head.add(*unsealRow(sealed));
    return head;
}

Recovered Salvage::recovered() const
{
    Recovered result{.setupIsWhole = hasWholeSetup(), .lostReadings = !hasWholeReadings()};
    for (const auto& [key, sealed] : m_rows) {
        const Row row = *unsealRow(sealed);
        try {
            // Every transaction writes the clock. An older one may be from before the calendar was set.
            if (key.kind != RowKind::Clock || row.generation == m_generation)
                readRow(row, result.snapshot);
        } catch (const StoreError&) {
            result.setupIsWhole = result.setupIsWhole && key.kind >= RowKind::Clock;
            result.lostReadings = result.lostReadings || key.kind >= RowKind::Clock;
        }
    }
    if (!result.snapshot.clock)
        result.snapshot.readings.heard.clear(); // nobody can tell their age
    result.setupIsWhole = result.setupIsWhole && result.snapshot.setup.configuration;
    return result;
}

} // namespace bridge::meterdb
