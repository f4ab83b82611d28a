#pragma once

#include <QString>
#include <string_view>

namespace bridge::app {

inline QString toQt(std::string_view text)
{
    return QString::fromUtf8(text.data(), static_cast<qsizetype>(text.size()));
}

} // namespace bridge::app
