#include "wired_slave/session.h"

#include "wired_slave/commands.h"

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
        m_selection = select(m_slaves.receiver, m_slaves.manufacturer, frame.data, now);
        restart(m_selection.slaves);
        return {acknowledgement(m_selection.slaves.count())};
    }

    const Addressees addressed = addressees(m_slaves.receiver, frame.address, m_selection, now);
    if (kind == Frame::Kind::Reset) {
        restart(addressed);
        if (frame.address >= ToAll)
            m_sequences.restartAll();
        if (frame.address != ToSelected)
            return {acknowledgement(addressed.count())};
        m_selection = {};
        return {addressed.count() > 0 ? Answer::ack() : Answer()};
    }
    if (frame.address == ToSelected && wiredMeterIsSelected && addressed.count() > 0)
        return {Answer::collision()};
    if (kind == Frame::Kind::Command)
        return obey(frame, addressed);
    if (kind == Frame::Kind::RequestData && addressed.count() == 1)
        return {sendData(onlySlave(addressed), frame.control, now)};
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

Answer Session::sendData(const Sequences::Slave& slave, Byte controlField, Instant now)
{
    meterdb::Receiver& receiver = m_slaves.receiver;
    const meterdb::Meter* meter = slave ? receiver.meters().find(*slave) : nullptr;
    const auto [part, isRepeat] = m_sequences.next({slave, controlField, m_pace}, receiver.serving(now), [&] {
        return meter != nullptr ? meterAnswer(receiver, *meter, now) : Parts{receiverAnswer(receiver, m_access, now)};
    });
    if (!isRepeat)
        m_lastAccessNumber = slave ? receiver.nextAccessNumber(*slave) : m_slaves.receiverAccessNumber++;

    Frame frame{.control = control::RspUd, .ci = ci::VariableData};
    if (meter != nullptr) {
        frame.address = meter->wirePrimary() ? meter->wirePrimary()->value : ToSelected;
        meter->wireAddress().appendWired(frame.data);
    } else {
        frame.address = static_cast<Byte>(receiver.settings().number(config::Setting::PrimaryAddress));
        receiverAddress(receiver.settings(), m_slaves.manufacturer).appendWired(frame.data);
    }
    append(frame.data, {m_lastAccessNumber, part.status, 0x00, 0x00});
    append(frame.data, part.records);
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
