#include "app/web/doorkeeper.h"

#include "app/json/api_bodies.h"
#include "base/text.h"

#include <QHostAddress>
#include <QHostInfo>
#include <QPointer>

namespace bridge::app::web {
namespace {

constexpr auto NoPassword = "no password is set; set one with the code on the panel, or run: wmbus-bridge web password";

std::string hostWithoutPort(std::string_view host)
{
    if (host.starts_with('['))
        return std::string(host.substr(1, host.find(']') - 1));
    host = host.substr(0, host.find(':'));
    return lowered(host.substr(0, host.size() - (host.ends_with('.') ? 1 : 0)));
}

} // namespace

Doorkeeper::Doorkeeper(const config::PortSpec& spec, StoredReceiver& stored)
    : m_stored(stored), m_hostNames(spec.web.hostNames)
{
    m_hostNames.insert(m_hostNames.end(), {"localhost", lowered(spec.place)});
}

bool Doorkeeper::isOurName(const std::string& name) const
{
    if (!QHostAddress(toQt(name)).isNull() || std::ranges::count(m_hostNames, name) > 0)
        return true;
    // Asked each time, because DHCP may name the machine after our start.
    const std::string machine = lowered(QHostInfo::localHostName().toStdString());
    const std::string shortName = machine.substr(0, machine.find('.'));
    return name == machine || name == machine + ".local" || name == shortName || name == shortName + ".local";
}

std::optional<Response> Doorkeeper::refusalOfForeign(const Request& request) const
{
    // A stranger's name that has been made to point here would let that site's scripts read our answers.
    const std::string host = textIn(request.headers, "host");
    const std::string name = hostWithoutPort(host);
    if (!isOurName(name))
        return Response::error(Code::WrongHost,
                               fmt::format("this appliance is not known as {}; use its address, or add "
                                           "name=HOST to its web port",
                                           excerpt(name)));
    const std::string origin = textIn(request.headers, "origin");
    const std::string site = textIn(request.headers, "sec-fetch-site");
    const bool isForeign = (!origin.empty() && origin != "http://" + host && origin != "https://" + host) ||
                           (!site.empty() && site != "same-origin" && site != "none");
    if (isForeign && request.path.starts_with("/api/"))
        return Response::error(Code::Forbidden, "another site may not use this API; a proxy must pass the header Host "
                                                "on as it is, in nginx with: proxy_set_header Host $http_host");
    return std::nullopt;
}

/// Cookies know no ports, and two appliances may be reached through tunnels on one host.
std::string Doorkeeper::cookieName() const
{
    return "wmbus-bridge-" + m_stored.receiver().settings().digits(config::Setting::SerialNumber).text();
}

std::optional<CallerRole> Doorkeeper::roleOfLogin(const Request& request)
{
    for (const auto& [name, secret] : request.cookies)
        if (const auto* given =
                name.starts_with("wmbus-bridge-") ? m_logins.use(secret, access(), m_stored.clock().now()) : nullptr)
            return *given == access().password ? CallerRole::Admin : CallerRole::Viewer;
    return std::nullopt;
}

tl::expected<CallerRole, Response> Doorkeeper::roleOf(const Request& request)
{
    const auto unknown = [](const std::string& cause) {
        Response response = Response::error(Code::Unauthorized, cause);
        response.headers.emplace_back("WWW-Authenticate", "Bearer");
        return tl::unexpected(response);
    };
    if (const std::string given = textIn(request.headers, "authorization"); lowered(given).starts_with("bearer ")) {
        const meterdb::ApiToken* token = access().tokenFor(trimmed(std::string_view(given).substr(given.find(' '))));
        if (token == nullptr)
            return unknown("the token is not known, or was revoked");
        return token->isAdmin ? CallerRole::Admin : CallerRole::Viewer;
    }
    const std::optional<CallerRole> role = roleOfLogin(request);
    if (!role)
        return unknown("log in, or send Authorization: Bearer TOKEN; 'wmbus-bridge web token add' makes one");
    // No form of another site can send this header, even in a browser that says nothing of its origin.
    if (request.method != "GET" && !request.headers.contains("x-requested-with"))
        return tl::unexpected(
            Response::error(Code::Forbidden, "a change by a login needs the header X-Requested-With"));
    return *role;
}

std::optional<Response> Doorkeeper::refusalOfTry(const Request& request)
{
    const Duration wait = m_throttle.admit(request.peer, m_stored.clock().now());
    if (wait <= 0s)
        return std::nullopt;
    const auto seconds = std::chrono::ceil<std::chrono::seconds>(wait).count();
    Response response =
        Response::error(Code::TooManyTries, fmt::format("too many wrong passwords; wait {} s", seconds));
    response.headers.emplace_back("Retry-After", std::to_string(seconds));
    return response;
}

void Doorkeeper::findRole(const Request& request, const std::string& password, const meterdb::WebAccess& among,
                          const Reply& reply, const std::function<void(CallerRole)>& granted)
{
    if (!among.password && !among.viewersPassword)
        return reply(Response::error(Code::Forbidden, NoPassword));
    if (const auto refusal = refusalOfTry(request))
        return reply(*refusal);
    const auto conclude = [this, reply, granted, peer = request.peer,
                           before = access()](std::optional<CallerRole> role) {
        if (!role || access().password != before.password || access().viewersPassword != before.viewersPassword) {
            m_log.report("login", "web: a wrong password from " + peer, m_stored.clock().now());
            return reply(Response::error(Code::Forbidden, "the password is wrong"));
        }
        role == CallerRole::Admin ? m_throttle.noteSuccess(peer) : m_throttle.forgiveOne(peer);
        granted(*role);
    };
    m_stored.runAside([conclude, among, password, alive = QPointer(&m_lifetime)] {
        // The lesser one first, so that a property manager is no admin if both were given the same.
        std::optional<CallerRole> role;
        if (among.viewersPassword && among.viewersPassword->matches(password))
            role = CallerRole::Viewer;
        else if (among.password && among.password->matches(password))
            role = CallerRole::Admin;
        return [conclude, alive, role] {
            if (alive != nullptr)
                conclude(role);
        };
    });
}

void Doorkeeper::checkPassword(const Request& request, const std::string& password, const Reply& reply,
                               const std::function<void()>& granted)
{
    findRole(request, password, {access().password}, reply, [granted](CallerRole /*admin*/) { granted(); });
}

Response Doorkeeper::describeSession(const Request& request)
{
    return Response::json(json::spellSession(access(), roleOfLogin(request)));
}

Response Doorkeeper::sessionWithCookie(const std::string& secret, std::optional<CallerRole> role,
                                       bool isEncrypted) const
{
    Response response = Response::json(json::spellSession(access(), role));
    // Without a path it is for the API's, wherever a proxy has put that.
    response.headers.emplace_back("Set-Cookie",
                                  fmt::format("{}={}; HttpOnly; SameSite=Strict{}{}", cookieName(), secret,
                                              isEncrypted ? "; Secure" : "", secret.empty() ? "; Max-Age=0" : ""));
    return response;
}

Response Doorkeeper::welcome(const Request& request, CallerRole role)
{
    const auto& given = role == CallerRole::Viewer ? access().viewersPassword : access().password;
    if (!given)
        return describeSession(request);
    if (role != CallerRole::Viewer)
        m_throttle.noteSuccess(request.peer);
    return sessionWithCookie(m_logins.open(*given, m_stored.clock().now()), role, request.isEncrypted);
}

void Doorkeeper::logIn(const Request& request, const Reply& reply)
{
    const auto password = json::parseBody(request.body).and_then([](const QJsonObject& body) {
        return json::readOnlyText(body, "password");
    });
    if (!password)
        return reply(Response::error(Code::BadRequest, password.error()));
    findRole(request, *password, {access().password, {}, access().viewersPassword}, reply,
             [this, request, reply](CallerRole role) { reply(welcome(request, role)); });
}

Response Doorkeeper::logOut(const Request& request)
{
    for (const auto& [name, secret] : request.cookies)
        m_logins.close(secret);
    return sessionWithCookie("", std::nullopt, request.isEncrypted);
}

} // namespace bridge::app::web
