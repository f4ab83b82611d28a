#include "wmbus/records/dates.h"

#include <fmt/core.h>

namespace bridge::wmbus {
namespace {

constexpr auto NotSet = "not set";
constexpr unsigned EveryYear = 127;

unsigned yearOf(ByteView typeG)
{
    return typeG[0] >> 5 | (typeG[1] & 0xF0U) >> 1;
}

std::optional<std::string> describeDay(ByteView bytes)
{
    const unsigned day = bytes[0] & 0x1FU;
    const unsigned month = bytes[1] & 0x0FU;
    const unsigned year = yearOf(bytes);
    if (day == 0 || month == 0 || month > 12 || (year > 99 && year != EveryYear))
        return std::nullopt;
    if (year == EveryYear)
        return fmt::format("{:02}-{:02} every year", month, day);
    return fmt::format("{}-{:02}-{:02}", (year > 80 ? 1900 : 2000) + year, month, day);
}

std::optional<std::string> describeClock(Byte minuteByte, Byte hourByte)
{
    const unsigned minute = minuteByte & 0x3FU;
    const unsigned hour = hourByte & 0x1FU;
    if ((minuteByte & 0x80) != 0 || minute > 59 || hour > 23)
        return std::nullopt;
    return fmt::format("{:02}:{:02}", hour, minute);
}

std::string describeDayAndClock(ByteView typeF, const std::string& seconds)
{
    const auto day = describeDay(typeF.subspan(2));
    const auto clock = describeClock(typeF[0], typeF[1]);
    return day && clock ? *day + " " + *clock + seconds : NotSet;
}

/// Empty for a time point that has no day, or that the meter marks as not valid.
ByteView validDayIn(ByteView value)
{
    if (value.size() != 4 && value.size() != 6)
        return value.size() == 2 ? value : ByteView();
    const ByteView typeF = value.subspan(value.size() == 6 ? 1 : 0, 4);
    return (typeF[0] & 0x80) != 0 ? ByteView() : typeF.subspan(2);
}

} // namespace

std::uint16_t encodeDate(Date date)
{
    const auto year = static_cast<unsigned>(static_cast<int>(date.year()) % 100);
    return static_cast<std::uint16_t>(static_cast<unsigned>(date.day()) | (year & 7) << 5 |
                                      static_cast<unsigned>(date.month()) << 8 | (year >> 3) << 12);
}

std::optional<Date> decodeDate(ByteView typeG)
{
    const auto year = static_cast<int>(yearOf(typeG));
    const Date date = std::chrono::year((year > 80 ? 1900 : 2000) + year) / (typeG[1] & 0x0F) / (typeG[0] & 0x1F);
    return year <= 99 && date.ok() ? std::optional(date) : std::nullopt;
}

std::optional<Date> dayOfTimePoint(ByteView value)
{
    const ByteView typeG = validDayIn(value);
    return typeG.empty() ? std::nullopt : decodeDate(typeG);
}

std::optional<std::chrono::seconds> timeOfDayIn(ByteView value)
{
    if (value.size() != 4 && value.size() != 6)
        return std::nullopt;
    const ByteView clock = value.subspan(value.size() == 6 ? 1 : 0);
    const int minute = clock[0] & 0xBF; // with the bit that says "invalid"
    const int hour = clock[1] & 0x1F;
    const int second = value.size() == 6 ? value[0] & 0x3F : 0;
    return minute < 60 && hour < 24 ? std::optional(hour * 1h + minute * 1min + second * 1s) : std::nullopt;
}

std::optional<DayAndTime> decodeTimePoint(ByteView value)
{
    const std::optional<Date> date = dayOfTimePoint(value);
    const auto time = timeOfDayIn(value);
    return date && (time || value.size() == 2) ? std::optional(DayAndTime{*date, time}) : std::nullopt;
}

std::optional<std::chrono::month_day> yearlyDayOf(ByteView value)
{
    const ByteView typeG = validDayIn(value);
    if (typeG.empty() || yearOf(typeG) != EveryYear)
        return std::nullopt;
    const std::chrono::month_day day = std::chrono::month(typeG[1] & 0x0F) / (typeG[0] & 0x1F);
    return day.ok() ? std::optional(day) : std::nullopt;
}

std::optional<std::string> describeTimePoint(ByteView value)
{
    const auto seconds = [&] { return fmt::format(":{:02}", value[0] & 0x3F); };
    switch (value.size()) {
    case 2: return describeDay(value).value_or(NotSet);
    case 3: {
        const auto clock = describeClock(value[1], value[2]);
        return clock ? *clock + seconds() : NotSet;
    }
    case 4: return describeDayAndClock(value, "");
    case 6: return describeDayAndClock(value.subspan(1, 4), seconds());
    default: return std::nullopt;
    }
}

} // namespace bridge::wmbus
