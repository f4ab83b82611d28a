#pragma once

#include "base/result.h"

#include <array>
#include <vector>

namespace bridge::config {

/// Addresses and subnets of IPv4 and IPv6, that a user has named.
class AddressList {
public:
    /// ADDRESS or ADDRESS/BITS, several joined by '+'.
    Result<> add(std::string_view text);
    bool isEmpty() const { return m_subnets.empty(); }
    bool has(std::string_view address) const;
    /// Those that are no subnet, as they are usually spelt.
    std::vector<std::string> singles() const;

private:
    struct Subnet {
        /// As IPv6 has it.
        std::array<unsigned char, 16> address{};
        int bits = 0;
    };
    static Result<Subnet> parse(std::string_view text);

    std::vector<Subnet> m_subnets;
};

} // namespace bridge::config
