#include "app/master/reader.h"

#include "base/text.h"
#include "wmbus/records/records.h"

namespace bridge::app {
namespace {

using ReplyKind = MasterWire::Reply::Kind;
using namespace wired::control;

constexpr int Attempts = 3;

ReplyKind selectSlave(MasterWire& wire, const Bytes& mask, bool listensOn)
{
    return wire.ask({SndUd | FrameCountValid, wired::ToSelected, wired::ci::Selection, mask}, listensOn).kind;
}

Result<wired::Frame> requestData(MasterWire& wire, Byte control, Byte address)
{
    MasterWire::Reply reply;
    for (int attempt = 0; attempt < Attempts && reply.kind != ReplyKind::Data; ++attempt)
        reply = wire.ask({control, address});
    if (reply.kind != ReplyKind::Data)
        return failure("{}", reply.kind == ReplyKind::Garbled ? "more than one slave answers" : "no answer");
    if (reply.frame.ci != wired::ci::VariableData || reply.frame.data.size() < 12)
        return failure("its answer is not of the variable data structure (CI {:02X})", reply.frame.ci.value_or(0));
    return reply.frame;
}

Result<SlaveData> readAllParts(MasterWire& wire, Byte address)
{
    constexpr std::size_t MostParts = 200'001; // a receiver's list of a million meters
    SlaveData slave;
    for (Byte control = ReqUd2 | FrameCountValid | FrameCountBit; slave.parts.size() < MostParts;
         control ^= FrameCountBit) {
        const auto frame = requestData(wire, control, address);
        if (!frame)
            return failure(frame);
        Cursor in(frame->data);
        const Address sender = Address::readWired(in);
        const Byte status = in.take(4)[1];
        if (slave.parts.empty())
            slave = {sender, frame->address, status};
        const auto records = wmbus::splitRecords(in.rest());
        if (!records || sender != slave.address)
            return failure("{}", records ? "another slave answered in between" : "its records do not parse");
        // Some meters announce more for ever, and start again from their first telegram.
        if (!slave.parts.empty() && equal(slave.parts.front(), in.rest()))
            break;
        slave.parts.push_back(toBytes(in.rest()));
        if (!records->moreFollow)
            break;
    }
    return slave;
}

void search(MasterWire& wire, std::string& digits, std::size_t position,
            const std::function<void(const Result<SlaveData>&)>& found)
{
    for (char digit = '0'; digit <= '9' && wire.isConnected(); ++digit) {
        digits[position] = digit;
        const ReplyKind reply = selectSlave(wire, *selectionMask(digits), true);
        if (reply == ReplyKind::Silence)
            continue;
        const auto slave = reply == ReplyKind::Acknowledged ? readAllParts(wire, wired::ToSelected)
                                                            : failure("more than one slave answers");
        if (!slave && position + 1 < digits.size())
            search(wire, digits, position + 1, found);
        else
            found(slave ? slave : failure("{}: {}", digits, slave.error()));
    }
    digits[position] = 'F';
}

} // namespace

Bytes selectionMask(const Address& address)
{
    Bytes mask;
    address.appendWired(mask);
    return mask;
}

Result<Bytes> selectionMask(std::string_view text)
{
    if (contains(text, "."))
        return Address::parse(text).map([](const Address& address) { return selectionMask(address); });
    return MeterId::parse(text).map([](MeterId id) { return selectionMask({id, {0xFFFF}, 0xFF, 0xFF}); });
}

Result<SlaveData> readPrimary(MasterWire& wire, Byte address)
{
    if (wire.ask({SndNke, address}).kind == ReplyKind::Silence)
        return failure("no answer");
    return readAllParts(wire, address);
}

Result<SlaveData> readSecondary(MasterWire& wire, const Bytes& mask)
{
    switch (selectSlave(wire, mask, false)) {
    case ReplyKind::Acknowledged: return readAllParts(wire, wired::ToSelected);
    case ReplyKind::Silence: return failure("no answer");
    default: return failure("more than one slave answers");
    }
}

std::vector<Address> metersListedBy(const SlaveData& receiver)
{
    std::vector<Address> meters;
    for (const Bytes& part : receiver.parts)
        for (const wmbus::Record& record : wmbus::splitRecords(part).value_or(wmbus::RecordList()).records)
            if (Cursor in(record.header); startsWith(in.take(3), {0x0D, 0x7C, 0x08}))
                meters.push_back(Address::readWired(in));
    return meters;
}

void scanBus(MasterWire& wire, const std::function<void(const Result<SlaveData>&)>& found)
{
    std::string digits(8, 'F');
    search(wire, digits, 0, found);
}

} // namespace bridge::app
