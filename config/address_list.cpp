#include "config/address_list.h"

#include "base/text.h"

#include <algorithm>
#include <arpa/inet.h>

namespace bridge::config {
namespace {

constexpr int AllBits = 128;
constexpr std::string_view Version4InVersion6 = "::ffff:";

} // namespace

Result<AddressList::Subnet> AddressList::parse(std::string_view text)
{
    const auto parts = split(trimmed(text), '/');
    std::string address(parts[0].substr(0, parts[0].find('%')));
    std::erase_if(address, [](char one) { return one == '[' || one == ']'; });
    const int most = contains(address, ":") ? AllBits : 32;
    if (most != AllBits)
        address.insert(0, Version4InVersion6);
    const std::int64_t bits = parts.size() > 1 ? parseInteger(parts[1]).value_or(-1) : most;
    Subnet subnet{.bits = static_cast<int>(AllBits - most + bits)};
    if (::inet_pton(AF_INET6, address.c_str(), subnet.address.data()) != 1 || parts.size() > 2 || bits < 0 ||
        bits > most)
        return failure("{} is no IP address or subnet, such as 192.168.1.21 or 192.168.1.0/24", excerpt(text));
    return subnet;
}

Result<> AddressList::add(std::string_view text)
{
    for (const std::string_view one : split(text, '+')) {
        const auto subnet = parse(one);
        if (!subnet)
            return failure(subnet);
        m_subnets.push_back(*subnet);
    }
    return {};
}

bool AddressList::has(std::string_view address) const
{
    const auto given = parse(address);
    return given && std::ranges::any_of(m_subnets, [&](const Subnet& subnet) {
               for (int bit = 0; bit < subnet.bits; ++bit)
                   if (((subnet.address.at(bit / 8) ^ given->address.at(bit / 8)) & 0x80 >> bit % 8) != 0)
                       return false;
               return true;
           });
}

std::vector<std::string> AddressList::singles() const
{
    std::vector<std::string> texts;
    for (const Subnet& subnet : m_subnets) {
        std::array<char, INET6_ADDRSTRLEN> buffer{};
        const std::string_view text = ::inet_ntop(AF_INET6, subnet.address.data(), buffer.data(), buffer.size());
        if (subnet.bits == AllBits)
            texts.emplace_back(text.substr(text.starts_with(Version4InVersion6) ? Version4InVersion6.size() : 0));
    }
    return texts;
}

} // namespace bridge::config
