#include "meterdb/state/web_access.h"

#include "base/text.h"

#include <algorithm>

namespace bridge::meterdb {
namespace {

constexpr std::size_t PasswordHashSize = 32;
/// 4 MiB, which a small board can spare; the passes make up the time.
constexpr wmbus::crypto::ScryptCost PresentCost{12, 8, 20};

} // namespace

Result<PasswordHash> PasswordHash::of(std::string_view password)
{
    constexpr std::size_t Shortest = 8;
    constexpr std::size_t Longest = 128;
    password = trimmed(password);
    if (const std::size_t length = decodeUtf8(password).size(); length < Shortest || length > Longest)
        return failure("a password has {} to {} characters", Shortest, Longest);
    const Bytes salt = toBytes(Key::random().bytes());
    return PasswordHash{PresentCost, salt,
                        wmbus::crypto::scrypt(asBytes(password), salt, PresentCost, PasswordHashSize)};
}

bool PasswordHash::matches(std::string_view password) const
{
    return wmbus::crypto::areSameSecret(wmbus::crypto::scrypt(asBytes(trimmed(password)), salt, cost, hash.size()),
                                        hash);
}

bool PasswordHash::isSound() const
{
    return cost.log2OfBlocks >= 10 && cost.log2OfBlocks <= 17 && cost.blockSize == 8 && cost.passes > 0 &&
           hash.size() == PasswordHashSize;
}

std::string drawSecret()
{
    return lowered(Key::random().reveal() + Key::random().reveal());
}

Bytes hashOfSecret(std::string_view secret)
{
    return wmbus::crypto::sha256(asBytes(secret));
}

const ApiToken* WebAccess::tokenFor(std::string_view secret) const
{
    const auto found = std::ranges::find(tokens, hashOfSecret(secret), &ApiToken::hash);
    return found != tokens.end() ? &*found : nullptr;
}

Result<> WebAccess::add(ApiToken token)
{
    constexpr std::size_t LongestName = 64;
    token.name = printable(trimmed(token.name));
    if (token.name.empty() || decodeUtf8(token.name).size() > LongestName)
        return failure("a token's name has 1 to {} characters", LongestName);
    if (std::ranges::count(tokens, token.name, &ApiToken::name) > 0)
        return failure("there is a token {} already; revoke it first, or choose another name", excerpt(token.name));
    if (tokens.size() >= MostTokens)
        return failure("there are {} tokens already; revoke one first", MostTokens);
    tokens.push_back(std::move(token));
    return {};
}

Result<> WebAccess::revoke(const std::string& name)
{
    if (std::erase_if(tokens, [&](const ApiToken& token) { return token.name == trimmed(name); }) == 0)
        return failure("there is no token {}; 'web token list' names them", excerpt(name));
    return {};
}

} // namespace bridge::meterdb
