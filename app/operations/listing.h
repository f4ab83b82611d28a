#pragma once

#include "app/appliance/stored_receiver.h"
#include "app/operations/meter_view.h"

namespace bridge::app {

/// The meters that were in the list at one moment, to be fetched in pages. Each comes once, with the setup that it had
/// then: one that is about to change or leave is set aside as it is.
class Listing {
public:
    static constexpr std::size_t MetersInPage = 100;

    /// More `meters` than fit a page must be in the list's order.
    Listing(StoredReceiver& stored, std::vector<meterdb::MeterHandle> meters, bool withKeys);
    Listing(const Listing&) = delete;
    Listing& operator=(const Listing&) = delete;
    ~Listing() = default;

    std::vector<MeterView> takePage();
    bool hasMore() const { return m_taken < m_meters.size(); }

private:
    void setAside(const meterdb::MeterHandle& meter);

    StoredReceiver& m_stored;
    std::vector<meterdb::MeterHandle> m_meters;
    bool m_withKeys;
    std::size_t m_taken = 0;
    std::map<meterdb::MeterHandle, MeterView> m_setAside;
    Subscription m_changes;
};

} // namespace bridge::app
