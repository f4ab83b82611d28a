#include "wired_slave/session.h"

#include "wired_slave/commands.h"
#include "wmbus/records/records.h"

namespace bridge::wired {
namespace {

Answer acknowledgement(std::size_t slaves)
{
    if (slaves == 0)
        return {};
    return slaves == 1 ? Answer::ack() : Answer::collision();
}

Sequences::Slave onlySlave(const Addressees& addressed)
{
    return addressed.receiver ? std::nullopt : Sequences::Slave(addressed.meters.at(0));
}

/// pyMeterBus takes a frame whose length byte is 44 for a radio telegram. The filler goes behind the last record, so
/// that none moves.
Bytes withoutLength44(Bytes records)
{
    constexpr std::size_t SizeThatMakes44 = 0x44 - (0xFF - Part::Room);
    const auto list = records.size() == SizeThatMakes44 ? wmbus::splitRecords(records) : std::nullopt;
    if (list) {
        const std::size_t tail = list->manufacturerData ? 1 + list->manufacturerData->size() : 0;
        records.insert(records.end() - static_cast<std::ptrdiff_t>(tail), wmbus::IdleFiller);
    }
    return records;
}

} // namespace

Session::Session(Slaves& slaves, Access access, Selection selection)
    : m_slaves(slaves), m_access(access), m_selection(std::move(selection))
{
}

Response Session::respond(const Frame& frame, Instant now, bool wiredMeterIsSelected)
{
    const Frame::Kind kind = frame.kind();
    if (kind == Frame::Kind::Other)
        return {};
    if (kind == Frame::Kind::Selection) {
        m_selection = select(m_slaves.receiver, m_slaves.model, frame, now);
        m_sequences.restartAt(ToSelected);
        return {acknowledgement(frame.address == ToAllSilently ? 0 : m_selection.slaves.count())};
    }

    const Addressees addressed = addressees(m_slaves.receiver, frame.address, m_selection, now);
    if (kind == Frame::Kind::Deselection) {
        m_selection = {};
        m_sequences.restartAt(ToSelected);
        return {addressed.count() > 0 ? Answer::ack() : Answer()};
    }
    if (kind == Frame::Kind::Reset) {
        frame.address >= ToAll ? m_sequences.restartAll() : m_sequences.restartAt(frame.address);
        return {acknowledgement(addressed.count())};
    }
    if (frame.address == ToSelected && wiredMeterIsSelected && addressed.count() > 0)
        return {Answer::collision()};
    if (kind == Frame::Kind::Command)
        return obey(frame, addressed);
    if (kind == Frame::Kind::RequestData && addressed.count() == 1)
        return {sendData(onlySlave(addressed), frame, now)};
    return {acknowledgement(addressed.count())};
}

Response Session::obey(const Frame& frame, const Addressees& addressed)
{
    Response response{acknowledgement(addressed.count())};
    if (frame.ci == ci::ApplicationReset)
        frame.address >= ToAll ? m_sequences.restartAll() : restart(addressed);
    if (frame.address >= ToAll)
        response.edit = baudRateCommand(frame);
    else if (addressed.count() == 1)
        response.edit = addressed.receiver ? receiverCommand(frame) : meterCommand(frame, addressed.meters[0]);
    if (response.edit && m_access == Access::ReadOnly)
        return {.denied = true};
    return response;
}

Answer Session::sendData(const Sequences::Slave& slave, const Frame& request, Instant now)
{
    meterdb::Receiver& receiver = m_slaves.receiver;
    const meterdb::Meter* meter = slave ? receiver.meters().find(*slave) : nullptr;
    const auto build = [&](std::optional<Address> listFrom) {
        return meter != nullptr ? meterAnswer(receiver, *meter, now)
                                : receiverAnswer(receiver, listFrom, m_access, now);
    };
    const auto [part, isRepeat] =
        m_sequences.next({slave, request.address, request.control, m_pace}, receiver.serving(now), build);
    if (!isRepeat)
        m_lastAccessNumber = slave ? receiver.nextAccessNumber(*slave) : m_slaves.receiverAccessNumber++;

    Frame frame{.control = control::RspUd, .ci = ci::VariableData};
    if (meter != nullptr) {
        frame.address = meter->wirePrimary() ? meter->wirePrimary()->value : ToSelected;
        meter->wireAddress().appendWired(frame.data);
    } else {
        frame.address = static_cast<Byte>(receiver.settings().number(config::Setting::PrimaryAddress));
        receiverAddress(receiver.settings(), m_slaves.model).appendWired(frame.data);
    }
    append(frame.data, {m_lastAccessNumber, part.status, 0x00, 0x00});
    append(frame.data, withoutLength44(part.records));
    return {frame.encode()};
}

void Session::restart(const Addressees& addressed)
{
    if (addressed.receiver)
        m_sequences.restart(std::nullopt);
    for (const Address& meter : addressed.meters)
        m_sequences.restart(meter);
}

} // namespace bridge::wired
