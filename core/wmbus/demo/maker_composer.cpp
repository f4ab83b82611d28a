#include "wmbus/demo/maker_composer.h"

#include "wmbus/link/crc.h"

namespace bridge::wmbus {

Bytes techemAllocatorTelegram(const Composer& sender, std::uint16_t units, std::uint16_t lastYearsUnits)
{
    constexpr unsigned PackedDueDate = 25 << 9 | 12 << 5 | 31;
    constexpr unsigned FifteenthOfMarch = 3 << 9 | 15 << 4;
    Bytes layers{0xA0, 0x11};
    for (const unsigned field :
         {PackedDueDate, unsigned{lastYearsUnits}, FifteenthOfMarch, unsigned{units}, 2140U, 3875U})
        appendLittleEndian(layers, field, 2);
    layers.resize(41);
    return sender.telegram(layers);
}

Bytes apator162Telegram(const Composer& sender, std::uint32_t litres)
{
    // 2026-03-15 09:30, no faults, and an item whose body has the reading's tag in it.
    Bytes items{0x0F, 0x5E, 0x4F, 0x03, 0x1A, 0x00, 0x00, 0x00, 0x43, 0x10, 0x10, 0x10};
    appendLittleEndian(items, litres, 4);
    items.resize(28, 0xFF);
    Bytes checked;
    appendWithCrc(checked, items);
    return sender.mode5(checked);
}

Bytes qundisWaterBlock(std::uint32_t litres, std::uint32_t litresAtDueDate)
{
    Bytes block{0x00, 0x82, 0x01, 0x00, 0x00, 0x00, 0x00, 0x07, 0xC1, 0x13, 0xFF, 0xFF};
    appendLittleEndian(block, MeterId::fromNumber(litres).digits, 4);
    for (int dueDateAndEndOfMonth = 0; dueDateAndEndOfMonth < 2; ++dueDateAndEndOfMonth) {
        append(block, {0x3F, 0x3C});
        appendLittleEndian(block, MeterId::fromNumber(litresAtDueDate).digits, 4);
    }
    while (block.size() < 52)
        append(block, {0x00, 0x80});
    block.push_back(0x2F);
    return block;
}

Bytes qundisTelegram(const Composer& sender, ByteView block, std::optional<Address> meter)
{
    Bytes layers{0x78};
    if (meter) {
        append(layers, {0x07, 0x79});
        meter->appendWired(layers);
    }
    append(layers, {0x0D, 0xFF, 0x5F, static_cast<Byte>(block.size())});
    append(layers, block);
    return sender.telegram(layers);
}

} // namespace bridge::wmbus
