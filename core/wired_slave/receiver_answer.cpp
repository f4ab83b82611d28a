#include "wired_slave/receiver_answer.h"

#include "wired_slave/frame.h"
#include "wmbus/records/records.h"

namespace bridge::wired {
namespace {

using config::SettingRow;
using meterdb::Meter;

constexpr std::size_t MetersInPart = 5;

void appendSetting(Bytes& to, const SettingRow& row, const config::SettingValue& value, Access access)
{
    append(to, recordHeader(row));
    if (row.type == SettingRow::Type::Version) {
        const std::string version = config::formatValue(row, value);
        to.push_back(static_cast<Byte>(version.size()));
        to.insert(to.end(), version.rbegin(), version.rend());
        return;
    }
    if (row.type == SettingRow::Type::Key)
        to.push_back(Key::Size);
    if (row.access == SettingRow::Access::Secret && access == Access::ReadOnly)
        to.insert(to.end(), row.bytes, 0xFF);
    else if (const auto* key = std::get_if<Key>(&value))
        append(to, key->bytes());
    else
        appendLittleEndian(to, static_cast<std::uint64_t>(std::get<std::int64_t>(value)), row.bytes);
}

Byte modeCode(wmbus::RadioMode mode)
{
    switch (mode) {
    case wmbus::RadioMode::S: return 0x00;
    case wmbus::RadioMode::Ca: return 0x06;
    case wmbus::RadioMode::Cb: return 0x07;
    default: return 0x02;
    }
}

Byte statusCode(const Meter& meter, const config::Settings& settings)
{
    enum Code : Byte { NoTelegram, Unencrypted, UnknownCi, InContainer, DecryptionFailed, Decrypted };
    if (!meter.heard.last)
        return NoTelegram;
    switch (meter.heard.last->verdict) {
    case wmbus::Verdict::WrongKey: return DecryptionFailed;
    case wmbus::Verdict::MakerFormat:
    case wmbus::Verdict::UnknownCi:
    case wmbus::Verdict::UnknownControl: return UnknownCi;
    case wmbus::Verdict::Readable:
    case wmbus::Verdict::NothingMeasured:
    case wmbus::Verdict::Empty:
        if (meterdb::wantsContainers(meter, settings))
            return InContainer;
        return meter.heard.last->protection == wmbus::Protection::None ? Unencrypted : Decrypted;
    default: return InContainer;
    }
}

void appendSlaveInformation(Bytes& to, const Meter& meter, const meterdb::Receiver& receiver, Access access,
                            Instant now)
{
    const meterdb::LastTelegram last = meter.heard.last.value_or(meterdb::LastTelegram());
    const meterdb::Reading* served = meter.heard.newest();
    append(to, {0x0D, 0x7C, 0x08});
    meter.wireAddress().appendWired(to);
    to.push_back(0x22);
    append(to, (meter.setup.key && access == Access::Full ? *meter.setup.key : Key::blank()).bytes());
    append(to, {modeCode(last.mode), meter.wirePrimary() ? meter.wirePrimary()->value : ToSelected,
                static_cast<Byte>(meter.setup.locked), statusCode(meter, receiver.settings())});
    appendLittleEndian(to, served != nullptr ? wiredAge(receiver.serving(now).ageOf(served->heard.at)) : 0, 2);
    append(to, {wiredRssi(served != nullptr ? served->reception.rssi : std::nullopt),
                static_cast<Byte>(meter.setup.container), last.encryptionMethod, 0xFF});
    if (const auto adapter = meter.heard.last ? last.adapter : meter.setup.adapter)
        adapter->appendWired(to);
    else
        to.insert(to.end(), 8, 0xFF);
}

} // namespace

Bytes recordHeader(const SettingRow& row)
{
    if (row.record.empty())
        return fromHex(row.code).value_or(Bytes());
    Bytes header{static_cast<Byte>(row.type == SettingRow::Type::Key ? 0x0D : row.bytes), 0x7C,
                 static_cast<Byte>(row.record.size())};
    append(header, Bytes(row.record.rbegin(), row.record.rend()));
    return header;
}

Parts receiverAnswer(const meterdb::Receiver& receiver, std::optional<Address> listFrom, Access access, Instant now)
{
    Parts answer{{Part()}};
    Bytes& records = answer.parts[0].records;
    for (const SettingRow& row : config::settingTable())
        if (!listFrom && row.inTelegram1())
            appendSetting(records, row, receiver.valueOf(row.id, now), access);
    std::size_t room = listFrom ? MetersInPart : 0;
    const auto list = [&](const Meter& meter) {
        if (room == 0) {
            answer.listGoesOnAt = meter.address;
            return false;
        }
        --room;
        appendSlaveInformation(records, meter, receiver, access, now);
        return true;
    };
    receiver.meters().forEach(list, listFrom.value_or(Address()));
    records.push_back(answer.listGoesOnAt ? wmbus::MoreRecordsFollow : wmbus::ManufacturerData);
    return answer;
}

} // namespace bridge::wired
