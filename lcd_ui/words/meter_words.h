#pragma once

#include "base/phrase.h"
#include "meterdb/meters/meter.h"
#include "wmbus/status_byte.h"
#include "wmbus/values/main_quantities.h"

namespace bridge::lcd {

/// At most nine letters. Nothing for a medium that is shown by its code.
std::optional<Phrase> mediumWords(Byte medium);
Phrase statusWords(const std::optional<meterdb::LastTelegram>& last);
Phrase encryptionWords(const meterdb::LastTelegram& last);

} // namespace bridge::lcd
