#include "app/web/logins.h"

#include <algorithm>

namespace bridge::app::web {

std::string Logins::open(const meterdb::PasswordHash& given, Instant now)
{
    if (m_logins.size() >= Most)
        m_logins.erase(std::ranges::min_element(m_logins, {}, [](const auto& login) { return login.second.lastUsed; }));
    std::string secret = meterdb::drawSecret();
    m_logins[meterdb::hashOfSecret(secret)] = {given.salt, now, now};
    return secret;
}

const meterdb::PasswordHash* Logins::use(const std::string& secret, const meterdb::WebAccess& access, Instant now)
{
    const auto found = m_logins.find(meterdb::hashOfSecret(secret));
    if (found == m_logins.end())
        return nullptr;
    Login& login = found->second;
    for (const auto* password : {&access.password, &access.viewersPassword}) {
        if (*password && (*password)->salt == login.saltOfPassword && now - login.opened <= Longest &&
            now - login.lastUsed <= LongestIdle) {
            login.lastUsed = now;
            return &**password;
        }
    }
    m_logins.erase(found);
    return nullptr;
}

void Throttle::forgiveOne(const std::string& caller)
{
    if (const auto found = m_callers.find(caller); found != m_callers.end() && --found->second.count == 0)
        m_callers.erase(found);
}

Duration Throttle::admit(const std::string& caller, Instant now)
{
    constexpr Duration Forgiven = 1h;
    std::erase_if(m_callers, [&](const auto& entry) { return now - entry.second.last > Forgiven; });
    Tries& tries = m_callers[m_callers.contains(caller) || m_callers.size() < MostCallers ? caller : ""];
    if (tries.count >= FreeTries) {
        const Duration wait = std::min<Duration>(2s * (1 << std::min(tries.count - FreeTries, 16U)), LongestWait);
        if (now < tries.last + wait)
            return tries.last + wait - now;
    }
    tries = {tries.count + 1, now};
    return {};
}

} // namespace bridge::app::web
