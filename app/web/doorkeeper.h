#pragma once

#include "app/operations/operations.h"
#include "app/system/log.h"
#include "app/web/http.h"
#include "app/web/logins.h"
#include "config/port_spec.h"

namespace bridge::app::web {

/// Decides who a caller is, from a request's headers alone.
class Doorkeeper {
public:
    Doorkeeper(const config::PortSpec& spec, StoredReceiver& stored);

    /// For a request under a name that is not ours, or one that another site has made a browser send.
    std::optional<Response> refusalOfForeign(const Request& request) const;
    tl::expected<CallerRole, Response> roleOf(const Request& request);

    /// Checks the password in the body, off the event loop. `granted` runs only if it is right.
    void checkPassword(const Request& request, const Reply& reply, const std::function<void()>& granted);
    Response describeSession(const Request& request);
    void logIn(const Request& request, const Reply& reply);
    Response logOut(const Request& request);

private:
    const meterdb::WebAccess& access() const { return m_stored.receiver().configuration().web; }
    bool isOurName(const std::string& name) const;
    bool isLoggedIn(const Request& request);
    std::string cookieName() const;
    Response sessionWithCookie(const std::string& secret, bool isEncrypted) const;

    StoredReceiver& m_stored;
    std::vector<std::string> m_hostNames;
    Logins m_logins;
    Throttle m_throttle;
    LimitedLog m_log;
    QObject m_lifetime;
};

} // namespace bridge::app::web
