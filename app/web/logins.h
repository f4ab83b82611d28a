#pragma once

#include "base/time.h"
#include "meterdb/state/web_access.h"

#include <map>

namespace bridge::app::web {

/// The browsers that have given the password. None outlives a restart, or the password that it gave.
class Logins {
public:
    static constexpr Duration LongestIdle = 30min;
    static constexpr Duration Longest = 12h;
    static constexpr std::size_t Most = 32;

    /// Gives the secret for its cookie.
    std::string open(const meterdb::PasswordHash& given, Instant now);
    /// Gives the password that it was opened with. Using a login keeps it from going idle.
    const meterdb::PasswordHash* use(const std::string& secret, const meterdb::WebAccess& access, Instant now);
    void close(const std::string& secret) { m_logins.erase(meterdb::hashOfSecret(secret)); }

private:
    struct Login {
        Bytes saltOfPassword;
        Instant opened;
        Instant lastUsed;
    };

    std::map<Bytes, Login> m_logins;
};

/// Slows wrong passwords for each caller's address, so that one who guesses does not lock the others out.
class Throttle {
public:
    static constexpr unsigned FreeTries = 3;
    static constexpr Duration LongestWait = 5min;
    /// Further addresses share one count.
    static constexpr std::size_t MostCallers = 64;

    /// Zero lets the try go on. It counts as wrong from the start, so that tries at once gain nothing.
    Duration admit(const std::string& caller, Instant now);
    void noteSuccess(const std::string& caller) { m_callers.erase(caller); }
    /// Takes back this try alone: a viewer's logins must not buy guesses at the other password.
    void forgiveOne(const std::string& caller);

private:
    struct Tries {
        unsigned count = 0;
        Instant last;
    };

    std::map<std::string, Tries> m_callers;
};

} // namespace bridge::app::web
