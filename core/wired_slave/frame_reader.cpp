#include "wired_slave/frame_reader.h"

#include <array>
#include <numeric>

namespace bridge::wired {
namespace {

struct Found {
    FrameReader::Event event;
    std::size_t size;
};

bool checksumHolds(ByteView body, ByteView trailer)
{
    return trailer[0] == static_cast<Byte>(std::accumulate(body.begin(), body.end(), 0)) && trailer[1] == Stop;
}

/// Nothing, while the frame is incomplete.
std::optional<Found> findAtStart(ByteView bytes)
{
    if (bytes[0] == Ack)
        return Found{Acknowledgement(), 1};
    if (bytes[0] == ShortStart) {
        if (bytes.size() < 5)
            return std::nullopt;
        if (!checksumHolds(bytes.subspan(1, 2), bytes.subspan(3)))
            return bytes[4] == Stop ? Found{FrameFault::BadChecksum, 5} : Found{FrameFault::Noise, 1};
        return Found{Frame{bytes[1], bytes[2]}, 5};
    }
    if (bytes[0] != LongStart)
        return Found{FrameFault::Noise, 1};
    if (bytes.size() < 4)
        return std::nullopt;
    const std::size_t length = bytes[1];
    if (bytes[2] != length || bytes[3] != LongStart || length < 3)
        return Found{FrameFault::Noise, 1};
    if (bytes.size() < length + 6)
        return std::nullopt;
    // A damaged frame goes whole: its data could look like a request.
    const ByteView body = bytes.subspan(4, length);
    if (!checksumHolds(body, bytes.subspan(4 + length)))
        return Found{FrameFault::BadChecksum, length + 6};
    return Found{Frame{body[0], body[1], body[2], toBytes(body.subspan(3))}, length + 6};
}

} // namespace

std::string_view nameOf(FrameFault fault)
{
    constexpr std::array<std::string_view, static_cast<std::size_t>(FrameFault::Count)> Names{"noise", "bad-checksum",
                                                                                              "unfinished"};
    return Names.at(static_cast<std::size_t>(fault));
}

std::vector<FrameReader::Event> FrameReader::receive(ByteView bytes, Instant now, BaudRate baud)
{
    std::vector<Event> events;
    if (!m_pending.empty() && now - m_lastByte > pauseAt(baud)) {
        events.emplace_back(FrameFault::Unfinished);
        m_pending.clear();
    }
    m_lastByte = now;
    append(m_pending, bytes);

    std::size_t used = 0;
    bool inNoise = false;
    while (used < m_pending.size()) {
        auto found = findAtStart(ByteView(m_pending).subspan(used));
        if (!found)
            break;
        used += found->size;
        const auto* fault = std::get_if<FrameFault>(&found->event);
        const bool isNoise = fault != nullptr && *fault == FrameFault::Noise;
        if (!inNoise || !isNoise)
            events.push_back(std::move(found->event));
        inNoise = isNoise;
    }
    m_pending.erase(m_pending.begin(), m_pending.begin() + static_cast<std::ptrdiff_t>(used));
    return events;
}

} // namespace bridge::wired
