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

tl::unexpected<ReadFailure> unread(std::string cause)
{
    return tl::unexpected(ReadFailure{std::move(cause)});
}

tl::unexpected<ReadFailure> unread(ReplyKind reply)
{
    switch (reply) {
    case ReplyKind::Silence: return unread("no answer");
    case ReplyKind::Acknowledged: return unread("it acknowledges, but sends no data");
    case ReplyKind::Data: return unread("it sends data where an ACK is due");
    case ReplyKind::BadFrame:
        return tl::unexpected(ReadFailure{
            "its answer is cut short or fails its checksum; check the wiring, and for two slaves at this address",
            true});
    default: return tl::unexpected(ReadFailure{"more than one slave answers", true});
    }
}

MasterWire::Reply requestData(MasterWire& wire, Byte control, Byte address)
{
    MasterWire::Reply reply;
    for (int attempt = 0; attempt < Attempts && reply.kind != ReplyKind::Data; ++attempt)
        reply = wire.ask({control, address});
    return reply;
}

std::string describeApplicationError(ByteView data)
{
    constexpr auto Causes = std::to_array<std::string_view>(
        {"unspecified", "unknown CI-field", "buffer too long", "too many records", "a record ends too soon",
         "more than 10 DIFEs", "more than 10 VIFEs", "", "too busy", "too many readouts"});
    const Byte code = data.empty() ? 0 : data[0];
    const std::string_view cause = code < Causes.size() ? Causes[code] : "";
    return fmt::format("it reports application error {:02X}{}{}", code, cause.empty() ? "" : ": ", cause);
}

Readout withoutRecords(const wired::Frame& answer)
{
    if (answer.ci == wired::ci::ApplicationError)
        return unread(describeApplicationError(answer.data));
    auto fixed = answer.ci == wired::ci::FixedData ? wmbus::readFixedStructure(answer.data) : std::nullopt;
    if (!fixed)
        return unread(fmt::format("its answer is of no structure that we know (CI {:02X}, {} bytes)",
                                  answer.ci.value_or(0), answer.data.size()));
    return SlaveData{{fixed->id, {}, 0, fixed->medium}, answer.address, fixed->status, {}, std::move(fixed->counters)};
}

Readout readAllParts(MasterWire& wire, Byte address)
{
    constexpr std::size_t MostParts = 200'001; // a receiver's list of a million meters
    SlaveData slave;
    for (Byte control = ReqUd2 | FrameCountValid | FrameCountBit; slave.parts.size() < MostParts;
         control ^= FrameCountBit) {
        const auto [kind, frame] = requestData(wire, control, address);
        if (kind != ReplyKind::Data)
            return unread(kind);
        if (frame.ci != wired::ci::VariableData || frame.data.size() < 12)
            return withoutRecords(frame);
        Cursor in(frame.data);
        const Address sender = Address::readWired(in);
        const Byte status = in.take(4)[1];
        if (slave.parts.empty())
            slave = {sender, frame.address, status};
        const auto records = wmbus::splitRecords(in.rest());
        if (!records || sender != slave.address)
            return unread(records ? "another slave answered in between" : "its records do not parse");
        // Some meters announce more for ever, and start again from their first telegram.
        if (!slave.parts.empty() && equal(slave.parts.front(), in.rest()))
            break;
        slave.parts.push_back(toBytes(in.rest()));
        if (!records->moreFollow)
            break;
    }
    return slave;
}

class Search {
public:
    Search(MasterWire& wire, std::function<void(const Readout&)> found) : m_wire(wire), m_found(std::move(found)) {}

    void from(std::size_t position)
    {
        // On a bus where everything collides, the search would try a hundred million addresses.
        constexpr int MostUnresolved = 50;
        for (char digit = '0'; digit <= '9' && m_wire.isConnected() && m_unresolved < MostUnresolved; ++digit) {
            m_digits[position] = digit;
            const ReplyKind reply = selectSlave(m_wire, *selectionMask(m_digits), true);
            if (reply == ReplyKind::Silence)
                continue;
            const Readout slave = reply == ReplyKind::Acknowledged ? readAllParts(m_wire, wired::ToSelected)
                                                                   : unread(ReplyKind::Collision);
            if (slave) {
                m_found(slave);
            } else if (position + 1 < m_digits.size()) {
                from(position + 1);
            } else {
                m_unresolved += slave.error().mayBeCollision ? 1 : 0;
                const std::string_view ending = m_unresolved == MostUnresolved ? "; the search gives up here" : "";
                m_found(tl::unexpected(ReadFailure{fmt::format("{}: {}{}", m_digits, slave.error().cause, ending),
                                                   slave.error().mayBeCollision}));
            }
        }
        m_digits[position] = 'F';
    }

private:
    MasterWire& m_wire;
    std::function<void(const Readout&)> m_found;
    std::string m_digits = "FFFFFFFF";
    int m_unresolved = 0;
};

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

Readout readPrimary(MasterWire& wire, Byte address)
{
    if (wire.ask({SndNke, address}).kind == ReplyKind::Silence)
        return unread(ReplyKind::Silence);
    return readAllParts(wire, address);
}

Readout readSecondary(MasterWire& wire, const Bytes& mask)
{
    const ReplyKind reply = selectSlave(wire, mask, false);
    return reply == ReplyKind::Acknowledged ? readAllParts(wire, wired::ToSelected) : unread(reply);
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

void scanBus(MasterWire& wire, const std::function<void(const Readout&)>& found)
{
    Search(wire, found).from(0);
}

} // namespace bridge::app
