#include "app/web/web_outlet.h"

#include "app/appliance/appliance.h"
#include "app/web/compression.h"
#include "app/web/http_server.h"
#include "app/web/page_files.h"
#include "app/web/routes.h"
#include "base/text.h"

namespace bridge::app {
namespace web {
namespace {

constexpr std::string_view ApiRoot = "/api/v1/";
constexpr std::size_t LargestLogin = 2048;

Response pageFile(const Request& request)
{
    const std::map<std::string_view, std::string_view> types{
        {".html", "text/html"}, {".js", "text/javascript"}, {".css", "text/css"}, {".svg", "image/svg+xml"}};
    const auto file = pageFiles().find(request.path == "/" ? "/index.html" : std::string_view(request.path));
    if (file == pageFiles().end() || (request.method != "GET" && request.method != "HEAD"))
        return Response::error(Code::NotFound, "there is no such page; the API is under /api/v1/");
    Response response{Code::Ok, fmt::format("{}; charset=utf-8", types.at(file->first.substr(file->first.rfind('.'))))};
    if (!takesGzip(request)) {
        response.body = file->second;
        return response;
    }
    // Kept, because strangers may ask for them without end.
    static std::map<std::string_view, std::string> packed;
    const auto [known, isNew] = packed.try_emplace(file->first);
    response.body = isNew ? known->second = gzipped(file->second) : known->second;
    response.headers.emplace_back("Content-Encoding", "gzip");
    return response;
}

/// What the star stands for, or an empty text for a route without one. Nothing, if the path is another.
std::optional<std::string> matchPath(std::string_view pattern, std::string_view path)
{
    const auto wanted = split(pattern, '/');
    const auto given = split(path, '/');
    const auto fits = [](std::string_view part, std::string_view word) {
        return part == word || (part == "*" && !word.empty());
    };
    if (!std::ranges::equal(wanted, given, fits))
        return std::nullopt;
    return std::string(contains(pattern, "*") ? given[1] : "");
}

/// A mistyped one must not pass: without its dry_run, an import is real.
Result<> checkParameters(const Route& route, const Request& request)
{
    for (const auto known = split(route.parameters, ' '); const auto& [name, value] : request.query)
        if (std::ranges::count(known, name) == 0)
            return failure("{} is no parameter of this call, which takes {}", excerpt(name),
                           route.parameters.empty() ? "none" : route.parameters);
    for (const char* flag : {"dry_run", "force", "forget", "further", "salvage", "mistyped", "details"})
        if (const auto read = readFlag(request, flag); !read)
            return failure(read);
    return {};
}

class WebOutlet : public Outlet {
public:
    WebOutlet(const config::PortSpec& spec, OperationTarget target)
        : m_target(std::move(target)), m_doorkeeper(spec, m_target.stored),
          m_server(spec, m_target.stored.clock(), m_turns, std::bind_front(&WebOutlet::admit, this)),
          m_door(m_target.appliance->webDoor.emplace(WebDoor{spec.place})),
          m_changes(m_target.appliance->events().changed.follow([this] { renewCode(); }))
    {
    }

    Result<> start()
    {
        return m_server.start(m_target.stored.folder()).map([&] {
            m_door.port = m_server.port();
            m_door.fingerprint = m_server.certificate().fingerprint();
            if (!m_door.fingerprint.empty())
                log("the web page's certificate has the SHA-256 fingerprint " + m_door.fingerprint);
            renewCode();
        });
    }

    OutletStatus status() const override
    {
        return {OutletStatus::Kind::Web, m_server.url(), m_server.state(), m_server.isOpen(),
                m_door.code.empty()
                    ? ""
                    : "nobody can log in until 'wmbus-bridge web password' sets one, or the code on the panel"};
    }

private:
    using Verdict = std::variant<Response, Admission>;

