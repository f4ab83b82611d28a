#include "wired_slave/sequences.h"

#include <algorithm>

namespace bridge::wired {

namespace {

bool frameCountBitOf(Byte controlField)
{
    return (controlField & control::FrameCountBit) != 0;
}

} // namespace

bool Sequences::Sequence::isOver(const meterdb::Serving& serving) const
{
    return serving.now() > end || (snapshot.oldestHeard && !serving.isFresh(*snapshot.oldestHeard));
}

std::optional<Sequences::Turn> Sequences::Sequence::advance(const Request& request, Instant now)
{
    constexpr std::size_t BytesAroundPart = 21;
    const bool isRepeat = frameCountBit == frameCountBitOf(request.controlField);
    frameCountBit = frameCountBitOf(request.controlField);
    position += isRepeat ? 0 : 1;
    if (position == 0 || position >= snapshot.parts.size() || (isRepeat && now > lastRepeat))
        return std::nullopt;

    const Part& part = snapshot.parts[position];
    if (!isRepeat)
        lastRepeat = now + LatestRepeat;
    if (request.pace)
        lastRepeat += request.pace->byteTimes(BytesAroundPart + part.records.size());
    if (!slave)
        end = now + LongestSnapshot;
    return Turn{part, isRepeat};
}

Sequences::Turn Sequences::next(const Request& request, const meterdb::Serving& serving,
                                const std::function<Parts()>& build)
{
    const bool isCounted = (request.controlField & control::FrameCountValid) != 0;
    m_open.remove_if([&](const Sequence& sequence) { return sequence.isOver(serving); });
    if (const auto open = std::ranges::find(m_open, request.slave, &Sequence::slave); isCounted && open != m_open.end())
        if (auto turn = open->advance(request, serving.now()))
            return std::move(*turn);

    restart(request.slave);
    Parts snapshot = build();
    Turn first{snapshot.parts.at(0)};
    if (isCounted && snapshot.parts.size() > 1) {
        if (m_open.size() == MostOpen)
            m_open.pop_front();
        m_open.push_back({request.slave, std::move(snapshot), serving.now() + LongestSnapshot,
                          frameCountBitOf(request.controlField)});
    }
    return first;
}

void Sequences::restart(const Slave& slave)
{
    m_open.remove_if([&](const Sequence& sequence) { return sequence.slave == slave; });
}

} // namespace bridge::wired
