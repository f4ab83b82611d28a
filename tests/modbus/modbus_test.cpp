#include "modbus/conversation.h"
#include "support/receiver_fixture.h"

namespace bridge::test {

class Modbus : public ReceiverFixture {
protected:
    std::string ask(const std::string& request) { return toHex(link.receive(hex(request), now)); }
    std::string read(unsigned first, unsigned count, unsigned unit = 1)
    {
        return ask(fmt::format("0001 0000 0006 {:02X} 04 {:04X} {:04X}", unit, first, count)).substr(18);
    }
    static std::string words(const std::string& text) { return toHex(hex(text)); }

    const std::string absent = "80000000000000007FC00000";
    modbus::Counters counters;
    modbus::Conversation link{receiver, {modbus::WordOrder::HighFirst}, counters};
};

TEST_F(Modbus, ASlotHoldsTheMeterItsStateAndItsValues)
{
    hear(from(Water).plain(hex("0413 DC050000 426C 3F3C 025A F6FF 04FD17 01000080")), wmbus::Rssi{-71});
    advance(70'000s);
    EXPECT_EQ(read(0, 10), words("8765 4321 5274 0507 0001 0000 FFB9 4000 0001 1170"));
    EXPECT_EQ(read(10, 6), words("0000 0000 0000 05DC 3FC0 0000"));
    EXPECT_EQ(read(16, 6), absent);
    EXPECT_EQ(read(22, 6), words("0000 0000 0135 025F 7FC0 0000"));
    EXPECT_EQ(read(34, 6), words("FFFF FFFF FFFF FC18 BF80 0000"));
    EXPECT_EQ(read(40, 6), words("0000 0000 8000 0001 7FC0 0000"));
    EXPECT_EQ(read(58, 6), absent);
}

TEST_F(Modbus, SwapPutsTheLowWordFirst)
{
    hear(from(Water).plain(litres(1500)));
    const auto registers = modbus::registersOf({1}, receiver, now, {modbus::WordOrder::LowFirst});
    EXPECT_THAT(std::vector(registers.begin(), registers.begin() + 3),
                testing::ElementsAreArray({0x4321, 0x8765, 0x5274}));
    EXPECT_THAT(std::vector(registers.begin() + 10, registers.begin() + 16),
                testing::ElementsAre(1500, 0, 0, 0, 0, 0x3FC0));
}

TEST_F(Modbus, NoStateButGoodHasAValue)
{
    hear(from(Water).plain(litres(1)));
    advance(1441min);
    hear(from(Heat).mode5(litres(1)));
    put(meterdb::ExpectedId{Gas.id});
    for (unsigned slot = 0; const char* state : {"0002", "0003", "0004", "0000"}) {
        EXPECT_EQ(read(64 * slot + 4, 1), state);
        EXPECT_EQ(read(64 * slot++ + 10, 6), absent);
    }
    EXPECT_EQ(read(128, 10), words("1100 0003 FFFF FFFF 0004 FFFF 8000 0000 FFFF FFFF"));
}

TEST_F(Modbus, UnitsFollowEachOtherAndAReadMayCrossSlots)
{
    put(Water, {.slot = meterdb::Slot{2}});
    put(Heat, {.slot = meterdb::Slot{1025}});
    for (const unsigned unit : {0, 1, 255})
        EXPECT_EQ(read(63, 3, unit), words("0000 8765 4321"));
    EXPECT_EQ(read(0, 2, 2), words("8765 4322"));
    EXPECT_EQ(modbus::placeOf({254 * 1024}).value().firstRegister, 65472);
    EXPECT_FALSE(modbus::placeOf({254 * 1024 + 1}));
}

TEST_F(Modbus, ASlotThatTheStoreCannotTakeIsEmptyUntilItCan)
{
    const auto working = store;
    breakStore("disk full");
    hear(from(Water).plain(litres(1)));
    runFor(1s);
    EXPECT_EQ(read(4, 1), "0000");
    store = working;
    runFor(10s);
    EXPECT_EQ(read(4, 1), "0001");
}

TEST_F(Modbus, AllButReadingIsRefused)
{
    EXPECT_EQ(ask("ABCD 0000 0006 07 06 0000 0001"), words("ABCD 0000 0003 07 86 01"));
    EXPECT_EQ(ask("0001 0000 0006 01 03 0000 0000"), words("0001 0000 0003 01 83 03"));
    EXPECT_EQ(ask("0001 0000 0004 01 03 0000"), words("0001 0000 0003 01 83 03"));
    EXPECT_EQ(ask("0001 0000 0006 01 03 FFFF 0002"), words("0001 0000 0003 01 83 02"));
    EXPECT_EQ(counters.refused, 4U);
}

TEST_F(Modbus, AFurtherPortHasTheFurtherValuesInTheSamePlaces)
{
    hear(from(Water).plain(litres(5) + hex("01933C 07")));
    const auto registers = modbus::registersOf({1}, receiver, now, {.hasFurtherValues = true});
    EXPECT_EQ((std::array{registers[modbus::StateAt], registers[13], registers[16]}),
              (std::array<std::uint16_t, 3>{1, 7, 0x8000}));
}

TEST_F(Modbus, FramesMayComeInPiecesOrTogetherAndHalfOfOneIsForgotten)
{
    const std::string reply = words("0001 0000 0005 01 03 02 0000");
    EXPECT_EQ(ask("0001 0000 00"), "");
    EXPECT_EQ(ask("06 01 03 0004 0001 0001 0000 0006 01 03 0004 0001 0002 0000"), reply + reply);
    advance(3s);
    EXPECT_EQ(ask("0001 0000 0006 01 03 0004 0001"), reply);
    EXPECT_EQ(ask("0001 0000 0006 01"), "");
    advance(3s);
    EXPECT_EQ(ask("03 0004 0001"), reply);
    EXPECT_EQ(ask("01 03 0004 0001 C5CB"), "");
    EXPECT_TRUE(link.isOutOfStep());
}

} // namespace bridge::test
