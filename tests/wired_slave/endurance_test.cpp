#include "meterdb/store/store.h"
#include "support/heap.h"
#include "support/line_fixture.h"
#include "support/scratch.h"

namespace bridge::test {

class Endurance : public LineFixture {
protected:
    static constexpr std::uint32_t Meters = 800;
    static constexpr std::size_t Flat = 64U << 10;

    Endurance() : LineFixture(Meters) {}

    static Key keyOf(std::uint32_t number) { return Key(litres(number) + litres(~number) + hex("01020304")); }
    /// Each meter is away for two days of the month.
    static bool isAway(std::uint32_t number, std::uint32_t hour) { return hour > 0 && hour / 48 == number % 15; }

    Bytes readBySecondary(std::uint32_t number)
    {
        return ask(selecting(meterNumber(number))) == Acknowledged ? recordsIn(ask(reqUd2(253))) : Silence;
    }

    void sendFrom(std::uint32_t number, std::uint32_t hour)
    {
        const wmbus::Composer sender = from(meterNumber(number), hour + 1, keyOf(number));
        const Bytes records = litres(number * 1000 + hour);
        switch (number % 3) {
        case 0: hear(sender.mode5(records)); break;
        case 1: hear(sender.mode7(records)); break;
        default: hear(sender.linkEncrypted(hour % 8 == 0 ? wmbus::fullFrame(records) : wmbus::compactFrame(records)));
        }
    }
};

TEST_F(Endurance, AMonthOfEightHundredMetersGivesOnlyRightAnswersInFlatMemory)
{
    for (std::uint32_t number = 1; number <= Meters; ++number)
        put(meterNumber(number), {.key = keyOf(number)});
    set(Setting::SaveInterval, 360);
    const Scratch folder;
    meterdb::Store disk(folder.path());
    store = [&](const meterdb::StoreJob& job) { return disk.write(job); };

    std::vector<std::uint32_t> lastHeard(Meters + 1);
    std::size_t heapAfterAWeek = 0;
    for (std::uint32_t hour = 0; hour < 30 * 24; ++hour) {
        for (std::uint32_t number = 1; number <= Meters; ++number)
            if (!isAway(number, hour))
                sendFrom(number, lastHeard[number] = hour);
        hear(from(meterNumber(100'000 + hour)).plain(litres(0)));
        committer.poll();
        advance(30min);
        for (std::uint32_t number = 1 + hour % 5; number <= Meters; number += 5)
            ASSERT_EQ(readBySecondary(number),
                      hour - lastHeard[number] < 24 ? litres(number * 1000 + lastHeard[number]) + hex("0F") : Silence)
                << "meter " << number << " in hour " << hour;
        advance(30min);
        heapAfterAWeek = hour == 7 * 24 - 1 ? heapInUse() : heapAfterAWeek;
    }
    EXPECT_LT(heapInUse(), heapAfterAWeek + Flat);
    EXPECT_EQ(committer.trouble(), std::nullopt);
    EXPECT_EQ(meterdb::Store(folder.path()).load().value().snapshot.readings.heard.size(), Meters);
}

TEST_F(Endurance, AMillionAddressesWithFormatsOfTheirOwnLeaveMemoryFlat)
{
    set(Setting::Fifo, 1);
    std::size_t heapEarly = 0;
    for (std::uint32_t number = 1; number <= 1'000'000; ++number) {
        const Bytes format{0x84, static_cast<Byte>(number | 0x80), static_cast<Byte>(number >> 7 & 0x7F), 0x13};
        const Bytes records = format + hex("01000000");
        hear(from(meterNumber(number))
                 .telegram(number % 2 == 0 ? wmbus::fullFrame(records) : wmbus::compactFrame(records)));
        advance(1ms);
        committer.poll();
        heapEarly = number == 100'000 ? heapInUse() : heapEarly;
    }
    EXPECT_LT(heapInUse(), heapEarly + Flat);
    EXPECT_EQ(receiver.meters().size(), Meters);
    EXPECT_TRUE(isInstalled(meterNumber(1'000'000)));
}

} // namespace bridge::test
