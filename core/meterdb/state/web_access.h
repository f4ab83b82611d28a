#pragma once

#include "wmbus/security/primitives.h"

/// Who may use the web page and its API. Only hashes are kept.
namespace bridge::meterdb {

struct PasswordHash {
    wmbus::crypto::ScryptCost cost;
    Bytes salt;
    Bytes hash;

    /// Both take a good part of a second, on purpose. Spaces at the ends do not count.
    static Result<PasswordHash> of(std::string_view password);
    bool matches(std::string_view password) const;
    /// A cost from a file must not exhaust the memory.
    bool isSound() const;
    bool operator==(const PasswordHash&) const = default;
};

struct ApiToken {
    std::string name;
    bool isAdmin = false;
    Bytes hash;

    bool operator==(const ApiToken&) const = default;
};

/// 256 random bits in hex, for a token or a login. Being random, it needs no slow hash.
std::string drawSecret();
Bytes hashOfSecret(std::string_view secret);

struct WebAccess {
    static constexpr std::size_t MostTokens = 64;

    std::optional<PasswordHash> password;
    std::vector<ApiToken> tokens;
    /// Of the login that only reads.
    std::optional<PasswordHash> viewersPassword = {};

    const ApiToken* tokenFor(std::string_view secret) const;
    Result<> add(ApiToken token);
    Result<> revoke(const std::string& name);
    bool operator==(const WebAccess&) const = default;
};

} // namespace bridge::meterdb
