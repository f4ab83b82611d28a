#pragma once

#include "app/ports/lasting_listener.h"

#include <QTcpServer>
#include <list>

namespace bridge::app {

/// A TCP port for masters that ask and are answered, with the limits that keep one from harming the others.
class TcpListener {
public:
    /// What is spoken on one connection.
    class Protocol {
    public:
        virtual ~Protocol() = default;
        /// False closes the connection.
        virtual bool receive(ByteView bytes, Instant now) = 0;
        /// Meanwhile it is given nothing.
        virtual bool isBusy() const { return false; }
        /// More has come than it was given.
        virtual void noteUnreadBytes() {}
    };
    using Send = std::function<void(ByteView)>;
    struct Handlers {
        std::function<std::unique_ptr<Protocol>(Send)> connected;
        std::function<void(std::string_view topic, const std::string& text)> report;
        /// After each turn's answers have left.
        std::function<void()> afterInput = [] {};
    };

    TcpListener(const config::PortSpec& spec, Clock& clock, Handlers handlers);
    ~TcpListener();
    TcpListener(const TcpListener&) = delete;
    TcpListener& operator=(const TcpListener&) = delete;

    Result<> start() { return m_listener.start(); }
    std::string name() const { return m_listener.name(m_server.serverPort()); }
    bool isOpen() const { return m_listener.isBound(); }
    /// In a few words, for `status`.
    std::string state() const;

private:
    struct Connection {
        QTcpSocket* socket = nullptr;
        Instant lastHeard;
        std::unique_ptr<Protocol> protocol;
        /// Gives what is left in the socket its next turn.
        QTimer nextTurn;
    };

    void acceptWaiting();
    void adopt(QTcpSocket* socket);
    void serve(Connection& connection) const;
    void drop(Connection& connection);
    void closeIdle();

    Clock& m_clock;
    Handlers m_handlers;
    QTcpServer m_server;
    std::list<Connection> m_connections;
    Alarm m_idleAlarm;
    LastingListener m_listener;
};

} // namespace bridge::app
