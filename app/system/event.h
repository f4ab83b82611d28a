#pragma once

#include <functional>
#include <memory>
#include <vector>

namespace bridge::app {

/// Whoever follows an event keeps this for as long as it wants to be told.
using Subscription = std::shared_ptr<void>;

/// Something that any number of outlets can follow. They are told on the event loop, and must not take long.
template <typename... Details>
class Event {
public:
    using Handler = std::function<void(const Details&...)>;

    [[nodiscard]] Subscription follow(Handler handler)
    {
        const auto kept = std::make_shared<Handler>(std::move(handler));
        m_handlers.push_back(kept);
        return kept;
    }

    void announce(const Details&... details)
    {
        // By index, because a handler may add a follower, who then gets the next one.
        ++m_depth;
        for (std::size_t index = 0, count = m_handlers.size(); index < count; ++index)
            if (const auto handler = m_handlers[index].lock())
                (*handler)(details...);
        --m_depth;
        if (m_depth == 0)
            std::erase_if(m_handlers, [](const std::weak_ptr<Handler>& handler) { return handler.expired(); });
    }

private:
    std::vector<std::weak_ptr<Handler>> m_handlers;
    int m_depth = 0;
};

} // namespace bridge::app
