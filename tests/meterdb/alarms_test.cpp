#include "support/store_fixture.h"

namespace bridge::test {

class AlarmLog : public StoreFixture {
protected:
    void send(const std::string& flags, Byte status = 0)
    {
        wmbus::Composer sender = from(kamstrup, ++m_counter);
        sender.status = status;
        hear(sender.plain(litres(1) + hex(flags.empty() ? "" : "02FF20" + flags + "00")));
    }
    std::string present() const { return wmbus::describeAlarms(receiver.serving(now).alarmsOf(meter(kamstrup))); }
    const std::vector<meterdb::AlarmSpell>& spells() const { return meter(kamstrup).heard.alarms.spells; }

    const Address kamstrup = Address::parse("12345678.KAM.01.16").value();

private:
    std::uint32_t m_counter = 0;
};

TEST_F(AlarmLog, ALeakAtNightIsThereAfterARestartInTheMorning)
{
    send("04");
    const Instant start = now;
    advance(2h);
    send("00");
    save();
    const Reopened morning(folder.path(), now + 5h);
    const auto& stored = morning.receiver.meters().find(kamstrup)->heard.alarms.spells;
    ASSERT_EQ(stored.size(), 1U);
    EXPECT_EQ(std::tie(stored[0].start, stored[0].end), std::tuple(start, now));
}

TEST_F(AlarmLog, ADoubtOutlastsARestart)
{
    hear(from(Water, 1).plain(litres(9000)));
    hear(from(Water, 2).plain(litres(0)));
    save();
    const Reopened again(folder.path(), now);
    EXPECT_EQ(keptMainValuesOf(*again.receiver.meters().find(Water)).values.at(0).text(), "9.000");
}

TEST_F(AlarmLog, AFlappingBitIsOneSpellAndCostsNoWrite)
{
    send("01");
    save();
    for (int flap = 0; flap < 100; ++flap) {
        send("04");
        send("00");
    }
    ASSERT_EQ(spells().size(), 2U);
    EXPECT_EQ(spells()[1].times, 100U);
    EXPECT_FALSE(receiver.unsaved().hasReadings(meterdb::Unsaved::Scope::Urgent) || receiver.unsaved().hasSetup());
}

TEST_F(AlarmLog, TheOldestEndedOneMakesRoom)
{
    for (int day = 0; day < 40; ++day) {
        send("05");
        send("01");
        advance(24h);
    }
    EXPECT_EQ(spells().size(), meterdb::AlarmLog::MostSpells);
    EXPECT_EQ(spells()[0].alarm, wmbus::Alarm::Dry);
}

TEST_F(AlarmLog, AnAlarmStandsThroughTelegramsThatLackItsRecord)
{
    send("04", 0x10);
    send("", 0x10);
    EXPECT_EQ(present(), "leak");
    advance(13h);
    send("", 0x10);
    EXPECT_EQ(present(), "device");
    advance(25h);
    EXPECT_EQ(present(), "");
}

class Totals : public ReceiverFixture {
protected:
    std::string after(const Address& sender, const Bytes& records)
    {
        advance(1min);
        hear(from(sender, ++m_counter).plain(records));
        return total(sender);
    }
    std::string total(const Address& address) const
    {
        const meterdb::MainValues main = receiver.serving(now).mainValuesOf(meter(address));
        return main.values.empty() ? ""
                                   : fmt::format("{} {}", main.values[0].text(),
                                                 describeAge(*receiver.serving(now).ageOfValues(*main.dating)));
    }

private:
    std::uint32_t m_counter = 0;
};

TEST_F(Totals, AFallBelowHalfNeedsASecondTelegram)
{
    after(Water, litres(9000));
    EXPECT_EQ(after(Water, litres(0)), "9.000 1 min");
    EXPECT_EQ(kept(Water), litres(0));
    hear(Bytes(meter(Water).heard.newest()->reception.telegram));
    EXPECT_EQ(total(Water), "9.000 1 min");
    EXPECT_EQ(after(Water, litres(9001)), "9.001 0 s");
    EXPECT_EQ(after(Water, litres(8000)), "8.000 0 s");
    after(Water, litres(5));
    EXPECT_EQ(after(Water, litres(6)), "0.006 0 s");
    EXPECT_EQ(meter(Water).heard.readings.size(), 1U);
}

TEST_F(Totals, AFallIsBelievedThoughAnOlderTelegramStaysForItsDueValue)
{
    after(Water, litres(9000) + hex("4113 01"));
    EXPECT_EQ(after(Water, litres(5)), "9.000 1 min");
    after(Water, hex("013B 01"));
    for (std::uint32_t value = 6; value <= 8; ++value)
        EXPECT_THAT(after(Water, litres(value)), HasSubstr(fmt::format("0.00{} ", value)));
}

TEST_F(Totals, NoDetourGetsASingleZeroBelieved)
{
    after(Water, litres(9000));
    after(Water, litres(0xFFFFFFFF));
    EXPECT_EQ(after(Water, litres(0)), "");
    EXPECT_EQ(after(Water, litres(4000)), ""); // it agrees with neither

    after(Gas, hex("02933B 2823"));
    EXPECT_EQ(after(Gas, litres(0)), "9.000 1 min");

    const Address allocator = meterNumber(1, 0x08);
    after(allocator, hex("016E 64 416E 50 426C 3F3C"));
    EXPECT_EQ(after(allocator, hex("016E 00 416E 00 426C 0000")), "100 1 min");

    const Address hydrodigit = Address::parse("12345678.BMT.13.07").value();
    after(hydrodigit, litres(1) + hex("0F 04 10270000"));
    after(hydrodigit, litres(1) + hex("0F 04 00000000"));
    EXPECT_EQ(keptMainValuesOf(meter(hydrodigit)).find(wmbus::MainQuantity::BackwardVolume)->text(), "10.000");
}

TEST_F(Totals, ADueValueFallsUnderTheDoubtOfItsTotalAndSoDoesOneThatAKeyOpensLate)
{
    after(Water, litres(9000) + hex("4113 50"));
    after(Water, litres(0) + hex("4113 00"));
    EXPECT_EQ(keptMainValuesOf(meter(Water)).find(wmbus::MainQuantity::DueVolume)->text(), "0.080");

    put(Gas, {.key = RightKey});
    hear(from(Gas, 1).mode5(litres(9000)));
    put(Gas, {.key = OtherKey});
    hear(from(Gas, 2).mode5(litres(0)));
    put(Gas, {.key = RightKey});
    EXPECT_THAT(total(Gas), testing::StartsWith("9.000"));
}

TEST_F(Totals, AnAllocatorRestartsAtOnceOnlyAtItsDueDate)
{
    const Address allocator = meterNumber(1, 0x08);
    after(allocator, hex("016E 64 416E 50"));
    after(allocator, hex("016E 64"));
    EXPECT_THAT(after(allocator, hex("016E 00 416E 50")), testing::StartsWith("100 "));
    after(allocator, hex("016E 64 416E 50"));
    EXPECT_EQ(after(allocator, hex("016E 00 416E 64")), "0 0 s");
}

TEST_F(Totals, AMetersOwnAgeAddsToOurs)
{
    EXPECT_EQ(after(Water, litres(1) + hex("0175 1E")), "0.001 30 min");
    advance(1420min);
    EXPECT_EQ(receiver.serving(now).mainValuesOf(meter(Water)).state, meterdb::ValueState::TooOld);
    EXPECT_EQ(after(Address::parse("12345678.VIP.1E.08").value(), hex("016E 01 0177 27")), "1 0 s");
}

} // namespace bridge::test
