// Entries that name the same meter.
#include "app/lists/list.h"
#include "base/text.h"

namespace bridge::app {
namespace {

/// Whether `general` names `specific` too, only with less detail.
bool covers(const meterdb::MeterHandle& general, const meterdb::MeterHandle& specific)
{
    const auto* partial = std::get_if<meterdb::ExpectedId>(&general);
    return general == specific || (partial != nullptr && (!partial->manufacturer ||
                                                          partial->manufacturer == meterdb::manufacturerOf(specific)));
}

/// Fails with the name of what differs.
Result<> absorb(ListEntry& kept, const ListEntry& again)
{
    Result<> result;
    for (const meterdb::MeterField& field : meterdb::meterFields())
        if (!field.merge(kept.edit, again.edit) && result)
            result =
                failure("{}", field.kind() == meterdb::MeterField::Kind::Flag ? fmt::format("value of {}", field.name)
                                                                              : lowered(field.label.texts[0]));
    kept.edit.slot = kept.edit.slot ? kept.edit.slot : again.edit.slot;
    if (covers(kept.meter, again.meter))
        kept.meter = again.meter;
    return result;
}

} // namespace

Result<> mergeEntries(SuppliedList& list)
{
    constexpr std::size_t MostWithOneId = 64;
    std::deque<ListEntry> merged;
    std::multimap<MeterId, ListEntry*> byId;
    for (; !list.entries.empty(); list.entries.pop_front()) {
        ListEntry& entry = list.entries.front();
        const MeterId id = meterdb::idOf(entry.meter);
        const auto [first, end] = byId.equal_range(id);
        const auto same = std::find_if(first, end, [&](const auto& earlier) {
            return covers(earlier.second->meter, entry.meter) || covers(entry.meter, earlier.second->meter);
        });
        if (same != end) {
            if (const auto absorbed = absorb(*same->second, entry); !absorbed)
                return failure("{}: meter {} has a different {} than in {}", entry.place.text(list.sources),
                               meterdb::textOf(entry.meter), absorbed.error(), same->second->place.text(list.sources));
        } else if (static_cast<std::size_t>(std::distance(first, end)) == MostWithOneId) {
            return failure("{}: more than {} meters have the id {}", entry.place.text(list.sources), MostWithOneId,
                           id.text());
        } else {
            byId.emplace(id, &merged.emplace_back(std::move(entry)));
        }
    }
    list.entries = std::move(merged);
    return {};
}

} // namespace bridge::app
