#pragma once

#include "app/operations/operations.h"

#include <QLocalServer>
#include <QLocalSocket>

namespace bridge::app {

/// The control socket: a line of JSON in, a line out, one request at a time on each connection. Whoever
/// can open it can read the store too, and so is an admin.
class ControlServer {
public:
    static constexpr int MostClients = 16;

    static Result<std::unique_ptr<ControlServer>> open(const OperationTarget& target);

    explicit ControlServer(OperationTarget target) : m_target(std::move(target)) {}
    ~ControlServer();
    ControlServer(const ControlServer&) = delete;
    ControlServer& operator=(const ControlServer&) = delete;

private:
    void adopt(QLocalSocket* client);

    OperationTarget m_target;
    std::filesystem::path m_path;
    QLocalServer m_server;
};

} // namespace bridge::app
