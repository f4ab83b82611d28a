#pragma once

#include "app/web/http.h"

namespace bridge::app::web {

bool takesGzip(const Request& request);
/// As it is, if it is short or no text. A long one is compressed piece by piece, so that no master waits for it.
Response compressed(Response response);
/// At once.
std::string gzipped(std::string_view text);

} // namespace bridge::app::web
