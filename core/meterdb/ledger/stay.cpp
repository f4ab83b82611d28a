#include "meterdb/ledger/stay.h"

#include "wmbus/makers/maker_format.h"
#include <algorithm>

namespace bridge::meterdb {
namespace {

using Kind = Mark::Kind;
using wmbus::MainQuantity;

/// Goes through one meter's marks.
struct Chronicle {
    std::vector<Stay> past;
    /// It has an end while the meter is deleted, and loses it when the meter comes back.
    Stay present;
    /// It was taken out, and only sends on; unless someone gives it a name.
    bool isTakenOut = false;

    void close(const Mark& end)
    {
        present.end = end;
        present.name = end.name.empty() ? present.name : end.name;
        if (!isTakenOut || !present.name.empty())
            past.push_back(present);
    }

    void fit(const Mark& mark)
    {
        // The same exchange once more, after a restore of the time before it.
        if (present.end && present.begin && present.begin->predecessor == mark.predecessor) {
            present.end.reset();
            return present.begin->amend(mark);
        }
        if (present.end)
            close(Mark(*present.end));
        // It is billed to its place even if its name is cleared.
        present = {present.meter, mark.name, mark};
        isTakenOut = false;
    }

    void remove(const Mark& mark)
    {
        // Likewise.
        if (!past.empty() && isTakenOut && mark.day <= past.back().end->day)
            return past.back().end->amend(mark);
        close(mark);
        present = {present.meter, {}, mark};
        isTakenOut = true;
    }

