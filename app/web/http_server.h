#pragma once

#include "app/ports/lasting_listener.h"
#include "app/web/certificate.h"
#include "app/web/http.h"
#include "app/web/turns.h"

struct MHD_Daemon;
struct MHD_Connection;

namespace bridge::app::web {

class Exchange;

/// libmicrohttpd in our event loop, with the limits that keep its callers from delaying a master.
class HttpServer {
public:
    static constexpr std::size_t MostConnections = 32;
    static constexpr std::chrono::seconds LongestIdle{30};
    /// For a request's line and headers, and as the buffer for its body.
    static constexpr std::size_t BytesForConnection = 32768;

    HttpServer(const config::PortSpec& spec, Clock& clock, Turns& turns, Gate gate);
    ~HttpServer();
    HttpServer(const HttpServer&) = delete;
    HttpServer& operator=(const HttpServer&) = delete;

    /// A certificate that cannot be used is no failure: the meters must still be served.
    Result<> start(const std::filesystem::path& stateFolder);
    /// As a browser is given it.
    std::string url() const;
    std::uint16_t port() const { return m_server.isListening() ? m_server.serverPort() : m_spec.port; }
    const Certificate& certificate() const { return m_certificate; }
    bool isOpen() const { return m_daemon != nullptr && m_listener.isBound(); }
    std::string state() const { return m_daemon != nullptr ? m_listener.state(m_links.size()) : m_problem; }

private:
    struct Link {
        Instant lastUsed;
        bool isClosing = false;
        bool hadKnownCaller = false;
        std::shared_ptr<Exchange> exchange;
    };
    struct Callbacks;

    Result<> startDaemon(const std::filesystem::path& stateFolder);
    std::optional<LastingListener::Refusal> bind(const QHostAddress& host);
    void acceptOne();
    bool makeRoom();
    void run();

    config::PortSpec m_spec;
    Clock& m_clock;
    Turns& m_turns;
    Gate m_gate;
    std::string m_problem;
    Certificate m_certificate;
    std::map<MHD_Connection*, Link> m_links;
    MHD_Daemon* m_daemon = nullptr;

    /// Only binds: Qt would accept without end in a flood.
    QTcpServer m_server;
    std::optional<ReadWatch> m_acceptWatch;
    QTimer m_acceptPause;
    std::optional<ReadWatch> m_daemonWatch;
    QTimer m_daemonTimer;
    LastingListener m_listener;
};

} // namespace bridge::app::web
