#pragma once

#include "app/web/call.h"

namespace bridge::app::web {

struct Route {
    std::string_view method;
    /// Below /api/v1/. A star stands for a meter or a schedule.
    std::string_view path;
    void (*handle)(const Call&);
    /// Those that its query may have, with spaces between.
    std::string_view parameters = {};
    std::size_t largestBody = 16384;

    /// Who only reads is not shown the network around the appliance, nor where its reports go.
    bool needsAdmin() const
    {
        return method != "GET" || path == "connections" || path == "devices" || path == "schedules";
    }
};

std::span<const Route> apiRoutes();

} // namespace bridge::app::web
