#include "wired_slave/commands.h"

#include "base/text.h"
#include "wired_slave/receiver_answer.h"
#include "wmbus/records/records.h"

#include <algorithm>

namespace bridge::wired {
namespace {

using config::Setting;
using config::SettingRow;
using meterdb::Draft;

constexpr Byte FactoryResetSubcode = 0xB0;
constexpr Byte Unchanged = 0xFF;
constexpr Address EveryMeter{{0xFFFFFFFF}, {0xFFFF}, 0xFF, 0xFF};

enum Action : Byte { Write = 0x00, SetFlag = 0x03, ClearFlag = 0x06, Delete = 0x09 };

/// A record's header in the plain spelling, with any action code taken off.
struct Target {
    Bytes header;
    Byte action = Write;
};

Target targetOf(ByteView header)
{
    Target target{toBytes(header)};
    const bool isTable = header[1] == 0xFD;
    Byte& lastOfName = target.header[isTable ? 2 : 1];
    if ((header[0] & 0x80) == 0 && (lastOfName & 0x80) != 0) {
        lastOfName &= 0x7F;
        target.action = target.header.back();
        target.header.pop_back();
    }
    return target;
}

/// The CMeX50 manual prints some records in spellings that break the standard. Alone in a frame they are unambiguous.
Bytes regularised(Bytes data)
{
    const auto is = [&](std::size_t size, std::string_view start) {
        return data.size() == size && asText(data).starts_with(asText(*fromHex(start)));
    };
    if (is(11, "04 7C 03 66 69 77 00"))
        data.erase(data.begin() + 6);
    else if (is(24, "0D FC 03 79 65 6B 10 00"))
        std::swap(data[6], data[7]);
    else if (is(7, "01 FC 03 6F 6D 74") || is(7, "01 FC 03 6E 61 6C") || is(7, "01 FC 03 65 6C 73"))
        data[1] = 0x7C;
    else if (is(6, "0A FD 16 00") || is(8, "04 FD 0B 00"))
        data.erase(data.begin() + 3);
    return data;
}

Result<> writeSetting(const Target& target, ByteView value, Draft& draft)
{
    const auto table = config::settingTable();
    const auto row = std::ranges::find(table, target.header, recordHeader);
    if (row == table.end() || target.action != Write) // a wrong length makes the header unknown too
        return failure("the record {} is unknown",
                       toHex(ByteView(target.header).first(std::min<std::size_t>(6, target.header.size())), " "));
    if (!row->isWritable())
        return failure("{} can only be read", row->name);
    if (row->type == SettingRow::Type::Key)
        return value.size() == 1 + Key::Size ? draft.set(row->id, Key(value.subspan(1)))
                                             : failure("a key has 16 bytes");
    auto number = static_cast<std::int64_t>(littleEndian(value));
    if (row->range.lowest < 0 && (value.back() & 0x80) != 0)
        number -= std::int64_t{1} << (8 * value.size());
    if (row->id == Setting::PrimaryAddress && number > PrimaryAddress::Highest)
        return failure("{} is not a primary address: allowed are 0 to 250", number);
    return draft.set(row->id, number);
}

Result<std::optional<bool>> readFlag(Cursor& in, std::string_view name)
{
    const Byte flag = in.u8();
    if (flag > 1 && flag != Unchanged)
        return failure("a meter's {} must be 00, 01 or FF", name);
    return flag == Unchanged ? std::nullopt : std::optional(flag == 1);
}

Result<meterdb::MeterEdit> readSlaveInformation(ByteView value, const Address& meter)
{
    Cursor in(value);
    if (!in.skip(0x22))
        return failure("a meter's information has 34 bytes");
    meterdb::MeterEdit edit;
    if (const Key key(in.take(Key::Size)); !key.isBlank())
        edit.key = key;
    in.u8(); // the RF mode, like status, age, RSSI and encryption method, is what the air tells us
    if (const Byte primary = in.u8(); primary != Unchanged)
        edit.primary = primary == ToSelected ? std::nullopt : std::optional(PrimaryAddress{primary});
    const auto locked = readFlag(in, "lock flag");
    in.take(4);
    const auto container = readFlag(in, "wired mode");
    in.take(2);
    if (!locked || !container)
        return failure(locked ? container : locked);
    edit.locked = *locked;
    edit.container = *container;
    const Address adapter = Address::readWired(in);
    edit.adapter = adapter == EveryMeter || adapter == meter ? std::nullopt : std::optional(adapter);
    return edit;
}

/// A master knows a meter by its wire address.
Address ownAddress(const Address& onWire, const Draft& draft)
{
    Address own = onWire;
    draft.receiver().meters().forEachOnWire(AddressPattern::of(onWire), std::nullopt, [&](const meterdb::Meter& meter) {
        own = meter.address;
        return own != onWire;
    });
    return own;
}

Result<> changeMeter(const Target& target, ByteView value, Draft& draft)
{
    Cursor name(ByteView(target.header).subspan(3));
    const Address meter = ownAddress(Address::readWired(name), draft);
    const bool all = meter == EveryMeter;
    switch (target.action) {
    case Write:
        if (all)
            return failure("a meter to add needs an address");
        return readSlaveInformation(value, meter).and_then([&](const meterdb::MeterEdit& edit) {
            return meterdb::putMeter(draft, meter, edit);
        });
    case SetFlag:
    case ClearFlag:
        return all ? meterdb::lockAllMeters(draft, target.action == SetFlag)
                   : meterdb::editMeter(draft, meter, {.locked = target.action == SetFlag});
    case Delete:
        if (!all)
            return meterdb::deleteMeter(draft, meter);
        draft.list().clear();
        return {};
    default: return failure("the action code {:02X} is unknown", target.action);
    }
}

/// `visit` returns a result; the first failure ends the walk.
template <typename Visitor>
Result<> forEachRecord(ByteView data, Visitor visit)
{
    for (Cursor in(data); !in.atEnd();) {
        const bool endMark =
            in.rest().size() == 1 && (in.skip(wmbus::ManufacturerData) || in.skip(wmbus::MoreRecordsFollow));
        if (endMark || in.skip(wmbus::IdleFiller))
            continue;
        const auto header = wmbus::readRecordHeader(in, wmbus::TextOrder::TextFirst); // the text may be an address
        if (!header)
            return failure("a record's header is cut short or malformed");
        const Target target = targetOf(*header);
        // Deleting and locking carry no data, though their DIF announces some.
        const auto value = target.action == Write ? wmbus::readRecordValue(in, header->front()) : ByteView();
        if (!value)
            return failure("a record's value is cut short");
        if (auto done = visit(target, *value); !done)
            return done;
    }
    return {};
}

} // namespace

std::optional<meterdb::Edit> baudRateCommand(const Frame& frame)
{
    constexpr Byte Baud9600 = 0xBD;
    if (frame.ci < ci::FirstBaudRate || frame.ci > Baud9600)
        return std::nullopt;
    return [baud = 300 << (*frame.ci - ci::FirstBaudRate)](Draft& draft) { return draft.set(Setting::Baud, baud); };
}

std::optional<meterdb::Edit> receiverCommand(const Frame& frame)
{
    if (frame.ci == ci::ApplicationReset && frame.data == Bytes{FactoryResetSubcode})
        return [](Draft& draft) {
            draft.factoryReset();
            return Result<>();
        };
    if (frame.ci != ci::Data || frame.data.empty())
        return baudRateCommand(frame);
    return [data = regularised(frame.data)](Draft& draft) {
        return forEachRecord(data, [&](const Target& target, ByteView value) {
            const bool namesMeter = startsWith(target.header, {0x0D, 0x7C, 0x08}) && target.header.size() == 11;
            return namesMeter ? changeMeter(target, value, draft) : writeSetting(target, value, draft);
        });
    };
}

std::optional<meterdb::Edit> meterCommand(const Frame& frame, const Address& meter)
{
    if (frame.ci != ci::Data)
        return std::nullopt;
    // Masters set clocks and much else as a routine; a virtual slave has only its primary address to change.
    std::optional<PrimaryAddress> primary;
    const Result<> parsed = forEachRecord(frame.data, [&](const Target& target, ByteView value) {
        if (target.action == Write && target.header == recordHeader(config::rowOf(Setting::PrimaryAddress)))
            primary = PrimaryAddress{value[0]};
        return Result<>();
    });
    if (!primary)
        return std::nullopt;
    return [=](Draft& draft) { return parsed ? meterdb::editMeter(draft, meter, {.primary = primary}) : parsed; };
}

} // namespace bridge::wired
