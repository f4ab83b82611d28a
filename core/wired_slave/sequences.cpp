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

std::optional<Sequences::Turn> Sequences::Sequence::advance(const Request& request, Instant now, const Builder& build)
{
    constexpr std::size_t BytesAroundPart = 21;
    const bool isRepeat = frameCountBit == frameCountBitOf(request.controlField);
    frameCountBit = frameCountBitOf(request.controlField);
    position += isRepeat ? 0 : 1;
    isPastFirstPart = isPastFirstPart || !isRepeat;
    if (position == snapshot.parts.size() && snapshot.listGoesOnAt) {
        snapshot = build(snapshot.listGoesOnAt);
        position = 0;
    }
    if (!isPastFirstPart || position >= snapshot.parts.size() || (isRepeat && now > lastRepeat))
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

Sequences::Turn Sequences::next(const Request& request, const meterdb::Serving& serving, const Builder& build)
{
    const bool isCounted = (request.controlField & control::FrameCountValid) != 0;
    const auto isAsked = [&](const Sequence& sequence) {
        return sequence.slave == request.slave && sequence.address == request.address;
    };
    m_open.remove_if([&](const Sequence& sequence) { return sequence.isOver(serving); });
    if (const auto open = std::ranges::find_if(m_open, isAsked); isCounted && open != m_open.end())
        if (auto turn = open->advance(request, serving.now(), build))
            return std::move(*turn);

    m_open.remove_if(isAsked);
    Parts snapshot = build(std::nullopt);
    Turn first{snapshot.parts.at(0)};
    if (isCounted && (snapshot.parts.size() > 1 || snapshot.listGoesOnAt)) {
        if (m_open.size() == MostOpen)
            m_open.pop_front();
        m_open.push_back({request.slave, request.address, std::move(snapshot), serving.now() + LongestSnapshot,
                          frameCountBitOf(request.controlField)});
    }
    return first;
}

void Sequences::restartAt(Byte address)
{
    m_open.remove_if([&](const Sequence& sequence) { return sequence.address == address; });
}

void Sequences::restart(const Slave& slave)
{
    m_open.remove_if([&](const Sequence& sequence) { return sequence.slave == slave; });
}

} // namespace bridge::wired
