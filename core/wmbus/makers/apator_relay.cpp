// Apator's own relays put their maker code and some routing bytes into the telegram that they pass on.
#include "wmbus/link/frame_format.h"
#include "wmbus/makers/formats.h"
#include "wmbus/makers/parts.h"

namespace bridge::wmbus::makers {
namespace {

std::optional<Bytes> originalOf(const MakerTelegram& in)
{
    constexpr std::size_t RoutingAt = 12;
    constexpr std::size_t TrueMakerAt = 16;
    if (!isFrom(in, makerNamed("APT"), {0xB6}) || in.bytes.size() <= RoutingAt)
        return std::nullopt;
    const std::size_t ciAt = RoutingAt + in.bytes[11];
    if (ciAt < TrueMakerAt + 2 || ciAt >= in.bytes.size())
        return std::nullopt;
    Bytes original = toBytes(in.bytes.first(LinkHeaderSize));
    std::ranges::copy(in.bytes.subspan(TrueMakerAt, 2), original.begin() + 2);
    append(original, in.bytes.subspan(ciAt));
    original[0] = static_cast<Byte>(original.size() - 1);

    // Only these two have been seen inside.
    const Headers headers = readHeaders(original);
    const MakerTelegram inside{original, headers};
    return Apator162.recognises(inside) || ApatorItn30.recognises(inside) ? std::optional(original) : std::nullopt;
}

} // namespace

constexpr MakerFormat ApatorRelay{
    .name = "Apator relay",
    .place = MakerFormat::Place::Relay,
    .recognises = [](const MakerTelegram& in) { return originalOf(in).has_value(); },
    .trueAddress = [](const MakerTelegram& in) { return std::optional(readHeaders(originalOf(in).value()).link); },
    .translate = [](const MakerTelegram& in, const std::optional<Key>&) { return originalOf(in); },
};

} // namespace bridge::wmbus::makers
