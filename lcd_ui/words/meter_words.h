#pragma once

#include "base/phrase.h"
#include "meterdb/meters/meter.h"
#include "wmbus/records/main_quantities.h"
#include "wmbus/status_byte.h"

namespace bridge::lcd {

/// At most nine letters. Nothing for a medium that is shown by its code.
std::optional<Phrase> mediumWords(Byte medium);
Phrase statusWords(const std::optional<meterdb::LastTelegram>& last);
Phrase complaintWords(wmbus::Complaint complaint);
Phrase encryptionWords(const meterdb::LastTelegram& last);

} // namespace bridge::lcd
