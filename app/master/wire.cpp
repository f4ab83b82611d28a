#include "app/master/wire.h"

#include "app/system/serial_device.h"

#include <netdb.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <unistd.h>

namespace bridge::app {
namespace {

Result<Descriptor> connectTo(const config::PortSpec& spec)
{
    const addrinfo wanted{.ai_socktype = spec.kind == config::PortSpec::Kind::Udp ? SOCK_DGRAM : SOCK_STREAM};
    addrinfo* found = nullptr;
    if (const int error = ::getaddrinfo(spec.place.c_str(), std::to_string(spec.port).c_str(), &wanted, &found);
        error != 0)
        return failure("cannot connect to {}: {}", spec.name, ::gai_strerror(error));
    const std::unique_ptr<addrinfo, void (*)(addrinfo*)> owner(found, ::freeaddrinfo);
    std::string cause;
    for (const addrinfo* host = found; host != nullptr; host = host->ai_next) {
        Descriptor socket(::socket(host->ai_family, host->ai_socktype | SOCK_CLOEXEC, 0));
        const timeval longestWait{.tv_sec = 5};
        const int on = 1;
        ::setsockopt(socket.number(), SOL_SOCKET, SO_SNDTIMEO, &longestWait, sizeof longestWait);
        ::setsockopt(socket.number(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
        if (::connect(socket.number(), host->ai_addr, host->ai_addrlen) == 0)
            return socket;
        cause = errno == EINPROGRESS ? "no answer in 5 s" : systemError();
    }
    return failure("cannot connect to {}: {}", spec.name, cause);
}

MasterWire::Reply replyOf(const wired::FrameReader::Event& event)
{
    using Kind = MasterWire::Reply::Kind;
    if (const auto* frame = std::get_if<wired::Frame>(&event))
        return {Kind::Data, *frame};
    if (const auto* fault = std::get_if<wired::FrameFault>(&event))
        return {*fault == wired::FrameFault::Noise ? Kind::Collision : Kind::BadFrame};
    return {Kind::Acknowledged};
}

} // namespace

MasterWire::MasterWire(Descriptor device, Duration patience, std::optional<BaudRate> baud)
    : m_device(std::move(device)), m_patience(patience), m_baud(baud)
{
}

Result<MasterWire> MasterWire::open(const config::PortSpec& spec, std::optional<Duration> patience)
{
    const BaudRate baud = spec.baud.value_or(BaudRate());
    auto device = spec.isOnNetwork() ? connectTo(spec)
                                     : claimSerialDevice(spec.place, {baud, SerialFormat::Parity::EvenForMaster});
    if (!device)
        return failure(device);
    if (spec.isOnNetwork())
        return MasterWire(std::move(*device), patience.value_or(400ms), std::nullopt);
    // With time for a receiver to pass the request on to its wired meters.
    return MasterWire(std::move(*device), patience.value_or(wired::latestAnswerAt(baud) + baud.byteTimes(8) + 50ms),
                      baud);
}

Bytes MasterWire::readFor(Duration patience)
{
    pollfd readable{m_device.number(), POLLIN};
    if (!m_isConnected || ::poll(&readable, 1, static_cast<int>(patience / 1ms)) <= 0)
        return {};
    Bytes bytes(4096);
    const ssize_t count = ::read(m_device.number(), bytes.data(), bytes.size());
    m_isConnected = count > 0 || (count < 0 && (errno == EAGAIN || errno == EINTR));
    bytes.resize(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
    return bytes;
}

MasterWire::Reply MasterWire::ask(const wired::Frame& request, bool listensOn)
{
    constexpr std::size_t MostBytes = 1024;
    readFor(0s);
    const Bytes sent = request.encode();
    m_isConnected = m_isConnected && writeAll(m_device.number(), sent);

    Reply reply;
    wired::FrameReader reader;
    Duration patience = m_patience + (m_baud ? m_baud->byteTimes(sent.size()) : 0s);
    for (std::size_t total = 0; total < MostBytes; patience = m_patience) {
        const Bytes bytes = readFor(patience);
        if (bytes.empty())
            break;
        total += bytes.size();
        for (const wired::FrameReader::Event& event : reader.receive(bytes, {})) {
            const auto* frame = std::get_if<wired::Frame>(&event);
            if (frame != nullptr && *frame == request) // an echo
                total -= sent.size();
            else
                reply = reply.kind == Reply::Kind::Silence ? replyOf(event) : Reply{Reply::Kind::Collision};
        }
        if (reply.kind == Reply::Kind::Data || (reply.kind == Reply::Kind::Acknowledged && !listensOn))
            return reply;
    }
    if (reader.unfinished().empty())
        return reply;
    const bool isOneFrame = reply.kind == Reply::Kind::Silence && reader.unfinished().size() > 1;
    return {isOneFrame ? Reply::Kind::BadFrame : Reply::Kind::Collision};
}

} // namespace bridge::app
