#include "base/text.h"
#include "support/line_fixture.h"
#include "support/scratch.h"
#include "wired_slave/hexdump.h"

namespace bridge::test {

class Commands : public LineFixture {
protected:
    std::int64_t number(Setting setting) const { return std::get<std::int64_t>(receiver.valueOf(setting, now)); }
    static Bytes action(const Bytes& address, Byte code) { return hex("0DFC08") + address + Bytes{code}; }
    const Bytes everyMeter = Bytes(8, 0xFF);
};

TEST_F(Commands, EverySettingTakesItsLimitsInBothSpellingsAndNothingBeyond)
{
    for (const config::SettingRow& row : config::settingTable()) {
        if (row.record.empty() || row.access != config::SettingRow::Access::ReadWrite ||
            row.type == config::SettingRow::Type::Filter)
            continue;
        const auto values = row.choices.empty()
                                ? row.range
                                : config::Range{0, std::ranges::max(row.choices, {}, &config::Choice::value).value};
        const auto record = [&](std::int64_t value, bool withAction) {
            Bytes bytes = wired::recordHeader(row) + Bytes(withAction ? 1 : 0, 0x00);
            bytes[1] |= withAction ? 0x80 : 0;
            appendLittleEndian(bytes, static_cast<std::uint64_t>(value), row.bytes);
            return bytes;
        };
        EXPECT_EQ(write(record(values.highest, false)), Acknowledged);
        EXPECT_EQ(number(row.id), values.highest) << row.name;
        write(record(values.lowest, true));
        EXPECT_EQ(write(record(values.highest + 1, false)), Acknowledged);
        EXPECT_EQ(number(row.id), values.lowest) << row.name;
    }
}

TEST_F(Commands, IrregularSpellingsCountOnlyWhenTheyStandAlone)
{
    write(hex("04 7C 03 666977 00 9615 0400"));
    write(hex("01 FC 03 6E616C 02"));
    write(hex("01 FC 03 656C73 07"));
    EXPECT_EQ(number(Setting::SleepTime), 7);
    write(hex("0A FD 16 00 2143"));
    write(hex("04 FD 0B 00 78563412"));
    write(hex("0D FC 03 79656B 10 00") + toBytes(RightKey.bytes()));
    EXPECT_EQ(number(Setting::InstallFilter), 0x00041596);
    EXPECT_EQ(number(Setting::Language), 2);
    EXPECT_EQ(number(Setting::Password), 0x4321);
    EXPECT_EQ(number(Setting::ConfigurationTag), 0x12345678);
    EXPECT_EQ(receiver.settings().globalKey(), RightKey);
    write(hex("01 FC 03 6E616C 01") + named("sle", "09"));
    EXPECT_EQ(number(Setting::Language), 2);
}

TEST_F(Commands, ARefusedFrameIsAcknowledgedAndLoggedAndChangesNothing)
{
    for (const Bytes& bad : {named("xyz", "01"), named("age", "01"), named("rrc", "00000000"), hex("0AFD16 3A12"),
                             hex("017A FB"), hex("02 7C 03"), action(onWire(Heat), 0x09),
                             meterRecord(Heat, RightKey, 251), meterRecord(Heat, RightKey, 1, 2)}) {
        logged.clear();
        EXPECT_EQ(write(meterRecord(Water, RightKey) + bad), Acknowledged);
        EXPECT_THAT(logged, testing::AllOf(HasSubstr("refused"), testing::Not(HasSubstr(RightKey.reveal()))))
            << toHex(bad);
        EXPECT_FALSE(isInstalled(Water));
    }
}

TEST_F(Commands, TheAckWaitsForTheStoreAndOthersDoNot)
{
    hear(from(Water).plain(litres(1)));
    storeIsSlow = true;
    EXPECT_EQ(write(named("age", "0500")), Silence);
    Master other(port);
    EXPECT_EQ(ask(other, sndNke(1)), Acknowledged);
    finishWrite();
    EXPECT_EQ(master.take(), Acknowledged);
}

TEST_F(Commands, WhatCannotBeStoredGetsNoAck)
{
    breakStore("read-only");
    EXPECT_EQ(write(named("age", "0500")), Silence);
    EXPECT_EQ(number(Setting::AgeLimit), 1440);
}

TEST_F(Commands, AddLockAndDeleteMeters)
{
    write(meterRecord(Water, RightKey, 40) + meterRecord(Heat) + action(everyMeter, 0x03) + action(onWire(Heat), 0x06));
    write(meterRecord(Water));
    EXPECT_EQ(meter(Water).setup, (meterdb::MeterSetup{.key = RightKey,
                                                       .primary = PrimaryAddress{40},
                                                       .locked = true,
                                                       .standsInFor = meterdb::ExpectedId{Water.id, Water.manufacturer},
                                                       .isConfirmed = true,
                                                       .slot = {1},
                                                       .hasGivenPrimary = true}));
    EXPECT_EQ(meter(Heat).setup, (meterdb::MeterSetup{.primary = PrimaryAddress{1}, .isConfirmed = true, .slot = {2}}));
    write(action(everyMeter, 0x09) + meterRecord(Gas));
    EXPECT_EQ(receiver.meters().size(), 1U);
    EXPECT_EQ(meter(Gas).setup.primary->value, 1);
}

TEST_F(Commands, TheMeterListHasFiveToATelegram)
{
    for (std::uint32_t id = 1; id <= 6; ++id)
        hear(from(meterNumber(id)).mode5(litres(1)), wmbus::Rssi{-90}, wmbus::RadioMode::Cb);
    advance(300min);
    const std::vector<Bytes> parts = partsOf(251);
    ASSERT_EQ(parts.size(), 3U);
    EXPECT_EQ(parts[1].size(), 5 * 46 + 1U);
    EXPECT_EQ(parts[2], hex("0D7C08 06000000 7452 05 07 22") + Bytes(16, 0xFF) + hex("07 06 00 03 2C01 14 00 05 FF") +
                            Bytes(8, 0xFF) + hex("0F"));
}

TEST_F(Commands, OnlyTheReceiverOrABroadcastChangesTheBaudRate)
{
    hear(from(Water).plain(litres(1)));
    EXPECT_EQ(ask(sndUd(1, 0xB8)), Acknowledged);
    EXPECT_EQ(ask(sndUd(251, 0xBE)), Acknowledged);
    EXPECT_EQ(number(Setting::Baud), 2400);
    EXPECT_EQ(ask(sndUd(251, 0xBD)), Acknowledged);
    EXPECT_EQ(number(Setting::Baud), 9600);
    EXPECT_EQ(ask(sndUd(255, 0xB8)), Silence);
    EXPECT_EQ(number(Setting::Baud), 300);
}

TEST_F(Commands, AFactoryResetKeepsOnlyTheSerialNumber)
{
    write(meterRecord(Water) + hex("0C79 11111111") + named("lan", "01"));
    ask(sndUd(254, 0x50, hex("B0")));
    ask(sndUd(251, 0x50, hex("B000")));
    EXPECT_TRUE(isInstalled(Water));
    EXPECT_EQ(ask(sndUd(251, 0x50, hex("B0"))), Acknowledged);
    const Key drawn = std::get<Key>(receiver.valueOf(Setting::GlobalKey, now));
    EXPECT_NE(drawn, OtherKey);
    EXPECT_EQ(receiver.settings(), config::Settings({0x00012345}, drawn));
    EXPECT_FALSE(isInstalled(Water));
}

TEST_F(Commands, AReadOnlyPortChangesNothingAndShowsNoKey)
{
    put(Water, {.key = RightKey});
    set(Setting::GlobalKey, RightKey);
    hear(from(Water).mode5(litres(1)));
    Master visitor(readOnlyPort);
    for (const Bytes& command : {sndUd(251, 0x51, named("lan", "01")), sndUd(251, 0xBD), sndUd(255, 0xBD),
                                 sndUd(1, 0x51, hex("017A09")), sndUd(251, 0x50, hex("B0"))})
        EXPECT_EQ(ask(visitor, command), Silence);
    EXPECT_EQ(readOnlyPort.counters.refused, 5U);
    EXPECT_EQ(ask(visitor, sndUd(1, 0x50)), Acknowledged);
    const Bytes first = ask(visitor, reqUd2(251));
    EXPECT_THAT(toHex(first + ask(visitor, reqUd2(251, false))),
                testing::AllOf(HasSubstr("0AFD16FFFF"), HasSubstr(toHex(onWire(Water))),
                               testing::Not(HasSubstr(RightKey.reveal()))));
}

TEST_F(Commands, TheManualsExamplesAreTrue)
{
    set(Setting::InstallContinuous, 0);
    const std::string manual = contentOf(SOURCE_DIR "/docs/wired-protocol.md");
    int exchanges = 0;
    Bytes* continued = nullptr;
    Bytes request;
    Bytes expected;
    for (const std::string_view line : split(manual, '\n')) {
        if (continued != nullptr && line.starts_with("        ")) {
            append(*continued, hex(line));
            continue;
        }
        if (std::exchange(continued, nullptr) == &expected) {
            EXPECT_EQ(toHex(ask(request), " "), toHex(expected, " ")) << "to " << toHex(request, " ");
            ++exchanges;
        }
        if (line.starts_with("radio   "))
            hear(hex(line.substr(8)), wmbus::Rssi{-80}, wmbus::RadioMode::T);
        else if (line.starts_with("master  "))
            continued = &(request = hex(line.substr(8)));
        else if (line.starts_with("slave   "))
            continued = &(expected = line.ends_with("(silence)") ? Silence : hex(line.substr(8)));
    }
    EXPECT_GT(exchanges, 10);
}

TEST(Hexdump, HasTheExactColumns)
{
    const Bytes telegram = wmbus::Composer{.meter = Water, .status = 0x10}.plain({});
    EXPECT_EQ(wired::hexdumpLine({telegram, wmbus::RadioMode::S, wmbus::Rssi{-9}}, false),
              "87654321; TST;05;07;10;  -9; S;");
    const Address local{{0x1A}, {0x9596}, 0xFE, 0x1B};
    EXPECT_EQ(wired::hexdumpLine({from(local).telegram({}), wmbus::RadioMode::Ca, wmbus::Rssi{-104}}, true),
              "0000001A;*ELV;FE;1B;00;-104;Ca;094496951A000000FE1B;");
}

} // namespace bridge::test
