#include "support/receiver_fixture.h"
#include "wmbus/link/frame_format.h"
#include "wmbus/radio/text_lines.h"

namespace bridge::test {

using meterdb::Outcome;
using wmbus::Verdict;

class Keeping : public ReceiverFixture {
protected:
    static Bytes repeated(Byte accessNumber, const Bytes& records)
    {
        return from(Water).telegram(Bytes{0x7A, accessNumber, 0, 1, 0} + records);
    }
    const Bytes alarm = from(Water).telegram(hex("74 01000000 01"));
};

TEST_F(Keeping, ATelegramWithoutReadingsOnlyShowsInTheStatusForAnHour)
{
    hear(from(Water).plain(litres(1)));
    advance(59min);
    EXPECT_EQ(hear(alarm), Outcome::StatusOnly);
    EXPECT_EQ(kept(Water), litres(1));
    EXPECT_EQ(meter(Water).heard.last->verdict, Verdict::Alarm);
    advance(1min);
    EXPECT_EQ(hear(alarm), Outcome::Kept);
    EXPECT_EQ(kept(Water), Bytes());
}

TEST_F(Keeping, AClockAndAMakersBlockAreNoReadings)
{
    const Bytes nothingMeasured = hex("0DFF5F 03 010203 046D 1E0D543C");
    hear(from(Water).plain(litres(1)));
    EXPECT_EQ(hear(from(Water, 2).plain(nothingMeasured)), Outcome::StatusOnly);
    advance(1h);
    hear(from(Water, 3).plain(nothingMeasured));
    EXPECT_EQ(kept(Water), nothingMeasured);
    EXPECT_FALSE(receiver.serving(now).isReadable(meter(Water)));
}

TEST_F(Keeping, ALineWhoseCrcWasCutOffIsTakenOnlyIfSomethingVouchesForTheRest)
{
    const auto hearCutOff = [&](const Bytes& telegram, std::size_t lost = 0) -> std::optional<Outcome> {
        const Bytes frame = addCrcs(wmbus::FrameFormat::B, Bytes(telegram) + Bytes(lost, 0x2F));
        auto parsed = wmbus::TextLineParser().parse(toHex(ByteView(frame).first(frame.size() - 2 - lost)));
        auto* reception = std::get_if<wmbus::Reception>(&parsed);
        return reception != nullptr ? std::optional(receiver.hear(*reception, {now += 1s}).outcome) : std::nullopt;
    };
    EXPECT_EQ(hearCutOff(from(Water).mode7(litres(1))), Outcome::CutShort) << "no key, so no MAC holds";
    EXPECT_FALSE(isInstalled(Water));
    set(Setting::GlobalKey, RightKey);
    EXPECT_EQ(hearCutOff(from(Water).mode7(litres(1) + Bytes(120, 0x2F))), Outcome::Installed);
    EXPECT_EQ(kept(Water), litres(1));
    EXPECT_EQ(hearCutOff(from(Heat).linkEncrypted(wmbus::fullFrame(litres(2)))), Outcome::Installed);
    EXPECT_EQ(hearCutOff(from(Gas).mode5(litres(3))), std::nullopt);
    EXPECT_EQ(hearCutOff(from(Gas).plain(litres(3))), std::nullopt);
    EXPECT_EQ(hearCutOff(from(Gas).mode7(litres(3)), 1), std::nullopt);
}

TEST_F(Keeping, WhatAMeterReportsStandsUntilATelegramWithAStatusByteSaysOtherwise)
{
    hear(wmbus::Composer{.meter = Water, .status = 0x04}.plain(litres(1)));
    hear(from(Water).telegram(wmbus::fullFrame(litres(2))));
    EXPECT_EQ(meter(Water).heard.last->statusByte, 0x04);
    hear(from(Water).plain(litres(3)));
    EXPECT_EQ(meter(Water).heard.last->statusByte, 0);
}

TEST_F(Keeping, InContainerModeEveryTelegramReplaces)
{
    put(Water, {.container = true});
    hear(from(Water).plain(litres(1)));
    EXPECT_EQ(hear(alarm), Outcome::Kept);
}

TEST_F(Keeping, ARepeatersLateCopyIsDroppedWithinTheHour)
{
    hear(from(Water, 3).plain(litres(2)));
    EXPECT_EQ(hear(repeated(3, litres(2))), Outcome::LateCopy);
    EXPECT_EQ(hear(repeated(244, litres(1))), Outcome::LateCopy);
    EXPECT_EQ(hear(repeated(243, litres(3))), Outcome::Kept);
    advance(1h);
    EXPECT_EQ(hear(repeated(242, litres(4))), Outcome::Kept);
}

TEST_F(Keeping, ACounterMustRiseUntilTheKeyIsSetAgain)
{
    put(Water, {.key = RightKey});
    hear(from(Water, 50).mode7(litres(1)));
    EXPECT_EQ(hear(from(Water, 50).mode7(litres(2))), Outcome::Replay);
    EXPECT_EQ(hear(from(Water, 2).mode10(litres(2))), Outcome::Replay);
    put(Water, {.name = "another change"});
    EXPECT_EQ(hear(from(Water, 2).mode7(litres(2))), Outcome::Replay);
    put(Water, {.key = RightKey});
    EXPECT_EQ(hear(from(Water, 2).mode7(litres(2))), Outcome::Kept);
}

TEST_F(Keeping, AForgedCounterDoesNotLockTheMeterOut)
{
    put(Water, {.key = RightKey});
    hear(from(Water, 1).mode7(litres(1)));
    hear(from(Water, 0xFFFFFFFF, OtherKey).mode7(litres(9)));
    EXPECT_EQ(hear(from(Water, 2).mode7(litres(2))), Outcome::Kept);
}

TEST_F(Keeping, PlainTelegramsAreDroppedOnceAKeyHasWorked)
{
    set(Setting::GlobalKey, RightKey);
    hear(from(Water).mode5(litres(1)));
    advance(5h);
    EXPECT_EQ(hear(from(Water).plain(litres(2))), Outcome::Unencrypted);
    EXPECT_EQ(hear(from(Water).telegram(hex("7A 0100 0005") + litres(2))), Outcome::Unencrypted);
    EXPECT_EQ(hear(from(Water).telegram(hex("7A 0100 1005 2F2F") + litres(2) + Bytes(8, 0x2F))), Outcome::Unencrypted);
    EXPECT_EQ(kept(Water), litres(1));
    set(Setting::GlobalKey, RightKey);
    EXPECT_EQ(hear(from(Water).plain(litres(2))), Outcome::Kept);
}

TEST_F(Keeping, ALaterKeyOpensTheKeptTelegramAndHasThenWorked)
{
    hear(from(Water).mode5(litres(1)));
    EXPECT_EQ(meter(Water).heard.last->verdict, Verdict::NoKey);
    put(Water, {.key = RightKey});
    EXPECT_EQ(kept(Water), litres(1));
    EXPECT_EQ(meter(Water).heard.last->verdict, Verdict::Readable);
    EXPECT_EQ(hear(from(Water).plain(litres(2))), Outcome::Unencrypted);
    put(Water, {.key = std::optional<Key>()});
    EXPECT_EQ(kept(Water), Bytes());
}

TEST_F(Keeping, TheFactoryKeyIsNeverTried)
{
    hear(from(Water, 1, OtherKey).mode5(litres(1)));
    EXPECT_EQ(meter(Water).heard.last->verdict, Verdict::NoKey);
}

TEST_F(Keeping, AKeyThatHasOnlyFailedMustPassTwice)
{
    put(Water, {.key = RightKey});
    for (int round = 0; round < 10; ++round)
        hear(from(Water, 1, OtherKey).mode5(litres(1)));
    EXPECT_EQ(hear(from(Water).mode5(litres(666))), Outcome::StatusOnly);
    hear(from(Water, 1, OtherKey).mode5(litres(1)));
    EXPECT_EQ(hear(from(Water).mode5(litres(2))), Outcome::StatusOnly);
    EXPECT_EQ(hear(from(Water).mode5(litres(3))), Outcome::Kept);
}

TEST_F(Keeping, AKeptCompactFrameOpensWhenAnyMeterTeachesItsFormat)
{
    const Bytes compact = from(Water).telegram(wmbus::compactFrame(litres(7)));
    EXPECT_EQ(hear(compact), Outcome::UnknownCompact);
    EXPECT_FALSE(isInstalled(Water));
    set(Setting::CompactFrames, 1);
    hear(compact);
    set(Setting::InstallContinuous, 0);
    EXPECT_EQ(hear(from(Heat).plain(litres(1))), Outcome::NotInstalled);
    EXPECT_EQ(kept(Water), litres(7));
}

TEST_F(Keeping, ALongHeaderInsideTheLinkCipherIsFoundThroughTheAdapter)
{
    const Address adapter = meterNumber(5, 0x37);
    put(Water, {.key = RightKey, .adapter = adapter});
    hear(from(adapter).linkEncrypted(hex("72") + onWire(Water) + hex("01000000") + litres(8)));
    EXPECT_EQ(kept(Water), litres(8));
    EXPECT_FALSE(isInstalled(adapter));
}

TEST_F(Keeping, AnotherMetersValuesAreNeverServedUnderTheAdaptersAddress)
{
    hear(from(Gas).linkEncrypted(hex("72") + onWire(Water) + hex("01000000") + litres(8)));
    put(Gas, {.key = RightKey});
    EXPECT_EQ(kept(Gas), Bytes());
}

} // namespace bridge::test
