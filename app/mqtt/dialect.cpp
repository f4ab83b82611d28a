#include "app/mqtt/dialect.h"

#include <utility>

namespace bridge::app {

std::string Dialect::shortfall() const
{
    return fmt::format("{}{}{}", isVersion5 ? "" : "; by MQTT 3.1.1, which hides refusals",
                       retains ? "" : "; nothing is retained", qos > 0 ? "" : "; at QoS 0, so nothing is acknowledged");
}

DialectSearch::DialectSearch(const config::MqttOptions& options)
    : m_best{true, options.retains, options.qos}, m_dialect(m_best)
{
}

bool DialectSearch::noteEnd(Dislike dislike)
{
    if ((dislike == Dislike::Version5 && std::exchange(m_dialect.isVersion5, false)) ||
        (dislike == Dislike::Retain && std::exchange(m_dialect.retains, false)) ||
        (dislike == Dislike::Qos && std::exchange(m_dialect.qos, 0) > 0) || (dislike == Dislike::Unsaid && guess()))
        return true;
    m_dialect = m_best;
    m_hangUps = 0;
    m_hasGuessed = m_isSecondSearch = false;
    return false;
}

/// Under 3.1.1, a broker refuses a will by hanging up.
bool DialectSearch::guess()
{
    if (m_hangUps++ == 0)
        return true;
    m_hasGuessed = true;
    if (m_dialect.isVersion5)
        m_dialect.isVersion5 = false;
    else if (m_dialect.retains)
        m_dialect.retains = false;
    else if (m_dialect.qos > 0)
        m_dialect = {false, m_best.retains, 0};
    else
        return false;
    return true;
}

bool DialectSearch::accept()
{
    if (!m_hasGuessed || m_isSecondSearch)
        return true;
    noteEnd(Dislike::Nothing);
    m_isSecondSearch = true;
    return false;
}

} // namespace bridge::app
