#include "meterdb/meters/alarm_log.h"

#include <algorithm>

namespace bridge::meterdb {
namespace {

using wmbus::AlarmSigns;

Byte sourcesOf(std::size_t alarm, const AlarmSigns& signs)
{
    Byte sources = 0;
    for (std::size_t source = 0; source < AlarmSigns::SourceCount; ++source)
        if (signs.bySource[source] && (*signs.bySource[source])[alarm])
            sources |= static_cast<Byte>(1U << source);
    return sources;
}

/// Fills in what the sources that a telegram lacks said last.
AlarmSigns withStanding(AlarmSigns signs, const std::vector<AlarmSpell>& spells, Instant at)
{
    for (std::size_t source = 0; source < AlarmSigns::SourceCount; ++source) {
        if (signs.bySource[source])
            continue;
        wmbus::AlarmSet& standing = signs.bySource[source].emplace();
        for (const AlarmSpell& spell : spells)
            if (!spell.end && (spell.sources >> source & 1) != 0 && at - spell.lastSeen <= AlarmLog::LongestSilence)
                standing.set(static_cast<std::size_t>(spell.alarm));
    }
    return signs;
}

} // namespace

void AlarmLog::note(const AlarmSigns& told, Instant at)
{
    AlarmSigns signs = withStanding(told, spells, at);
    const wmbus::AlarmSet now = signs.settle();
    const wmbus::AlarmSet concerned = now | present();
    for (std::size_t bit = 0; bit < concerned.size(); ++bit) {
        if (!concerned[bit])
            continue;
        const auto alarm = static_cast<wmbus::Alarm>(bit);
        const auto last = std::ranges::find(spells.rbegin(), spells.rend(), alarm, &AlarmSpell::alarm);
        if (!now[bit]) {
            last->end = std::max(at, last->start);
            continue;
        }
        const bool isNew = last == spells.rend() || (last->end && at - *last->end > ShortestPause);
        AlarmSpell& spell = isNew ? spells.emplace_back(AlarmSpell{alarm, at}) : *last;
        spell.times += spell.end ? 1 : 0;
        spell.end.reset();
        spell.sources = sourcesOf(bit, signs);
        if (isNew || sourcesOf(bit, told) != 0)
            spell.lastSeen = at;
    }
    // A key that opens the same telegram can explain its status byte otherwise.
    std::erase_if(spells, [](const AlarmSpell& spell) { return spell.end == spell.start; });
    while (spells.size() > MostSpells)
        spells.erase(std::ranges::min_element(
            spells, {}, [](const AlarmSpell& spell) { return spell.end.value_or(Instant::max()); }));
}

wmbus::AlarmSet AlarmLog::present() const
{
    wmbus::AlarmSet alarms;
    for (const AlarmSpell& spell : spells)
        if (!spell.end)
            alarms.set(static_cast<std::size_t>(spell.alarm));
    return alarms;
}

} // namespace bridge::meterdb