    void add(const Mark& mark)
    {
        if (mark.kind == Kind::Listed) {
            present.listedSince = present.listedSince.value_or(mark.day);
        } else if (mark.kind == Kind::Deleted) {
            present.end = mark;
            present.name = mark.name.empty() ? present.name : mark.name;
        } else if (mark.kind == Kind::Removed) {
            remove(mark);
        } else if (mark.kind == Kind::Mistyped) {
            present = present.end ? present : Stay{present.meter};
        } else {
            fit(mark);
        }
    }
};

/// No day of a meter is billed twice.
std::vector<Stay> withoutOverlaps(std::vector<Stay> stays)
{
    Stay* before = nullptr;
    for (Stay& stay : stays) {
        if (before != nullptr && stay.begin) {
            stay.followsAnother = before->end->day >= stay.begin->day;
            if (before->end->day > stay.begin->day)
                before->end = {before->end->kind, stay.meter, {}, stay.begin->day};
            before->end->statesDay = true;
        }
        if (stay.begin && stay.end)
            stay.end->day = std::max(stay.end->day, stay.begin->day);
        before = &stay;
    }
    return stays;
}

/// `marks` are those of the meter's id, settled.
std::vector<Stay> staysIn(const Address& meter, const Listed* listed, const std::vector<Mark>& marks)
{
    // What was noted of a successor before it was heard has only its id.
    const auto tookThePlaceOf = [&](const std::optional<MeterId>& old) {
        return old &&
               ((listed != nullptr && listed->predecessor == old) || std::ranges::any_of(marks, [&](const Mark& own) {
                    return own.meter == meter && own.predecessor == old;
                }));
    };
    Chronicle chronicle{.present = {meter}};
    const auto isItsOwn = [&](const Mark& mark) {
        if (mark.kind == Kind::Fitted)
            return isOnlyId(mark.meter) && tookThePlaceOf(mark.predecessor);
        // It was back in the list by its id alone, and left again before it was heard.
        const bool wasBack = !chronicle.isTakenOut && (chronicle.present.end || !chronicle.past.empty());
        return isOnlyId(mark.meter) && mark.kind != Kind::Mistyped && (mark.kind == Kind::Listed || wasBack);
    };
    for (const Mark& mark : marks)
        if (mark.kind != Kind::Renamed && (mark.meter == meter || isItsOwn(mark)))
            chronicle.add(mark);

    Stay& present = chronicle.present;
    if (listed == nullptr && present.end)
        chronicle.close(Mark(*present.end));
    if (listed != nullptr) {
        // A head-end that clears the list, and lets it fill again, knows no names.
        present.name = listed->name.empty() ? present.name : listed->name;
        present.end.reset();
        if (!chronicle.isTakenOut || !present.name.empty())
            chronicle.past.push_back(present);
    }
    for (Stay& stay : chronicle.past)
        stay.listed = listed;
    return withoutOverlaps(std::move(chronicle.past));
}

/// Whether a stay that has ended was really that of `other`, which has the same id: an entry whose meter is known, or a
/// neighbour's device that had to leave its name to that meter. `marks` are those of the id.
bool owns(const Address& other, const Listed* listed, const Stay& stay, const std::vector<Mark>& marks)
{
    const Mark& end = *stay.end;
    const auto hasMark = [&](const auto& fits) {
        return std::ranges::any_of(marks, [&](const Mark& mark) { return mark.meter == other && fits(mark); });
    };
    const bool isFitted = stay.begin && stay.begin->kind == Kind::Fitted;
    if (isOnlyId(stay.meter) && hasMark([&](const Mark& mark) {
            return mark.notedAt < end.notedAt && (!isFitted || mark.notedAt > stay.begin->notedAt);
        }))
        return true;
    const bool wasThere = end.kind == Kind::Removed || (end.wasConfirmed && other.medium != stay.meter.medium);
    if (other == stay.meter || stay.name.empty() || (wasThere && !isOnlyId(stay.meter)))
        return false;
    return (listed != nullptr && listed->name == stay.name) || hasMark([&](const Mark& mark) {
               // Of two that were deleted together, neither has outlasted the other.
               return mark.name == stay.name && mark.kind != Kind::Listed &&
                      (mark.kind == Kind::Deleted ? mark.day > end.day : mark.notedAt > end.notedAt);
           });
}

int rankOf(MainQuantity quantity)
{
    constexpr std::array Billed{MainQuantity::Energy, MainQuantity::Units, MainQuantity::Volume};
    return static_cast<int>(std::ranges::find(Billed, quantity) - Billed.begin());
}

/// Typed, or else heard just before.
std::optional<Entry> readingAt(const std::optional<Mark>& exchange, MainQuantity quantity, bool isBilled,
                               const Address& meter)
{
    if (exchange && exchange->typed && isBilled)
        return Entry{exchange->day, Source::Typed, quantity, {}, *exchange->typed, exchange->day + 12h};
    for (const Entry& heard : exchange && exchange->meter == meter ? exchange->totals : Entries())
        if (heard.quantity == quantity)
            return heard;
    return std::nullopt;
}

/// With no more than the day of the exchange to go by, its total then is the last one of the days before.
std::optional<Entry> totalBefore(Day exchange, const Entries& entries)
{
    const auto before = std::ranges::find_if(entries.rbegin(), entries.rend(), [&](const Entry& one) {
        return one.day < exchange && one.source == Source::Heard;
    });
    return before != entries.rend() && before->day + Days(3) >= exchange ? std::optional(*before) : std::nullopt;
}

Course courseOf(const Stay& stay, MainQuantity quantity, Entries entries, bool isBilled)
{
    choosePass(entries);
    std::optional<Entry> first = readingAt(stay.begin, quantity, isBilled, stay.meter);
    std::optional<Entry> last = readingAt(stay.end, quantity, isBilled, stay.meter);
    if (stay.begin && !first && !stay.followsAnother)
        first = totalBefore(stay.begin->day, entries);
    // A deletion hides no day, because the clock may have been wrong.
    const Day lastDay =
        stay.end && (stay.end->kind == Kind::Removed || stay.end->statesDay) ? stay.end->day : Day::max();
    const CalendarTime begun = stay.begin && !stay.begin->totals.empty() ? stay.begin->totals[0].time : CalendarTime();
    std::erase_if(entries, [&](const Entry& one) {
        const bool isOutdone = last && one.day >= last->day && (one.source < Source::Stored || one.day == lastDay);
        return (one.source == Source::Heard && one.time <= begun) || (stay.begin && one.day < stay.begin->day) ||
               one.day > lastDay || isOutdone;
    });
    if (last && !entries.empty() && entries.back().day >= last->day)
        last.reset();
    return {std::move(entries), first, last};
}

} // namespace

bool Stay::tookThePlaceOf(const Stay& old) const
{
    return begin && begin->kind == Kind::Fitted && begin->predecessor == old.meter.id && &old != this &&
           old.wasRemovedBy(begin->day) && old.end->day == begin->day;
}

std::vector<Stay> withPredecessors(std::vector<Stay> all, const std::function<bool(const Stay&)>& isMeant)
{
    // A meter that was moved has been in two places, whose sum is nobody's bill.
    const auto endOf = [](const Stay& stay) {
        return stay.end ? std::pair(stay.end->day, stay.end->notedAt) : std::pair(Day::max(), Mark().notedAt);
    };
    std::optional<decltype(endOf(Stay()))> last;
    for (const Stay& stay : all)
        if (isMeant(stay) && last < endOf(stay))
            last = endOf(stay);

    std::vector<Stay> line;
    const auto takeOut = [&](const auto& isWanted) {
        std::ranges::copy_if(all, std::back_inserter(line), isWanted);
        std::erase_if(all, isWanted);
    };
    takeOut([&](const Stay& stay) { return isMeant(stay) && endOf(stay) == last; });
    for (std::size_t next = 0; next < line.size(); ++next)
        takeOut([later = line[next]](const Stay& stay) {
            // A restore of the time before its exchange has split its stay.
            const bool goesOn = later.begin && later.begin->kind == Kind::Removed && stay.meter == later.meter &&
                                stay.name == later.name && stay.end && stay.end->day == later.begin->day;
            return goesOn || later.tookThePlaceOf(stay);
        });
    return line;
}

Address ledgerAddressOf(const MeterHandle& meter)
{
    const auto* address = std::get_if<Address>(&meter);
    return address != nullptr ? *address : Address{idOf(meter)};
}

bool mayBe(const MeterHandle& meter, const Address& address)
{
    const auto* partial = std::get_if<ExpectedId>(&meter);
    return address == Address{idOf(meter)} ||
           (partial != nullptr ? partial->admits(address) : meter == MeterHandle(address));
}

LedgerReader::LedgerReader(LedgerTable& table, const Span& span)
    : m_table(table), m_span(span), m_months(table.months()), m_detours(table.detours())
{
    if (span.today) {
        m_detours.follow(*span.today);
        std::erase_if(m_months, [&](std::int64_t month) {
            return month < LedgerKey::numberOf(monthOf(*span.today - span.kept));
        });
    }
}

std::vector<Stay> LedgerReader::staysOf(const Listed& listed)
{
    return staysIn(listed.meter, &listed, settled(m_table.marksOf(listed.meter.id)));
}

std::vector<Stay> LedgerReader::staysOfFormer(const MeterHandle& former)
{
    const std::vector<Mark> marks = settled(m_table.marksOf(idOf(former)));
    for (auto mark = marks.rbegin(); mark != marks.rend(); ++mark)
        if (auto stays = staysIn(mark->meter, nullptr, marks); !stays.empty() && mayBe(former, mark->meter))
            return stays;
    return {};
}

std::vector<Stay> LedgerReader::allStays(std::span<const Listed> list)
{
    std::map<MeterId, std::vector<Mark>> marks;
    std::map<Address, const Listed*> meters;
    for (Mark& mark : m_table.marks()) {
        meters.emplace(mark.meter, nullptr);
        marks[mark.meter.id].push_back(std::move(mark));
    }
    for (auto& [id, its] : marks) {
        std::ranges::stable_sort(its, {}, &Mark::notedAt);
        its = settled(its);
    }
    for (const Listed& listed : list)
        meters[listed.meter] = &listed;

    std::vector<Stay> all;
    all.reserve(meters.size());
    for (const auto& [meter, listed] : meters) {
        const auto its = marks.find(meter.id);
        for (Stay& stay : staysIn(meter, listed, its != marks.end() ? its->second : std::vector<Mark>())) {
            const auto isItsOwner = [&](const auto& other) {
                return owns(other.first, other.second, stay, its->second);
            };
            if (listed != nullptr ||
                std::none_of(meters.upper_bound({stay.meter.id}),
                             meters.upper_bound(Address::unpack(stay.meter.packed() | UINT32_MAX)), isItsOwner))
                all.push_back(std::move(stay));
        }
    }
    return all;
}

/// One that was never heard, but was read off its dial, is of the kind of the meter before it.
wmbus::MainLayout LedgerReader::layoutOf(const Stay& stay)
{
    Address model = stay.meter;
    if (isOnlyId(model) && stay.end && stay.end->typed && stay.begin && stay.begin->predecessor)
        for (const Mark& mark : settled(m_table.marksOf(*stay.begin->predecessor)))
            model = mark.kind == Kind::Removed && !isOnlyId(mark.meter) ? mark.meter : model;
    return wmbus::layoutOfMedium(wmbus::trueMedium(model));
}

std::vector<Course> LedgerReader::coursesOf(const Stay& stay)
{
    Entries entries = m_table.entriesOf(stay.meter, m_months);
    for (Entry entry : stay.listed != nullptr ? stay.listed->latest : Entries()) {
        entry.detour = entry.source == Source::Heard ? m_detours.numberOn(entry.day) : 0;
        merge(entries, entry);
    }
    // A meter's own value may be a day ahead of ours.
    std::erase_if(entries, [&](const Entry& one) {
        return m_span.hasExpired(one.day) || one.day > m_span.today.value_or(one.day);
    });

    std::vector<Entries> byQuantity;
    for (const Entry& entry : entries) {
        if (byQuantity.empty() || byQuantity.back()[0].quantity != entry.quantity)
            byQuantity.emplace_back();
        byQuantity.back().push_back(entry);
    }
    std::ranges::stable_sort(byQuantity, {}, [](const Entries& one) { return rankOf(one[0].quantity); });
    std::vector<Course> courses;
    for (Entries& its : byQuantity) {
        const MainQuantity quantity = its[0].quantity;
        courses.push_back(courseOf(stay, quantity, std::move(its), courses.empty() && rankOf(quantity) < 3));
    }
    if (const auto layout = courses.empty() ? layoutOf(stay) : wmbus::MainLayout::Other;
        layout < wmbus::MainLayout::Room)
        courses.push_back(courseOf(stay, quantitiesOf(layout)[0], {}, true));
    std::erase_if(courses, [](const Course& one) { return one.points().empty(); });
    return courses;
}

} // namespace bridge::meterdb
