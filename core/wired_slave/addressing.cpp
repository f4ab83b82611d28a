#include "wired_slave/addressing.h"

namespace bridge::wired {
namespace {

using config::MeterAccess;
using config::ReceiverAccess;
using config::Setting;

constexpr std::size_t AddressSize = 8;

/// Bytes that a short mask leaves out are wildcards.
AddressPattern patternOf(ByteView mask)
{
    Bytes full = toBytes(mask.first(std::min(mask.size(), AddressSize)));
    full.resize(AddressSize, 0xFF);
    Cursor in(full);
    const Address address = Address::readWired(in);
    AddressPattern pattern{address.packed()};
    for (int shift = 0; shift < 64; shift += shift < 32 ? 8 : 4) {
        const std::uint64_t field = (shift < 32 ? 0xFFULL : 0xFULL) << shift;
        if ((pattern.value & field) != field)
            pattern.known |= field;
    }
    if (address.medium == 0x00)
        pattern.known &= ~0xFFULL;
    return pattern;
}

bool fabricationNumberMatches(ByteView record, MeterId own)
{
    constexpr std::size_t RecordSize = 6;
    if (record.size() > RecordSize || record[0] != 0x0C || (record.size() > 1 && record[1] != 0x78))
        return false;
    return record.size() <= 2 || patternOf(record.subspan(2)).matches({own});
}

void addAnswering(Addressees& to, const meterdb::Receiver& receiver, const AddressPattern& pattern, Instant now)
{
    receiver.meters().forEachOnWire(pattern, receiver.serving(now).oldest(), [&](const meterdb::Meter& meter) {
        to.meters.push_back(meter.address);
        return to.meters.size() < 2;
    });
}

bool isReceiversPrimary(const config::Settings& settings, Byte address)
{
    return address == ToReceiver ||
           (settings.receiverAccess() == ReceiverAccess::All && address == settings.number(Setting::PrimaryAddress));
}

std::vector<const meterdb::Meter*> metersAt(const meterdb::Receiver& receiver, Byte address)
{
    if (receiver.settings().meterAccess() == MeterAccess::EnhancedOnly)
        return {};
    std::vector<const meterdb::Meter*> meters = receiver.meters().atPrimary({address});
    std::erase_if(meters, [](const meterdb::Meter* meter) { return !meter->wirePrimary(); });
    return meters;
}

} // namespace

Address receiverAddress(const config::Settings& settings, config::ReceiverModel model)
{
    constexpr Byte CommunicationController = 0x31;
    return {settings.digits(Setting::SecondaryAddress), model.manufacturer, model.generation, CommunicationController};
}

Selection select(const meterdb::Receiver& receiver, config::ReceiverModel model, const Frame& frame, Instant now)
{
    const config::Settings& settings = receiver.settings();
    const Address own = receiverAddress(settings, model);
    const ByteView mask = frame.data;
    Selection selection{.enhanced = mask.size() > AddressSize};
    if (selection.enhanced && !fabricationNumberMatches(mask.subspan(AddressSize), own.id))
        return {};
    const AddressPattern pattern = patternOf(mask);
    selection.slaves.receiver = settings.receiverAccess() == ReceiverAccess::All && pattern.matches(own);
    if (frame.address < ToSelected) {
        const Addressees there = addressees(receiver, frame.address, {}, now);
        selection.slaves.receiver = selection.slaves.receiver && there.receiver;
        for (const Address& meter : there.meters)
            if (pattern.matches(receiver.meters().find(meter)->wireAddress()))
                selection.slaves.meters.push_back(meter);
    } else if (selection.enhanced || settings.meterAccess() == MeterAccess::All) {
        addAnswering(selection.slaves, receiver, pattern, now);
    }
    return selection;
}

bool hasWildcards(const Frame& selection)
{
    return patternOf(selection.data).known != ~std::uint64_t{0};
}

Addressees addressees(const meterdb::Receiver& receiver, Byte address, const Selection& selection, Instant now)
{
    const bool only251 = receiver.settings().receiverAccess() == ReceiverAccess::Only251;
    const bool onlyEnhanced = receiver.settings().meterAccess() == MeterAccess::EnhancedOnly;
    Addressees found;
    const auto addIfAnswering = [&](const meterdb::Meter* meter) {
        if (meter != nullptr && receiver.serving(now).isAnswering(*meter))
            found.meters.push_back(meter->address);
    };
    if (address == ToSelected) {
        found.receiver = selection.slaves.receiver && !only251;
        if (selection.enhanced || !onlyEnhanced)
            for (const Address& meter : selection.slaves.meters)
                addIfAnswering(receiver.meters().find(meter));
    } else if (address == ToAll) {
        found.receiver = !only251;
        if (!onlyEnhanced)
            addAnswering(found, receiver, {}, now);
    } else {
        found.receiver = isReceiversPrimary(receiver.settings(), address);
        for (const meterdb::Meter* meter : metersAt(receiver, address))
            addIfAnswering(meter);
    }
    return found;
}

bool isOurPrimary(const meterdb::Receiver& receiver, Byte address)
{
    return isReceiversPrimary(receiver.settings(), address) || !metersAt(receiver, address).empty();
}

} // namespace bridge::wired
