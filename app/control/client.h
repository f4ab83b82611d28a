#pragma once

#include "app/json/messages.h"
#include "app/operations/operations.h"

namespace bridge::app {

/// A command's way to the appliance: its socket while it runs, else its store.
class ControlClient {
public:
    enum class Need {
        Running,
        /// Running, or stored.
        Existing,
        /// A state folder that is not there is made.
        Any,
    };

    static Result<std::unique_ptr<ControlClient>> open(const std::string& state, Need need);

    explicit ControlClient(Descriptor socket) : m_socket(std::move(socket)) {}
    explicit ControlClient(std::unique_ptr<StoredReceiver> stored);
    ~ControlClient();
    ControlClient(const ControlClient&) = delete;
    ControlClient& operator=(const ControlClient&) = delete;

    /// The folder, if there was no store in it.
    std::optional<std::filesystem::path> newStore() const;

    template <typename Request>
    Result<typename Request::Reply> ask(const Request& request)
    {
        Result<typename Request::Reply> result;
        if (m_operations) {
            asOwnerOfStore([&] { m_operations->run(request, [&](auto reply) { result = std::move(reply); }); });
            return result;
        }
        const auto content = exchange(
            {std::string(std::get<json::Named<Request>>(json::RequestNames).name), json::Fields::spell(request)});
        if (!content)
            return failure(content);
        if (!json::Fields::take(*content, *result))
            return failure("the running appliance's reply cannot be understood; restart it, if it was upgraded");
        return result;
    }

    /// All pieces of what was made last.
    Result<Bytes> allPieces();
    /// Every page of the meter list.
    Result<std::vector<MeterView>> allMeters(ListMeters request, const std::function<void(std::size_t)>& progressed);

private:
    Result<QJsonValue> exchange(const json::Message& request) const;
    void asOwnerOfStore(const std::function<void()>& work) const;

    Descriptor m_socket;
    std::unique_ptr<StoredReceiver> m_stored;
    std::optional<Operations> m_operations;
    bool m_hasWritten = false;
};

/// One request on a connection of its own.
template <typename Request>
Result<typename Request::Reply> askAppliance(const std::string& state, ControlClient::Need need, const Request& request)
{
    return ControlClient::open(state, need).and_then([&](const auto& client) { return client->ask(request); });
}

} // namespace bridge::app
