#pragma once

#include "app/appliance/stored_receiver.h"
#include "meterdb/hearing/survey.h"

#include <set>

namespace bridge::app {

/// Gives the meters of the simulated building, and no others, a past for the plots to show.
class DemoPast {
public:
    DemoPast(StoredReceiver& stored, meterdb::ReceptionLog* reception);

    /// Before the telegram is noted in the reception log.
    void noteHearing(const meterdb::Hearing& hearing);

private:
    void inventDays(const Address& meter, std::span<const meterdb::Course::Point> known);

    StoredReceiver& m_stored;
    meterdb::ReceptionLog* m_reception;
    std::set<Address> m_withoutReception;
    std::set<Address> m_withoutDays;
};

} // namespace bridge::app
