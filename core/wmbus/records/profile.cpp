#include "wmbus/records/profile.h"

#include "wmbus/records/coded_value.h"
#include "wmbus/records/dates.h"

#include <array>
#include <fmt/core.h>

namespace bridge::wmbus {
namespace {

enum class Increments { None, Up, Down, Signed };

struct Spacing {
    int count;
    std::string_view unit;
    /// Zero for months and halves of them, which differ in length.
    std::chrono::seconds length{};
};

std::optional<Spacing> spacingOf(unsigned unit, Byte spacing)
{
    constexpr std::array<Spacing, 4> Units{{{1, "s", 1s}, {1, "min", 1min}, {1, "h", 1h}, {1, "d", 24h}}};
    constexpr std::array<int, 4> Months{0, 6, 3, 1};
    if (spacing <= 250)
        return Spacing{spacing, Units.at(unit).unit, Units.at(unit).length};
    if (spacing == 254 && Months.at(unit) != 0)
        return Spacing{Months.at(unit), "months"};
    return spacing == 253 && unit == 3 ? std::optional(Spacing{1, "half months"}) : std::nullopt;
}

/// From the last day of a month, each step ends on the last day too.
Date monthsLater(Date date, int months)
{
    const auto month = date.year() / date.month() + std::chrono::months(months);
    const Date lastDay = month / std::chrono::last;
    const bool isLastDay = date == Date(date.year() / date.month() / std::chrono::last);
    return isLastDay || date.day() > lastDay.day() ? lastDay : month / date.day();
}

Series::Point pointAt(const std::optional<DayAndTime>& base, const Spacing& spacing, int steps)
{
    const int distance = steps * spacing.count;
    if (spacing.count == 0)
        return {fmt::format("#{}", std::abs(steps))};
    const bool needsTime = spacing.length > 0s && spacing.length < 24h;
    if (!base || spacing.unit == "half months" || (needsTime && !base->timeOfDay))
        return {fmt::format("{:+} {}", distance, spacing.unit)};

    const Date start = spacing.unit == "months" ? monthsLater(base->date, distance) : base->date;
    const auto moment = std::chrono::sys_days(start) + base->timeOfDay.value_or(0s) + distance * spacing.length;
    const auto day = std::chrono::floor<std::chrono::days>(moment);
    const std::chrono::hh_mm_ss time(moment - day);
    std::string text = isoText(day);
    if (base->timeOfDay)
        text += fmt::format(" {:02}:{:02}", time.hours().count(), time.minutes().count());
    return {.when = spacing.length == 1s ? fmt::format("{}:{:02}", text, time.seconds().count()) : text,
            .at = DayAndTime{day, base->timeOfDay ? std::optional(moment - day) : std::nullopt}};
}

/// The change forward in time, or the value itself. Unsigned changes spell "none" with all bits set.
std::optional<Decimal> entryOf(Byte coding, ByteView bytes, int exponent, Increments increments)
{
    const bool isSigned = increments == Increments::None || increments == Increments::Signed;
    const auto number =
        !isSigned && allAre(bytes, 0xFF) ? std::nullopt : CodedValue::of(coding, bytes).number(exponent, isSigned);
    return number && increments == Increments::Down ? number->negated() : number;
}

} // namespace

std::optional<Series> readProfile(ByteView bytes, const Quantity& quantity, const ProfileBase& base)
{
    Cursor in(bytes);
    const Byte control = in.u8();
    const auto spacing = spacingOf(control >> 4 & 3U, in.u8());
    const Byte coding = control & 0x0F;
    const auto increments = static_cast<Increments>(control >> 6);
    if (!in.ok() || !spacing || coding == 0x0D)
        return std::nullopt;

    const int direction = quantity.profile == Quantity::Profile::Backward ? -1 : 1;
    const bool hasBase = base.value && coding != 0x05;
    Series series{.areChanges = increments != Increments::None && !hasBase};
    std::optional<Decimal> total = base.value;
    for (int step = direction; !in.atEnd(); step += direction) {
        const auto entry = readRecordValue(in, coding);
        if (!entry || entry->empty())
            return std::nullopt;
        std::optional<Decimal> value = entryOf(coding, *entry, quantity.exponent, increments);
        if (increments != Increments::None && hasBase) // after a gap, no total can be told
            value = total = total && value ? total->plus(direction < 0 ? value->negated() : *value) : std::nullopt;
        // A change is dated by the end of its interval, which going backward is the point before.
        const int datedAt = series.areChanges && direction < 0 && spacing->count != 0 ? step + 1 : step;
        series.points.emplace_back(pointAt(decodeTimePoint(base.time), *spacing, datedAt)).value = value;
    }
    return series;
}

} // namespace bridge::wmbus
