#include "app/web/http_server.h"

#include "app/web/exchange.h"
#include "base/text.h"

#include <QNetworkProxy>
#include <QUrl>

namespace bridge::app::web {
namespace {

TextsByName textsOf(MHD_Connection* connection, MHD_ValueKind kind)
{
    const auto add = [](void* texts, MHD_ValueKind of, const char* name, const char* value) {
        const std::string_view text = value != nullptr ? value : "";
        const auto [known, isNew] =
            static_cast<TextsByName*>(texts)->emplace(of == MHD_HEADER_KIND ? lowered(name) : name, text);
        // Some proxies add a line of their own behind the caller's.
        if (!isNew && of == MHD_HEADER_KIND && known->first.starts_with("x-forwarded-"))
            known->second = text;
        return MHD_YES;
    };
    TextsByName texts;
    MHD_get_connection_values(connection, kind, add, &texts);
    return texts;
}

std::vector<std::string> bareParametersOf(MHD_Connection* connection)
{
    const auto add = [](void* names, MHD_ValueKind /*kind*/, const char* name, const char* value) {
        if (value == nullptr)
            static_cast<std::vector<std::string>*>(names)->emplace_back(name);
        return MHD_YES;
    };
    std::vector<std::string> names;
    MHD_get_connection_values(connection, MHD_GET_ARGUMENT_KIND, add, &names);
    return names;
}

/// Anyone can send these headers, so only a named proxy is believed, and only in what it has added itself.
Request seenThroughProxy(Request request, const config::AddressList& proxies)
{
    if (!proxies.has(request.peer))
        return request;
    const auto lastIn = [&](std::string_view header) {
        const std::string text = textIn(request.headers, header);
        return lowered(trimmed(split(text, ',').back()));
    };
    // Some add the caller's port.
    const QString named = QString::fromStdString(lastIn("x-forwarded-for"));
    for (const QHostAddress& caller : {QHostAddress(QUrl("//" + named).host()), QHostAddress(named)})
        if (!caller.isNull())
            request.peer = textOf(caller);
    if (request.headers.contains("x-forwarded-proto"))
        request.isEncrypted = lastIn("x-forwarded-proto") == "https";
    return request;
}

Request headOf(MHD_Connection* connection, const char* method, const char* path, const config::WebOptions& web)
{
    const sockaddr* peer = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr;
    return seenThroughProxy({method, path, textsOf(connection, MHD_GET_ARGUMENT_KIND), bareParametersOf(connection),
                             textsOf(connection, MHD_HEADER_KIND), textsOf(connection, MHD_COOKIE_KIND),
                             textOf(QHostAddress(peer)), web.usesTls()},
                            web.proxies);
}

} // namespace

struct HttpServer::Callbacks {
    static MHD_Result request(void* server, MHD_Connection* connection, const char* path, const char* method,
                              const char* /*version*/, const char* upload, std::size_t* uploadSize, void** context)
    {
        *context = server; // without one, the library may not report the request's end
        HttpServer& self = *static_cast<HttpServer*>(server);
        Link& link = self.m_links.at(connection);
        link.lastUsed = self.m_clock.now();
        if (link.exchange)
            return link.exchange->proceed(asBytes({upload, std::exchange(*uploadSize, 0)}));

        const bool anotherUploads = std::ranges::any_of(self.m_links, [](const auto& other) {
            return other.second.exchange && other.second.exchange->holdsUpload();
        });
        link.exchange = std::make_shared<Exchange>(connection, self.m_turns, [&self] { self.m_daemonTimer.start(0); });
        const MHD_Result result =
            link.exchange->begin(headOf(connection, method, path, self.m_spec.web), self.m_gate, anotherUploads);
        link.hadKnownCaller = link.hadKnownCaller || link.exchange->isOfKnownCaller();
        return result;
    }

    static void completed(void* server, MHD_Connection* connection, void** /*context*/,
                          MHD_RequestTerminationCode /*why*/)
    {
        auto& links = static_cast<HttpServer*>(server)->m_links;
        if (const auto link = links.find(connection); link != links.end() && link->second.exchange)
            std::exchange(link->second.exchange, nullptr)->abandon();
    }

