#include "wmbus/values/main_values.h"

#include <algorithm>
#include <cmath>

namespace bridge::wmbus {
namespace {

/// A meter that alternates must not flip between two kinds of total; one that was set up anew must not show its old.
constexpr Duration LongestWaitForBetterRecord = 12h;

/// The index of the telegram whose candidate is the best.
std::optional<std::size_t> sourceOf(MainQuantity quantity, std::span<const MainRecords> newestFirst)
{
    std::optional<std::size_t> best;
    Deadline newest;
    for (std::size_t index = 0; index < newestFirst.size(); ++index) {
        const auto& candidate = newestFirst[index][quantity];
        if (!candidate || newestFirst[index].doubts(quantity))
            continue;
        newest = newest.value_or(newestFirst[index].heardAt());
        if (!best || (candidate->rank < newestFirst[*best][quantity]->rank &&
                      *newest - newestFirst[index].heardAt() <= LongestWaitForBetterRecord))
            best = index;
    }
    return best;
}

/// An allocator starts again from 0 at its due date, when its due value or that date changes.
bool hasRestarted(std::span<const MainRecords> newestFirst)
{
    const auto& due = newestFirst[0][MainQuantity::DueUnits];
    const auto before = std::ranges::find_if(
        newestFirst.subspan(1), [](const MainRecords& older) { return older[MainQuantity::DueUnits].has_value(); });
    if (!due || !due->value || due->value->number()->digits == 0 || before == newestFirst.end())
        return false;
    const MainRecords::Candidate& was = *(*before)[MainQuantity::DueUnits];
    return due->date && was.date ? due->date->second > was.date->second : due->value != was.value;
}

std::optional<double> totalIn(const MainRecords& telegram, MainQuantity quantity)
{
    const auto& candidate = telegram[quantity];
    return candidate && candidate->value ? std::optional(candidate->value->number()->approximate()) : std::nullopt;
}

bool hasFallen(MainQuantity quantity, std::span<const MainRecords> newestFirst)
{
    const std::optional<double> now = totalIn(newestFirst[0], quantity);
    // One that was counted the same way is the better measure.
    std::optional<double> standing;
    std::optional<double> doubted;
    for (const MainRecords& older : now ? newestFirst.subspan(1) : std::span<const MainRecords>()) {
        const std::optional<double> total = totalIn(older, quantity);
        const bool isAlike = total && older[quantity]->rank == newestFirst[0][quantity]->rank;
        if (older.doubts(quantity)) {
            doubted = doubted || !isAlike ? doubted : total;
            continue;
        }
        standing = isAlike || !standing ? total : standing;
        if (isAlike)
            break;
    }
    if (!standing || *standing <= 0 || *now >= *standing / 2)
        return false;
    return !doubted || std::abs(*now - *doubted) > *standing / 10;
}

/// The subunits of an electricity meter are its phases and its export, and its voltage is that of the mains.
bool fitsLayout(MainQuantity quantity, const MainRecords::Candidate& candidate, MainLayout layout)
{
    using enum MainQuantity;
    return layout != MainLayout::Electricity || candidate.isMakersOwn ||
           (quantity != Input1 && quantity != Input2 && quantity != BatteryVolts);
}

} // namespace

Doubts fallsIn(std::span<const MainRecords> newestFirst)
{
    Doubts doubts = 0;
    for (const QuantityRow& row : quantityTable())
        if (row.isTotal && hasFallen(row.id, newestFirst) &&
            !(row.id == MainQuantity::Units && hasRestarted(newestFirst)))
            doubts |= Doubts{1} << static_cast<unsigned>(row.id) |
                      Doubts{1} << static_cast<unsigned>(row.due.value_or(row.id));
    return doubts;
}

bool oldestAddsValue(MainLayout layout, std::span<const MainRecords> newestFirst)
{
    return std::ranges::any_of(allQuantitiesOf(layout), [&](MainQuantity quantity) {
        const auto& its = newestFirst.back()[quantity];
        if (!its || !fitsLayout(quantity, *its, layout))
            return false;
        // The last total that was believed stays for the next to be held against, and so does a doubted one after it.
        const auto outdatesIt = [&](const MainRecords& newer) {
            return totalIn(newer, quantity) && (newestFirst.back().doubts(quantity) || !newer.doubts(quantity));
        };
        return sourceOf(quantity, newestFirst) == newestFirst.size() - 1 ||
               (rowOf(quantity).isTotal && its->value &&
                std::none_of(newestFirst.begin(), newestFirst.end() - 1, outdatesIt));
    });
}

MainLayout layoutOf(Byte trueMedium, std::span<const MainRecords> telegrams)
{
    using enum MainQuantity;
    if (const MainLayout layout = layoutOfMedium(trueMedium); layout != MainLayout::Other)
        return layout;
    const auto hasAnyOf = [&](std::initializer_list<MainQuantity> quantities) {
        return std::ranges::any_of(quantities,
                                   [&](MainQuantity quantity) { return sourceOf(quantity, telegrams).has_value(); });
    };
    // A heat meter sends a volume too, so energy is asked for first.
    const bool hasWater = hasAnyOf({Volume, Flow, FlowTemperature, ReturnTemperature, Temperature});
    if (hasAnyOf({Energy}) || (hasAnyOf({EnergyT1, EnergyT2, EnergyT3, EnergyT4}) && !hasWater))
        return hasWater ? MainLayout::Heat : MainLayout::Electricity;
    for (const MainLayout layout : {MainLayout::Water, MainLayout::Allocator, MainLayout::Room})
        if (hasAnyOf({quantitiesOf(layout)[0]}))
            return layout;
    return MainLayout::Other;
}

std::vector<PickedValue> pickMainValues(MainLayout layout, std::span<const MainRecords> newestFirst)
{
    std::vector<PickedValue> picked;
    picked.reserve(quantitiesOf(layout).size());
    bool dateGoesWithValue = false;
    std::optional<Counting> totalsCounting;
    for (const MainQuantity quantity : allQuantitiesOf(layout)) {
        const auto source = sourceOf(quantity, newestFirst);
        if (!source || (quantity == MainQuantity::DueDate && dateGoesWithValue))
            continue;
        const MainRecords::Candidate& best = *newestFirst[*source][quantity];
        dateGoesWithValue = dateGoesWithValue || isOfDueDate(quantity);
        if (quantity == quantitiesOf(layout)[0])
            totalsCounting = best.counting;
        if (isOfDueDate(quantity) && quantity != MainQuantity::DueDate && totalsCounting &&
            !areComparable(*totalsCounting, best.counting))
            continue;
        if (best.value && fitsLayout(quantity, best, layout))
            picked.push_back({*best.value, best.record, *source});
        // In every layout the due date follows the due value.
        if (const auto& date = best.date)
            picked.push_back({{MainQuantity::DueDate, date->second}, date->first, *source});
    }
    return picked;
}

} // namespace bridge::wmbus
