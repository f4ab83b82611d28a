#pragma once

#include <string_view>

namespace bridge::app {

enum class RadioState { Starting, Listening, Waiting, Ended, Count };
std::string_view nameOf(RadioState state);

} // namespace bridge::app
