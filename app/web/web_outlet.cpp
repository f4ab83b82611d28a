#include "app/web/web_outlet.h"

#include "app/web/http_server.h"
#include "app/web/page_files.h"
#include "app/web/routes.h"
#include "base/text.h"

namespace bridge::app {
namespace web {
namespace {

constexpr std::string_view ApiRoot = "/api/v1/";

Response pageFile(const Request& request)
{
    const std::map<std::string_view, std::string_view> types{
        {".html", "text/html"}, {".js", "text/javascript"}, {".css", "text/css"}, {".svg", "image/svg+xml"}};
    const auto file = pageFiles().find(request.path == "/" ? "/index.html" : std::string_view(request.path));
    if (file == pageFiles().end() || (request.method != "GET" && request.method != "HEAD"))
        return Response::error(Code::NotFound, "there is no such page; the API is under /api/v1/");
    return {Code::Ok, fmt::format("{}; charset=utf-8", types.at(file->first.substr(file->first.rfind('.')))),
            std::string(file->second)};
}

/// The meter that the star stands for, or an empty text for a route without one. Nothing, if the path is another.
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
    for (const char* flag : {"dry_run", "force", "forget", "further", "salvage"})
        if (const auto read = readFlag(request, flag); !read)
            return failure(read);
    return {};
}

class WebOutlet : public Outlet {
public:
    WebOutlet(const config::PortSpec& spec, OperationTarget target)
        : m_target(std::move(target)), m_doorkeeper(spec, m_target.stored),
          m_server(spec, m_target.stored.clock(), m_turns, std::bind_front(&WebOutlet::admit, this))
    {
    }

    Result<> start() { return m_server.start(); }

    OutletStatus status() const override
    {
        const bool hasPassword = m_target.stored.receiver().configuration().web.password.has_value();
        return {OutletStatus::Kind::Web, m_server.url(), m_server.state(), m_server.isOpen(),
                hasPassword ? "" : "nobody can log in until 'wmbus-bridge web password' sets one"};
    }

private:
    using Verdict = std::variant<Response, Admission>;

    Verdict admit(const Request& request)
    {
        if (auto refusal = m_doorkeeper.refusalOfForeign(request))
            return *refusal;
        if (!request.path.starts_with(ApiRoot))
            return pageFile(request);
        const std::string_view path = std::string_view(request.path).substr(ApiRoot.size());
        if (path == "session")
            return admitToSession(request);
        const auto role = m_doorkeeper.roleOf(request);
        return role ? admitToRoute(request, path, *role) : role.error();
    }

    Verdict admitToSession(const Request& request)
    {
        constexpr std::size_t LargestLogin = 2048;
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
            if (method != "GET" && role != CallerRole::Admin)
                return Response::error(Code::Forbidden,
                                       "this token only reads; one made with --admin may change things");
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

    void handle(const Route& route, const std::string& meter, Request request, const Reply& reply)
    {
        // Again, for the caller may have been shut out while the body came.
        const auto role = m_doorkeeper.roleOf(request);
        if (!role)
            return reply(role.error());
        const Call call{std::make_shared<Request>(std::move(request)),
                        reply,
                        std::make_shared<Operations>(m_target, *role),
                        meter,
                        m_target.stored,
                        m_doorkeeper,
                        m_turns,
                        &m_lifetime};
        if (meter.empty())
            return route.handle(call);
        call.operations->run(ShowMeter{meter}, [route, call](const Result<MeterDetails>& found) {
            if (!found)
                return call.refuse(Code::NotFound, found.error());
            route.handle(call);
        });
    }

    OperationTarget m_target;
    Turns m_turns;
    Doorkeeper m_doorkeeper;
    HttpServer m_server;
    QObject m_lifetime;
};

} // namespace
} // namespace web

Result<std::unique_ptr<Outlet>> openWebOutlet(const config::PortSpec& spec, const OperationTarget& target)
{
    auto outlet = std::make_unique<web::WebOutlet>(spec, target);
    if (const auto started = outlet->start(); !started)
        return failure("the web page: {}", started.error());
    return outlet;
}

} // namespace bridge::app
