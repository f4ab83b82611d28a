#include "meterdb/hearing/several_radios.h"

#include <algorithm>

namespace bridge::meterdb {

CopyFilter::Arrival CopyFilter::note(ByteView telegram, std::size_t radio, Instant now,
                                     const std::function<bool(const Original&)>& isStillLatest)
{
    // A minute of 10,000 meters that each send every 10 s. Only a flood shortens the window.
    constexpr std::size_t MostInMinute = 60'000;
    if (now - m_turnedAt > Window || m_newer.size() >= MostInMinute) {
        m_older = std::exchange(m_newer, Originals());
        m_turnedAt = now;
    }
    const std::size_t hash = std::hash<std::string_view>()(asText(telegram));
    const std::uint64_t bit = std::uint64_t{1} << radio % 64;
    for (Originals* originals : {&m_newer, &m_older}) {
        const auto found = originals->find(hash);
        if (found == originals->end())
            continue;
        Original& original = found.value();
        if (now - original.at > Window || ((original.radios & bit) != 0 && !(isStillLatest && isStillLatest(original))))
            break;
        original.radios |= bit;
        return {original, true};
    }
    return {m_newer[hash] = {.at = now, .radios = bit}, false};
}

void CopyFilter::forgetThoseTurnedAway()
{
    for (Originals* originals : {&m_newer, &m_older})
        for (auto next = originals->begin(); next != originals->end(); ++next)
            if (next->second.wasTurnedAway)
                next.value().at -= Window;
}

void Coverage::note(const Address& meter, const std::string& radio, std::optional<wmbus::Rssi> rssi, Instant now)
{
    const Link link{&*m_radios.insert(radio).first, now, rssi};
    std::vector<Link>& links = m_links[meter.packed()];
    if (const auto known = std::ranges::find(links, link.radio, &Link::radio); known != links.end())
        *known = link;
    else if (links.size() < MostForMeter)
        links.push_back(link);
    else
        *std::ranges::min_element(links, {}, &Link::lastHeard) = link;
}

std::vector<Coverage::Link> Coverage::of(const Address& meter, Instant now) const
{
    const auto found = m_links.find(meter.packed());
    std::vector<Link> links = found != m_links.end() ? found->second : std::vector<Link>();
    std::erase_if(links, [&](const Link& link) { return now - link.lastHeard > Remembered; });
    std::ranges::stable_sort(links, isStronger, &Link::rssi);
    return links;
}

void Coverage::follow(const MeterList& meters)
{
    if (m_links.size() > meters.size() + meters.size() / 8 + 16)
        std::erase_if(m_links, [&](const auto& one) { return meters.find(Address::unpack(one.first)) == nullptr; });
}

void Coverage::forget(const std::string& radio)
{
    for (auto& [meter, links] : m_links)
        std::erase_if(links, [&](const Link& link) { return *link.radio == radio; });
}

} // namespace bridge::meterdb
