#pragma once

#include "wmbus/demo/composer.h"

/// Telegrams in makers' own formats, with the due date 2025-12-31. The sender's address must be one of that format.
namespace bridge::wmbus {

Bytes techemAllocatorTelegram(const Composer& sender, std::uint16_t units, std::uint16_t lastYearsUnits);
Bytes apator162Telegram(const Composer& sender, std::uint32_t litres);

/// The 53 bytes of a water meter's walk-by record, in the clear.
Bytes qundisWaterBlock(std::uint32_t litres, std::uint32_t litresAtDueDate);
/// With `meter`, the sender is its radio module.
Bytes qundisTelegram(const Composer& sender, ByteView block, std::optional<Address> meter = {});

} // namespace bridge::wmbus
