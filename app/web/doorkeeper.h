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

    /// Checks an admin's password, off the event loop. `granted` runs only if it is right.
    void checkPassword(const Request& request, const std::string& password, const Reply& reply,
                       const std::function<void()>& granted);
    /// Counts a try at a password or a code. Nothing, if it may go on.
    std::optional<Response> refusalOfTry(const Request& request);
    /// For one who has just given the admin's password, or set it.
    Response welcome(const Request& request, CallerRole role = CallerRole::Admin);
    Response describeSession(const Request& request);
    void logIn(const Request& request, const Reply& reply);
    Response logOut(const Request& request);

private:
    const meterdb::WebAccess& access() const { return m_stored.receiver().configuration().web; }
    bool isOurName(const std::string& name) const;
    std::optional<CallerRole> roleOfLogin(const Request& request);
    void findRole(const Request& request, const std::string& password, const meterdb::WebAccess& among,
                  const Reply& reply, const std::function<void(CallerRole)>& granted);
    std::string cookieName() const;
    Response sessionWithCookie(const std::string& secret, std::optional<CallerRole> role, bool isEncrypted) const;

    StoredReceiver& m_stored;
    std::vector<std::string> m_hostNames;
    Logins m_logins;
    Throttle m_throttle;
    LimitedLog m_log;
    QObject m_lifetime;
};

} // namespace bridge::app::web