    static void connection(void* server, MHD_Connection* connection, void** /*context*/,
                           MHD_ConnectionNotificationCode code)
    {
        HttpServer& self = *static_cast<HttpServer*>(server);
        if (code == MHD_CONNECTION_NOTIFY_STARTED)
            self.m_links[connection] = {self.m_clock.now()};
        else
            self.m_links.erase(connection);
    }
};

HttpServer::HttpServer(const config::PortSpec& spec, Clock& clock, Turns& turns, Gate gate)
    : m_spec(spec), m_clock(clock), m_turns(turns), m_gate(std::move(gate)),
      m_listener(spec, clock, std::bind_front(&HttpServer::bind, this))
{
    m_server.setProxy(QNetworkProxy::NoProxy);
    m_daemonTimer.setSingleShot(true);
    m_daemonTimer.callOnTimeout([this] { run(); });
    m_acceptPause.setSingleShot(true);
    m_acceptPause.callOnTimeout([this] { m_acceptWatch->setEnabled(true); });
}

HttpServer::~HttpServer()
{
    if (m_daemon == nullptr)
        return;
    // The library must not be stopped with a connection set aside.
    for (const auto& [connection, link] : m_links)
        if (link.exchange)
            link.exchange->abandon();
    m_daemonWatch.reset();
    MHD_stop_daemon(m_daemon);
}

Result<> HttpServer::start(const std::filesystem::path& stateFolder)
{
    if (const auto started = startDaemon(stateFolder); !started) {
        m_problem = "off: " + started.error();
        log("warning: the web page is " + m_problem);
        return {};
    }
    return m_listener.start();
}

Result<> HttpServer::startDaemon(const std::filesystem::path& stateFolder)
{
    const config::WebOptions& web = m_spec.web;
    std::vector<MHD_OptionItem> options{
        {MHD_OPTION_CONNECTION_LIMIT, 2 * MostConnections}, // with those that are being closed
        {MHD_OPTION_CONNECTION_TIMEOUT, LongestIdle.count()},
        {MHD_OPTION_CONNECTION_MEMORY_LIMIT, BytesForConnection},
        {MHD_OPTION_NOTIFY_COMPLETED, reinterpret_cast<std::intptr_t>(&Callbacks::completed), this},
        {MHD_OPTION_NOTIFY_CONNECTION, reinterpret_cast<std::intptr_t>(&Callbacks::connection), this}};
    if (web.usesTls()) {
        const Result<Certificate> certificate = Certificate::of(web, stateFolder);
        if (!certificate)
            return failure(certificate);
        m_certificate = *certificate;
        options.push_back({MHD_OPTION_HTTPS_MEM_CERT, 0, m_certificate.chain.data()});
        options.push_back({MHD_OPTION_HTTPS_MEM_KEY, 0, m_certificate.key.data()});
        options.push_back({MHD_OPTION_HTTPS_PRIORITIES, 0, const_cast<char*>("NORMAL:-VERS-TLS1.0:-VERS-TLS1.1")});
    }
    options.push_back({MHD_OPTION_END});

    const unsigned flags =
        MHD_USE_EPOLL | MHD_USE_NO_LISTEN_SOCKET | MHD_ALLOW_SUSPEND_RESUME | (web.usesTls() ? MHD_USE_TLS : 0);
    m_daemon = MHD_start_daemon(flags, 0, nullptr, nullptr, &Callbacks::request, this, MHD_OPTION_ARRAY, options.data(),
                                MHD_OPTION_END);

    if (m_daemon == nullptr)
        return failure("{}", systemError());
    m_daemonWatch.emplace(MHD_get_daemon_info(m_daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd, [this] { run(); });
    return {};
}

std::optional<LastingListener::Refusal> HttpServer::bind(const QHostAddress& host)
{
    auto refusal = LastingListener::listen(m_server, host, m_spec.port);
    if (!refusal) {
        m_server.pauseAccepting();
        m_acceptWatch.emplace(static_cast<int>(m_server.socketDescriptor()), [this] { acceptOne(); });
    }
    return refusal;
}

std::string HttpServer::url() const
{
    return (m_spec.web.usesTls() ? "https://" : "http://") + config::hostAndPort(m_spec.place, port());
}

void HttpServer::acceptOne()
{
    sockaddr_storage peer{};
    socklen_t size = sizeof peer;
    auto* address = reinterpret_cast<sockaddr*>(&peer);
    const int socket =
        ::accept4(static_cast<int>(m_server.socketDescriptor()), address, &size, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (socket >= 0 && makeRoom())
        MHD_add_connection(m_daemon, socket, address, size);
    else if (socket >= 0)
        ::close(socket);
    run();
    // A TLS handshake takes milliseconds, so they must not come together. Nor must a lack of descriptors make us spin.
    if (socket < 0 || m_spec.web.usesTls()) {
        m_acceptWatch->setEnabled(false);
        m_acceptPause.start(socket < 0 ? 100ms : 10ms);
    }
}

/// Strangers go first, so that those who only hold connections open cannot lock an installer out.
bool HttpServer::makeRoom()
{
    std::vector<std::pair<MHD_Connection* const, Link>*> open;
    for (auto& entry : m_links)
        if (!entry.second.isClosing)
            open.push_back(&entry);
    if (open.size() < MostConnections)
        return true;
    std::erase_if(open, [](const auto* entry) {
        const auto& exchange = entry->second.exchange;
        return exchange && (exchange->isOfKnownCaller() || exchange->isWaiting());
    });
    if (open.empty())
        return false;
    auto& [connection, link] = **std::ranges::min_element(
        open, {}, [](const auto* entry) { return std::pair(entry->second.hadKnownCaller, entry->second.lastUsed); });
    link.isClosing = true;
    ::shutdown(MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd, SHUT_RDWR);
    return true;
}

void HttpServer::run()
{
    MHD_run(m_daemon);
    MHD_UNSIGNED_LONG_LONG milliseconds = 0;
    if (MHD_get_timeout(m_daemon, &milliseconds) == MHD_YES)
        m_daemonTimer.start(static_cast<int>(std::min<MHD_UNSIGNED_LONG_LONG>(milliseconds, LongestIdle / 1ms)));
}

} // namespace bridge::app::web
