#include "app/operations/listing.h"

namespace bridge::app {

Listing::Listing(StoredReceiver& stored, std::vector<meterdb::MeterHandle> meters, bool withKeys)
    : m_stored(stored), m_meters(std::move(meters)), m_withKeys(withKeys),
      m_changes(stored.beforeMeterChanges().follow(std::bind_front(&Listing::setAside, this)))
{
}

void Listing::setAside(const meterdb::MeterHandle& meter)
{
    if (std::ranges::binary_search(std::span(m_meters).subspan(m_taken), meter) && !m_setAside.contains(meter))
        m_setAside.emplace(meter, viewOf(meter, m_stored.receiver(), m_stored.clock().mark(), m_withKeys));
}

std::vector<MeterView> Listing::takePage()
{
    const meterdb::ClockMark now = m_stored.clock().mark();
    std::vector<MeterView> page;
    for (; hasMore() && page.size() < MetersInPage; ++m_taken) {
        auto aside = m_setAside.extract(m_meters[m_taken]);
        page.push_back(aside ? std::move(aside.mapped())
                             : viewOf(m_meters[m_taken], m_stored.receiver(), now, m_withKeys));
    }
    return page;
}

} // namespace bridge::app
