#include "meterdb/serving/key_state.h"

namespace bridge::meterdb {
namespace {

KeyState keyStateFrom(wmbus::Verdict verdict, wmbus::Protection protection, bool hasOwnKey)
{
    if (verdict == wmbus::Verdict::WrongKey)
        return hasOwnKey ? KeyState::Wrong : KeyState::Missing;
    if (verdict == wmbus::Verdict::NoKey)
        return hasOwnKey ? KeyState::Untested : KeyState::Missing;
    switch (protection) {
    case wmbus::Protection::OpenedByKey: return KeyState::Opens;
    case wmbus::Protection::None:
    case wmbus::Protection::RemovedByRadio: return KeyState::NotNeeded;
    default: return KeyState::Untested;
    }
}

} // namespace

KeyState keyStateOf(const Meter& meter)
{
    if (!meter.heard.last)
        return KeyState::Untested;
    const LastTelegram& last = *meter.heard.last;
    if (meter.setup.key && last.openedBy == KeyRole::Global)
        return KeyState::Wrong;
    // The kept telegram tells more than a last one whose layers are unknown.
    const Reading* kept = meter.heard.newest();
    if (last.protection == wmbus::Protection::Unknown && kept != nullptr)
        return keyStateFrom(kept->verdict, kept->protection, meter.setup.key.has_value());
    return keyStateFrom(last.verdict, last.protection, meter.setup.key.has_value());
}

KeyState keyStateWith(const Meter& meter, const Key& key)
{
    const Reading* kept = meter.heard.newest();
    if (kept == nullptr)
        return KeyState::Untested;
    wmbus::DecodeContext context = wmbus::DecodeContext::withKey(key);
    context.radioMayHaveDecrypted = kept->protection == wmbus::Protection::RemovedByRadio;
    context.date = kept->heard.date;
    const Bytes& unopened = meter.heard.last.value().unopened;
    if (!unopened.empty() && wmbus::decode(unopened, context, {}).openedByKey())
        return KeyState::Opens;
    const wmbus::Decoded decoded = wmbus::decode(kept->reception.telegram, context, {});
    return keyStateFrom(decoded.verdict, decoded.protection, true);
}

std::string_view nameOf(KeyState state)
{
    constexpr std::array<std::string_view, 5> Names{"untested", "not-needed", "opens", "wrong", "missing"};
    return Names.at(static_cast<std::size_t>(state));
}

} // namespace bridge::meterdb
