#pragma once

#include <map>
#include <string_view>

namespace bridge::app::web {

/// The files of app/web/page, by their path, such as "/index.html".
const std::map<std::string_view, std::string_view>& pageFiles();

} // namespace bridge::app::web
