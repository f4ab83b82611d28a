#include "wmbus/records/measured.h"

#include <algorithm>

namespace bridge::wmbus {
namespace {

enum class Topic { Housekeeping, Condition, Measurement };

bool isBetween(Byte code, Byte first, Byte last)
{
    return code >= first && code <= last;
}

Topic topicAfterFd(Byte code)
{
    const bool isMoney = code <= 0x07;
    const bool isContact = code == 0x1A || code == 0x1B;
    const bool isCount = code == 0x3A || code == 0x61;
    const bool isElectric = isBetween(code, 0x40, 0x5F);
    if (isMoney || isContact || isCount || isElectric)
        return Topic::Measurement;
    const bool isErrorFlags = code == 0x17;
    const bool isBatteryLeft = code == 0x74;
    return isErrorFlags || isBatteryLeft ? Topic::Condition : Topic::Housekeeping;
}

Topic topicOf(const Record& record)
{
    const bool isEmpty = record.value.empty();
    const ByteView vifs = record.vifs();
    const Byte code = vifs[0] & 0x7F;
    if (isEmpty)
        return Topic::Housekeeping;
    if (vifs[0] == 0xFD)
        return topicAfterFd(vifs[1] & 0x7F);
    const bool isRunningTime = isBetween(code, 0x20, 0x27);
    const bool isMakersOwn = code == 0x7F;
    const bool isBlock = (record.header[0] & 0x0F) == 0x0D;
    if (isRunningTime || (isMakersOwn && !isBlock))
        return Topic::Condition;
    const bool isDate = code == 0x6C || code == 0x6D;
    const bool isDurationOrIdentity = isBetween(code, 0x70, 0x7A);
    const bool isNote = isPlainTextVif(code) && isBlock;
    return isDate || isDurationOrIdentity || isMakersOwn || isNote ? Topic::Housekeeping : Topic::Measurement;
}

/// Smoke and gas alarms, breakers, valves, repeaters, and what the standard has no name for.
bool onlyReportsItsCondition(Byte medium)
{
    return medium == 0x00 || medium == 0x0E || medium == 0x0F || medium == 0x1A || isBetween(medium, 0x1C, 0x27) ||
           isBetween(medium, 0x30, 0x33);
}

} // namespace

bool holdsMeasurement(const RecordList& list, Byte medium)
{
    const Topic least = onlyReportsItsCondition(medium) ? Topic::Condition : Topic::Measurement;
    return std::ranges::any_of(list.records, [&](const Record& record) { return topicOf(record) >= least; });
}

} // namespace bridge::wmbus
