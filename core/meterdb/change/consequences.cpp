#include "meterdb/change/consequences.h"

#include <algorithm>
#include <span>

namespace bridge::meterdb {

void Consequences::lose(Loss::Kind kind, std::string text)
{
    // An import may lose thousands of keys, and has a report of its own.
    if (std::ranges::count(m_losses, kind, &Loss::kind) == 0)
        m_losses.push_back({kind, std::move(text)});
}

std::optional<Loss> Consequences::lossToConfirm() const
{
    const auto isAgreed = [&](const Loss& loss) { return m_mayLoseKey && loss.kind == Loss::Kind::WorkingKey; };
    if (m_hasConsent || std::ranges::all_of(m_losses, isAgreed))
        return std::nullopt;
    Loss all = m_losses[0];
    for (const Loss& loss : std::span(m_losses).subspan(1))
        all.text += ", and " + loss.text;
    return all;
}

std::optional<Loss> Consequences::lossThatNoMasterMayCause() const
{
    const auto found = std::ranges::find(m_losses, Loss::Kind::Place, &Loss::kind);
    return found != m_losses.end() ? std::optional(*found) : std::nullopt;
}

std::vector<std::string> Consequences::warnings() const
{
    std::vector<std::string> warnings = m_notes;
    for (const Loss& loss : m_losses)
        if (loss.kind != Loss::Kind::Setup)
            warnings.push_back("this does " + loss.text);
    return warnings;
}

} // namespace bridge::meterdb
