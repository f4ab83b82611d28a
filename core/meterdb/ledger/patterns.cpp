#include "meterdb/ledger/patterns.h"

#include "wmbus/makers/maker_format.h"
#include <algorithm>
#include <set>

namespace bridge::meterdb {
namespace {

using Points = std::span<const Course::Point>;
using Detail = std::optional<std::string>;

/// Long enough to be seen at the next month's end.
constexpr Days Recent{35};

/// From one reading to the next.
struct Step {
    Entry from;
    Entry to;
    Course::Use use;

    double perDay() const
    {
        return use.amount.value_or(wmbus::Decimal()).approximate() /
               static_cast<double>(std::max(Days(1), to.day - from.day).count());
    }
    std::string text() const
    {
        return fmt::format("from {} to {} on {}", from.total.text(), to.value().textWithUnit(), isoText(to.day));
    }
};

std::vector<Step> stepsIn(Points points)
{
    std::vector<Step> steps;
    for (std::size_t index = 1; index < points.size(); ++index)
        steps.push_back({points[index - 1].reading, points[index].reading,
                         Course::between(Course::Closing{&points[index - 1]}, Course::Closing{&points[index]})});
    return steps;
}

/// What it counts in a day on which it counts at all: the median. Nothing, with less than two weeks of those.
std::optional<double> usualIn(std::span<const Step> steps)
{
    std::vector<double> rates;
    for (const Step& step : steps)
        if (step.perDay() > 0)
            rates.push_back(step.perDay());
    std::ranges::sort(rates);
    return rates.size() >= 14 ? std::optional(rates[rates.size() / 2]) : std::nullopt;
}

Detail wentBack(const std::vector<Step>& steps, Day today)
{
    for (const Step& step : steps)
        if (step.to.day + Recent >= today && step.use.note == Note::WentBack &&
            step.from.total.approximate() - step.to.total.approximate() > 0.1)
            return step.text();
    return std::nullopt;
}

Detail jumped(const std::vector<Step>& steps, Day today)
{
    for (std::size_t index = 0; index < steps.size(); ++index) {
        const auto usual =
            steps[index].to.day + Recent >= today ? usualIn(std::span(steps).first(index)) : std::nullopt;
        if (usual && steps[index].perDay() > 100 * *usual)
            return steps[index].text();
    }
    return std::nullopt;
}

Detail highUse(std::span<const Step> steps, Day today)
{
    if (!steps.empty() && steps.back().to.day == today) // it is not over
        steps = steps.first(steps.size() - 1);
    const auto usual = steps.size() > 2 && steps.back().to.day + Days(3) >= today
                           ? usualIn(steps.first(steps.size() - 2))
                           : std::nullopt;
    if (!usual || std::ranges::any_of(steps.last(2), [&](const Step& step) { return step.perDay() <= 5 * *usual; }))
        return std::nullopt;
    return fmt::format("{:.3f} {} a day, and usually {:.3f}", steps.back().perDay(), steps.back().to.value().unit(),
                       *usual);
}

Detail standingStill(Points points, Day today)
{
    const Course::Point& last = points.back();
    const auto moved = std::find_if(points.rbegin(), points.rend(),
                                    [&](const Course::Point& one) { return one.amount != last.amount; });
    const Day since = (moved - 1)->reading.day;
    if (last.reading.day + Days(3) < today || last.reading.day - since < Days(28))
        return std::nullopt;
    return fmt::format("at {} since {}{}", last.reading.value().textWithUnit(), isoText(since),
                       moved == points.rend() ? " or longer" : "");
}

Detail restsAtWeekends(Points points, Day today)
{
    constexpr Days Watched{14};
    std::set<Day> heard;
    for (const Course::Point& point : points)
        if (point.reading.source == Source::Heard && point.reading.day < today && point.reading.day + Watched >= today)
            heard.insert(point.reading.day);
    const auto countOn = [&](unsigned first, unsigned last) {
        return std::ranges::count_if(heard, [&](Day day) {
            const unsigned weekday = std::chrono::weekday(day).iso_encoding();
            return weekday >= first && weekday <= last;
        });
    };
    return countOn(1, 5) >= 8 && countOn(7, 7) == 0 ? Detail("") : std::nullopt;
}

} // namespace

std::vector<FoundPattern> patternsIn(const Course& course, const Address& meter, Day today)
{
    constexpr Byte Gas = 0x03;
    const Byte medium = wmbus::trueMedium(meter);
    const wmbus::MainLayout layout = wmbus::layoutOfMedium(medium);
    // Heating starts in autumn with many times its usual, and rests in summer; cooling rests in winter.
    const bool isSeasonal =
        medium == Gas || layout == wmbus::MainLayout::Heat || layout == wmbus::MainLayout::Allocator;
    const bool isCooling = medium == 0x0A || medium == 0x0B;
    const auto month = static_cast<unsigned>(Date(today).month());
    const bool isInSeason = !isSeasonal || (!isCooling && (month == 12 || month <= 2));

    const std::vector<Step> steps = stepsIn(course.points());
    const std::array details{
        wentBack(steps, today), jumped(steps, today), isSeasonal ? std::nullopt : highUse(steps, today),
        isInSeason ? standingStill(course.points(), today) : std::nullopt, restsAtWeekends(course.points(), today)};
    std::vector<FoundPattern> found;
    for (std::size_t index = 0; index < details.size(); ++index)
        if (details.at(index))
            found.push_back({static_cast<Pattern>(index), *details.at(index)});
    return found;
}

} // namespace bridge::meterdb
