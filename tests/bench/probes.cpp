#include "bench/probes.h"

#include <arpa/inet.h>
#include <cryptopp/aes.h>
#include <cryptopp/modes.h>
#include <thread>

namespace bridge::test {

Microseconds timeOf(const std::function<void()>& work)
{
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::steady_clock::now() - start;
}

CpuTime cpuTimeOf(const Box& box)
{
    clockid_t clock{};
    timespec time{};
    if (::clock_getcpuclockid(static_cast<pid_t>(box.pid()), &clock) != 0 || ::clock_gettime(clock, &time) != 0)
        throw std::runtime_error("cannot read the appliance's CPU time");
    return {std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec),
            std::chrono::nanoseconds(std::stoll(contentOf(fmt::format("/proc/{}/schedstat", box.pid()))))};
}

double processFigure(const Box& box, const std::string& file, const std::string& name)
{
    const std::filesystem::path process = fmt::format("/proc/{}", box.pid());
    if (file.starts_with("task/")) {
        double sum = 0;
        for (const auto& thread : std::filesystem::directory_iterator(process / "task"))
            sum += processFigure(box, thread.path() / file.substr(5), name);
        return sum;
    }
    const std::string text = "\n" + contentOf(process / file);
    return std::stod(text.substr(text.find("\n" + name + ":")).substr(name.size() + 2));
}

Microseconds percentile(std::vector<Microseconds> samples, double share)
{
    std::ranges::sort(samples);
    return samples.at(static_cast<std::size_t>(share * static_cast<double>(samples.size() - 1)));
}

Microseconds bareDecryptionTime(std::size_t size)
{
    constexpr int Rounds = 500'000;
    Bytes data(size);
    CryptoPP::CBC_Mode<CryptoPP::AES>::Decryption cipher;
    return timeOf([&] {
               for (int round = 0; round < Rounds; ++round) {
                   cipher.SetKeyWithIV(data.data(), Key::Size, data.data());
                   cipher.ProcessData(data.data(), data.data(), data.size());
               }
           }) /
           Rounds;
}

void withLoopbackEcho(const std::function<void(const Peer&)>& use)
{
    const Descriptor listener(::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
    sockaddr_in address{AF_INET, 0, {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    auto* generic = reinterpret_cast<sockaddr*>(&address);
    if (::bind(listener.number(), generic, size) != 0 || ::listen(listener.number(), 1) != 0 ||
        ::getsockname(listener.number(), generic, &size) != 0)
        throw std::runtime_error("cannot listen: " + systemError());
    const std::jthread echo([&] {
        const Peer peer(Descriptor(::accept(listener.number(), nullptr, nullptr)));
        for (Bytes bytes; !(bytes = peer.receiveSome(Patience)).empty();)
            peer.send(bytes);
    });
    use(Peer::connectTo(ntohs(address.sin_port)));
}

} // namespace bridge::test
