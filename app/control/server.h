#pragma once

#include "app/control/requests.h"

#include <QLocalServer>
#include <QLocalSocket>

namespace bridge::app {

/// The control socket: a line of JSON in, a line out, one request at a time on each connection.
class ControlServer {
public:
    static constexpr int MostClients = 16;

    static Result<std::unique_ptr<ControlServer>> open(ControlTarget target);

    explicit ControlServer(ControlTarget target) : m_target(target) {}
    ~ControlServer();
    ControlServer(const ControlServer&) = delete;
    ControlServer& operator=(const ControlServer&) = delete;

private:
    void adopt(QLocalSocket* client);
    void serve(QLocalSocket* client);

    ControlTarget m_target;
    std::filesystem::path m_path;
    QLocalServer m_server;
};

} // namespace bridge::app
