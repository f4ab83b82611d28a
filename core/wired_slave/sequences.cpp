#include "wired_slave/sequences.h"

#include <algorithm>

namespace bridge::wired {

Sequences::Turn Sequences::next(const Slave& slave, Byte controlField, Instant now,
                                const std::function<std::vector<Part>()>& build)
{
    const bool counted = (controlField & control::FrameCountValid) != 0;
    const bool bit = (controlField & control::FrameCountBit) != 0;
    m_open.remove_if([&](const Sequence& sequence) { return now - sequence.lastAsked > Patience; });

    if (const auto open = std::ranges::find(m_open, slave, &Sequence::slave); counted && open != m_open.end()) {
        const bool toggled = std::exchange(open->frameCountBit, bit) != bit;
        open->position += toggled ? 1 : 0;
        open->lastAsked = now;
        if (open->position > 0 && open->position < open->parts.size())
            return {open->parts[open->position], !toggled};
    }

    restart(slave);
    std::vector<Part> parts = build();
    Turn first{parts.at(0)};
    if (counted && parts.size() > 1) {
        if (m_open.size() == MostOpen)
            m_open.pop_front();
        m_open.push_back({slave, std::move(parts), 0, bit, now});
    }
    return first;
}

void Sequences::restart(const Slave& slave)
{
    m_open.remove_if([&](const Sequence& sequence) { return sequence.slave == slave; });
}

} // namespace bridge::wired
