#pragma once

#include "app/operations/meter_view.h"

namespace bridge::app::json {

enum class ListFormat { Csv, Json };

/// The handover list, which `meters import` reads back. It comes in pieces, so that a long one is never held whole.
class MeterExport {
public:
    MeterExport(ListFormat format, bool withKeys) : m_format(format), m_withKeys(withKeys) {}

    /// Without a byte order mark.
    std::string start() const;
    std::string add(const MeterView& meter);
    std::string end() const { return m_format == ListFormat::Json ? "\n]\n" : ""; }

private:
    ListFormat m_format;
    bool m_withKeys;
    bool m_isFirst = true;
};

} // namespace bridge::app::json