    void renewCode()
    {
        if (m_target.stored.receiver().configuration().web.password)
            return m_door.code.clear();
        if (!m_door.code.empty())
            return;
        const std::string digits =
            fmt::format("{:09}", bigEndian(ByteView(Key::random().bytes()).first(7)) % 1'000'000'000);
        m_door.code = fmt::format("{} {} {}", digits.substr(0, 3), digits.substr(3, 3), digits.substr(6));
        log(fmt::format("the web page has no password; the code {} sets the first one", m_door.code));
    }

    Verdict admit(const Request& request)
    {
        if (auto refusal = m_doorkeeper.refusalOfForeign(request))
            return *refusal;
        if (!request.path.starts_with(ApiRoot))
            return pageFile(request);
        const std::string_view path = std::string_view(request.path).substr(ApiRoot.size());
        if (path == "session")
            return admitToSession(request);
        if (path == "first-password" && request.method == "POST")
            return Admission{LargestLogin, false, [this](Request whole, const Reply& reply) {
                                 setFirstPassword(callOf(std::move(whole), reply, CallerRole::ConfirmedAdmin, ""),
                                                  m_door.code);
                             }};
        const auto role = m_doorkeeper.roleOf(request);
        return role ? admitToRoute(request, path, *role) : role.error();
    }

    Verdict admitToSession(const Request& request)
    {

        if (request.method == "POST")
            return Admission{LargestLogin, false, std::bind_front(&Doorkeeper::logIn, &m_doorkeeper)};
        return request.method == "DELETE" ? m_doorkeeper.logOut(request) : m_doorkeeper.describeSession(request);
    }

    Verdict admitToRoute(const Request& request, std::string_view path, CallerRole role)
    {
        const std::string& method = request.method;
        std::vector<std::string> methods;
        for (const Route& route : apiRoutes()) {
            const auto meter = matchPath(route.path, path);
            if (meter)
                methods.emplace_back(route.method);
            if (!meter || route.method != method)
                continue;
            // The operations check this too, but by then the body would have been read.
            if (route.needsAdmin() && role != CallerRole::Admin)
                return Response::error(Code::Forbidden,
                                       "this token or login only reads; a token made with --admin may change things");
            if (const auto known = checkParameters(route, request); !known)
                return Response::error(Code::BadRequest, known.error());
            return Admission{route.largestBody, true, std::bind_front(&WebOutlet::handle, this, route, *meter)};
        }
        if (methods.empty())
            return Response::error(Code::NotFound, "the API has no such path");
        Response response = Response::error(Code::MethodNotAllowed, "this path takes " + joined(methods, ", "));
        response.headers.emplace_back("Allow", joined(methods, ", "));
        return response;
    }

    Call callOf(Request request, const Reply& reply, CallerRole role, const std::string& subject)
    {
        const Reply compressing = [reply](Response response) { reply(compressed(std::move(response))); };
        const bool compresses = takesGzip(request);
        return {std::make_shared<Request>(std::move(request)),
                compresses ? compressing : reply,
                std::make_shared<Operations>(m_target, role),
                subject,
                m_target.stored,
                m_doorkeeper,
                m_turns,
                &m_lifetime};
    }

    void handle(const Route& route, const std::string& subject, Request request, const Reply& reply)
    {
        // Again, for the caller may have been shut out while the body came.
        const auto role = m_doorkeeper.roleOf(request);
        if (!role)
            return reply(role.error());
        Call call = callOf(std::move(request), reply, *role, subject);
        if (*role != CallerRole::Admin || !call.request->headers.contains("x-password"))
            return dispatch(route, call);
        call.operations = std::make_shared<Operations>(m_target, CallerRole::ConfirmedAdmin);
        m_doorkeeper.checkPassword(*call.request, call.secretIn("x-password"), reply,
                                   [route, call] { dispatch(route, call); });
    }

    static void dispatch(const Route& route, const Call& call)
    {
        if (!route.path.starts_with("meters/"))
            return route.handle(call);
        call.operations->run(ShowMeter{call.subject}, [route, call](const Result<MeterDetails>& found) {
            found ? route.handle(call) : call.refuse(Code::NotFound, found.error());
        });
    }

    OperationTarget m_target;
    Turns m_turns;
    Doorkeeper m_doorkeeper;
    HttpServer m_server;
    WebDoor& m_door;
    Subscription m_changes;
    QObject m_lifetime;
};

} // namespace
} // namespace web

Result<> checkWebFiles(const config::WebOptions& web)
{
    return web.certificateFile.empty() ? Result<>() : web::Certificate::of(web, {}).map([](const auto&) {});
}

Result<std::unique_ptr<Outlet>> openWebOutlet(const config::PortSpec& spec, const OperationTarget& target)
{
    auto outlet = std::make_unique<web::WebOutlet>(spec, target);
    if (const auto started = outlet->start(); !started)
        return failure("the web page: {}", started.error());
    return outlet;
}

} // namespace bridge::app
