#include "app/operations/importer.h"

#include "base/text.h"
#include "meterdb/meters/meter_fields.h"

namespace bridge::app {
namespace {

using meterdb::KeyState;
using meterdb::MeterHandle;
using meterdb::MeterSetup;

/// New meters count on from the highest, so a mistyped one must leave them room on Modbus.
constexpr meterdb::Slot HighestListedSlot{meterdb::Slot::LastOnModbus / 2};

const meterdb::Meter* heardMeter(const MeterHandle& handle, const meterdb::MeterList& meters)
{
    const auto* address = std::get_if<Address>(&handle);
    const meterdb::Meter* meter = address != nullptr ? meters.find(*address) : nullptr;
    return meter != nullptr && meter->heard.last ? meter : nullptr;
}

std::optional<KeyState> keyStateAfter(const meterdb::MeterEdit& edit, const meterdb::Meter* meter)
{
    if (meter == nullptr)
        return std::nullopt;
    return edit.key && *edit.key ? keyStateWith(*meter, **edit.key) : keyStateOf(*meter);
}

bool isAboutAnother(const MeterHandle& meter, const meterdb::MeterEdit& edit, const meterdb::Draft& draft)
{
    // A row with a full address leaves no doubt whom it renames.
    return edit.key && *edit.key &&
           draft.keyGuard().isAboutAnother(meter, **edit.key, edit.keyIsFor ? edit.name.value_or("") : "");
}

void noteDifferences(ImportedMeter& report, const std::optional<MeterSetup>& was, const MeterSetup& after)
{
    using Change = ImportedMeter::Change;
    const MeterSetup before = was.value_or(MeterSetup());
    for (std::size_t index = 0; const meterdb::MeterField& field : meterdb::meterFields())
        report.fields.set(index++, field.differs(before, after));
    report.hasKey = after.key.has_value();
    if (report.details) {
        *report.details = {report.details->entry, before, after};
        report.details->before.key = report.details->after.key = std::nullopt;
        report.details->before.beforeExchange = report.details->after.beforeExchange = {};
    }
    if (was && report.fields.none())
        report.change = Change::Unchanged;
    else if (was)
        report.change = before.key && before.key != after.key ? Change::KeyReplaced : Change::Changed;
}

} // namespace

std::vector<std::string> ImportedMeter::changedFields() const
{
    std::vector<std::string> changed;
    for (std::size_t index = 0; const meterdb::MeterField& field : meterdb::meterFields())
        if (fields[index++] && std::ranges::count(changed, field.reportedAs) == 0)
            changed.emplace_back(field.reportedAs);
    return changed;
}

std::string_view nameOf(ImportedMeter::Change change)
{
    constexpr std::array<std::string_view, 4> Names{"new", "changed", "key-replaced", "unchanged"};
    return Names.at(static_cast<std::size_t>(change));
}

void Importer::add(const std::vector<ListEntry>& entries)
{
    for (const ListEntry& entry : entries) {
        (entry.edit.primary ? m_withPrimary : m_others).push_back(entry);
        if (entry.edit.slot <= HighestListedSlot)
            m_highestSlot = std::max(m_highestSlot, entry.edit.slot.value_or(meterdb::Slot()));
    }
}

void Importer::begin(std::vector<std::string> sources, bool replacesWorkingKeys, bool isDetailed)
{
    m_isDetailed = isDetailed;
    m_sources = std::move(sources);
    m_replacesWorkingKeys = replacesWorkingKeys;
    m_hasRun = true;
}

Result<meterdb::Progress> Importer::step(meterdb::Draft& draft)
{
    constexpr int EntriesInStep = 250;
    draft.consentToLoss(m_replacesWorkingKeys);
    draft.list().reserveSlotsUpTo(m_highestSlot);
    for (int done = 0; done < EntriesInStep && size() > 0; ++done) {
        std::deque<ListEntry>& entries = m_withPrimary.empty() ? m_others : m_withPrimary;
        const ListPlace place = entries.front().place;
        if (const auto taken = take(std::move(entries.front()), draft); !taken)
            return failure("{}: {}", place.text(m_sources), taken.error());
        entries.pop_front();
    }
    if (size() > 0)
        return meterdb::Progress::GoesOn;
    // Only now, because a later row may settle it.
    if (const auto doubts = draft.list().keysApartFromNames(); !doubts.empty() && !m_replacesWorkingKeys)
        return failure("{}", doubts.front());
    m_givenKeys.clear(); // its memory serves for the meters
    return meterdb::Progress::Finished;
}

/// An old list must not bring back an exchanged meter under the same name or address. Both would be billed.
std::optional<MeterHandle> Importer::successorOf(const ListEntry& entry, const meterdb::Draft& draft)
{
    if (!m_successors)
        m_successors = draft.receiver().meters().successors();
    const MeterSetup given = entry.edit.appliedTo({});
    for (auto [found, end] = m_successors->equal_range(idOf(entry.meter)); found != end; ++found)
        if (const auto its = draft.list().setupOf(found->second);
            its && idOf(found->second) != idOf(entry.meter) &&
            ((!given.name.empty() && given.name == its->name) || (given.primary && given.primary == its->primary)))
            return found->second;
    return std::nullopt;
}

Result<> Importer::take(ListEntry entry, meterdb::Draft& draft)
{
    const auto* address = std::get_if<Address>(&entry.meter);
    if (const auto owner = address != nullptr && entry.edit.keyIsFor
                               ? draft.list().ownerOfEntry(*address, entry.edit.appliedTo({}))
                               : std::nullopt) {
        warn(fmt::format("{}: {} only stood in for {}, so nothing is taken from that row", entry.place.text(m_sources),
                         address->text(), owner->text()));
        return {};
    }
    if (const auto successor = successorOf(entry, draft)) {
        warn(fmt::format("{}: {} was exchanged for {}, so nothing is taken from that row", entry.place.text(m_sources),
                         meterdb::textOf(entry.meter), meterdb::textOf(*successor)));
        return {};
    }
    const auto targets = targetsOf(entry, draft);
    if (!targets)
        return failure(targets);
    for (const MeterHandle& target : *targets) {
        // Where several installed meters get one entry, none stands in for another.
        if (const auto* partial = std::get_if<meterdb::ExpectedId>(&entry.meter);
            partial != nullptr && targets->size() == 1)
            entry.edit.keyIsFor = {idOf(target), partial->manufacturer};
        if (auto done = apply(target, entry, draft); !done)
            return done;
    }
    return {};
}

Result<Importer::Handles> Importer::targetsOf(const ListEntry& entry, const meterdb::Draft& draft)
{
    const meterdb::MeterList& meters = draft.receiver().meters();
    Handles names{entry.meter};
    if (const auto* partial = std::get_if<meterdb::ExpectedId>(&entry.meter); partial != nullptr && entry.otherId)
        names.emplace_back(meterdb::ExpectedId{*entry.otherId, partial->manufacturer});
    Handles listed;
    for (const MeterHandle& each : names)
        std::ranges::copy(candidatesFor(each, meters), std::back_inserter(listed));
    std::erase_if(listed, [&](const MeterHandle& meter) {
        const auto waiting =
            std::holds_alternative<meterdb::ExpectedId>(meter) ? draft.list().setupOf(meter) : std::nullopt;
        return waiting && !meterdb::manufacturerOf(meter) && meterdb::manufacturerOf(entry.meter) &&
               entry.edit.contradicts(*waiting);
    });
    if (listed.empty() && names.size() > 1)
        warn(fmt::format("{} may send as {}, so both are expected; --id-column SerialNo or MeterNo chooses",
                         meterdb::textOf(entry.meter), entry.otherId->text()));
    if (listed.size() <= 1)
        return listed.empty() ? names : listed;

    // Several meters have this id. The key itself tells best which is meant.
    Handles opened = listed;
    std::erase_if(opened, [&](const MeterHandle& meter) {
        return keyStateAfter(entry.edit, heardMeter(meter, meters)) != KeyState::Opens;
    });
    if (opened.size() == 1)
        return opened;
    Handles possible = listed;
    std::erase_if(possible, [&](const MeterHandle& meter) { return isAboutAnother(meter, entry.edit, draft); });
    if (possible.size() == 1)
        return possible;
    std::vector<std::string> texts;
    for (const MeterHandle& meter : listed)
        texts.push_back(meterdb::textOf(meter));
    if (entry.edit.primary || entry.edit.wireId)
        return failure("the id can be any of {}; write one in full in the list", joined(texts, ", "));
    warn(fmt::format("{} all fit one entry, and all get it", joined(texts, " and ")));
    return listed;
}

Result<> Importer::apply(const MeterHandle& meter, ListEntry entry, meterdb::Draft& draft)
{
    meterdb::MeterEdit& edit = entry.edit;
    const auto earlier = edit.key ? m_givenKeys.find(meter) : m_givenKeys.end();
    if (earlier != m_givenKeys.end() && earlier->second.second != *edit.key)
        return failure("meter {} has a different key than in {}", meterdb::textOf(meter),
                       earlier->second.first.text(m_sources));
    const std::optional<MeterSetup> before = draft.list().setupOf(draft.list().listedAs(meter, edit));
    if (edit.key)
        m_givenKeys.emplace(meter, std::pair(entry.place, *edit.key));

    const meterdb::Meter* heard = heardMeter(meter, draft.receiver().meters());
    ImportedMeter& report =
        m_report.emplace_back(ImportedMeter{.meter = meter, .keyState = keyStateAfter(edit, heard)});
    if (m_isDetailed)
        report.details = std::make_shared<ImportedMeter::Details>(ImportedMeter::Details{entry.meter});
    if (!m_replacesWorkingKeys && isAboutAnother(meter, edit, draft)) {
        warn(
            fmt::format("{}: its key does not open {}, which is read without it, so nothing is taken from it; if it is "
                        "about another device of that id, give that one's manufacturer",
                        entry.place.text(m_sources), meterdb::textOf(meter)));
        report.keepsItsKey = true;
        noteDifferences(report, before, before.value_or(MeterSetup()));
        return {};
    }
    report.keepsItsKey = !m_replacesWorkingKeys && edit.key && before && before->key &&
                         draft.keyGuard().lockedOutBy(meter, *before->key, *edit.key) != nullptr;
    // With the entry's own key, a row is about the entry, whichever device holds that.
    if (before && before->standsInFor && !before->isConfirmed && edit.key == std::make_optional(before->key))
        edit.keyIsFor = before->standsInFor;
    // Importing a list again must not make the meters forget their message counters.
    if (report.keepsItsKey || (draft.list().setupOf(meter) && edit.key == std::make_optional(before->key)))
        edit.key.reset();
    noteDifferences(report, before, edit.appliedTo(before.value_or(MeterSetup())));

    // A slot never moves, but a list can give a new meter the one that it had on another appliance.
    const std::optional<meterdb::Slot> wanted = edit.slot;
    if (before || wanted > HighestListedSlot)
        edit.slot.reset();
    return meterdb::putMeter(draft, meter, edit).map([&] {
        if (const meterdb::Slot slot = draft.list().setupOf(meter).value().slot; slot != wanted.value_or(slot))
            warn(fmt::format("{} has the Modbus slot {} here, not the list's {}", meterdb::textOf(meter), slot.number,
                             wanted->number));
        else if (edit.slot && slot <= draft.receiver().meters().slots().highest())
            ++m_reusedSlots;
    });
}

void Importer::warn(std::string warning)
{
    constexpr std::size_t MostWarnings = 50;
    ++m_warningCount;
    if (m_warnings.size() < MostWarnings)
        m_warnings.push_back(std::move(warning));
}

std::vector<std::string> Importer::warnings() const
{
    std::vector<std::string> all = m_warnings;
    if (m_warningCount > all.size())
        all.push_back(fmt::format("and {} more of the kind", m_warningCount - all.size()));
    if (m_reusedSlots > 0)
        all.push_back(fmt::format("the list gives Modbus slots that deleted meters had, and a PLC may still read them "
                                  "(rows: {}); empty modbus_slot in a row that was copied from another meter's",
                                  m_reusedSlots));
    return all;
}

std::vector<ImportedMeter> Importer::takeReport(std::size_t most)
{
    const auto end = m_report.begin() + static_cast<std::ptrdiff_t>(std::min(most, m_report.size()));
    std::vector<ImportedMeter> page(m_report.begin(), end);
    m_report.erase(m_report.begin(), end);
    return page;
}

} // namespace bridge::app
