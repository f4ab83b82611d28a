#include "support/forger.h"
#include "support/properties.h"
#include "support/receiver_fixture.h"
#include "wmbus/security/primitives.h"

namespace bridge::test {

using meterdb::KeyState;
using meterdb::Outcome;

class Trusting : public ReceiverFixture {
protected:
    static Bytes asIfDecrypted(const Bytes& records)
    {
        return from(Water).telegram(hex("7A 0100 1005 2F2F") + records + Bytes(8, 0x2F));
    }
    static Bytes through(const Address& adapter, const Key& key, const Bytes& records)
    {
        return from(adapter, 1, key).linkEncrypted(inLongHeader(Water, records));
    }

    const Address adapter = meterNumber(5, 0x37);
};

RC_GTEST_PROP(Forgery, NeverChangesWhatAnAuthenticatedMeterServes, (Byte variant))
{
    RC_ASSERT(Siege(variant).run(anyBytes(0, 400)) == "");
}

TEST_F(Trusting, OnlyAKeyOfTheMeterItselfCounts)
{
    const Key globalKey(asBytes("the global key !"));
    set(Setting::GlobalKey, globalKey);
    put(Water, {.key = RightKey});
    put(Heat, {.key = OtherKey});
    hear(from(Water).mode5(litres(1)));
    advance(2h);
    EXPECT_EQ(hear(from(Gas).telegram(claimingEncryption(inLongHeader(Water, litres(7))))), Outcome::Unencrypted);
    EXPECT_EQ(hear(through(Heat, OtherKey, litres(7))), Outcome::ForeignKey);
    EXPECT_EQ(hear(from(Water, 2, globalKey).mode5(litres(7))), Outcome::ForeignKey);
    EXPECT_EQ(kept(Water), litres(1));
}

TEST_F(Trusting, TheKeyOfANamedAdapterCountsUntilItIsSetAgain)
{
    put(adapter, {.key = OtherKey});
    put(Water, {.adapter = adapter});
    EXPECT_EQ(hear(through(adapter, OtherKey, litres(1))), Outcome::Kept);
    EXPECT_EQ(hear(from(Water).plain(litres(2))), Outcome::Unencrypted);
    put(adapter, {.key = OtherKey});
    EXPECT_EQ(hear(from(Water).plain(litres(2))), Outcome::Kept);
}

TEST_F(Trusting, AnAdapterThatIsNotNamedProvesNothing)
{
    put(adapter, {.key = OtherKey});
    hear(through(adapter, OtherKey, litres(1)));
    EXPECT_EQ(hear(through(adapter, OtherKey, litres(2))), Outcome::Kept);
    EXPECT_FALSE(meter(Water).heard.trust.proof);
}

TEST_F(Trusting, AMacMayGrowButNotShrinkUntilTheKeyIsSetAgain)
{
    put(Water, {.key = RightKey});
    EXPECT_EQ(hear(withMacOf(4, from(Water, 1), litres(1))), Outcome::Kept);
    EXPECT_EQ(hear(withMacOf(12, from(Water, 2), litres(2))), Outcome::Kept);
    EXPECT_EQ(hear(from(Water, 3).mode7(litres(3))), Outcome::WeakMac);
    EXPECT_EQ(hear(from(Water, 3).mode5(litres(3))), Outcome::WeakMac);
    put(Water, {.key = RightKey});
    EXPECT_EQ(hear(from(Water, 3).mode5(litres(3))), Outcome::Kept);
}

TEST_F(Trusting, RecordsBesideTheCiphertextOfMode10AreServedOnlyIfItsTagCoversThem)
{
    const auto partlyEncrypted = [](std::uint32_t counter, const Bytes& covered, const Bytes& sent) {
        const Bytes header = hex("7A 01 00 06 2A 10 01");
        const Bytes sealed =
            wmbus::crypto::aesCcmSeal(deriveKey(RightKey, wmbus::KeyUse::Cipher, counter, Water.id),
                                      {wmbus::mode10Nonce(Water, counter), header + covered}, litres(1));
        Bytes layers = header;
        appendLittleEndian(layers, counter, 4);
        return from(Water).telegram(layers + toBytes(ByteView(sealed).first(6)) + sent +
                                    toBytes(ByteView(sealed).last(8)));
    };
    put(Water, {.key = RightKey});
    hear(partlyEncrypted(1, litres(2), litres(2)));
    EXPECT_EQ(kept(Water), litres(1) + litres(2));
    hear(partlyEncrypted(2, {}, litres(666)));
    EXPECT_EQ(kept(Water), litres(1));
}

TEST_F(Trusting, NothingInTheClearGetsIntoTheContainerOfAMeterWhoseKeyHasWorked)
{
    put(Water, {.key = RightKey, .container = true});
    hear(from(Water).mode5(litres(1)));
    for (const Bytes& layers : {hex("A0 0102"), hex("7A 0100 0001") + litres(7)})
        EXPECT_EQ(hear(from(Water).telegram(layers)), Outcome::StatusOnly);
}

TEST_F(Trusting, AGuessedMacOfTwoBytesLocksNobodyOutEvenIfItComesFirst)
{
    put(Water, {.key = RightKey});
    hear(withMacOf(2, from(Water, 0xFFFFFFFF), litres(7)));
    EXPECT_EQ(hear(from(Water, 1).mode7(litres(1))), Outcome::Kept);
}

TEST_F(Trusting, TheMetersOwnKeyEndsWhatTheGlobalKeyHasClaimed)
{
    set(Setting::GlobalKey, OtherKey);
    put(Water, {.key = RightKey, .keepsLayouts = true});
    hear(from(Water, 0xFFFFFFFF, OtherKey).mode7(hex("0406 07000000")));
    EXPECT_EQ(hear(from(Water, 1).mode7(litres(1))), Outcome::Kept);
    EXPECT_EQ(meter(Water).heard.readings.size(), 1U);
}

TEST_F(Trusting, AWrongOwnKeyThatPassesByChanceDoesNotShutTheGlobalKeyOut)
{
    set(Setting::GlobalKey, OtherKey);
    put(Water, {.key = RightKey});
    hear(from(Water, 1, OtherKey).mode5(litres(1)));
    EXPECT_EQ(hear(from(Water, 2).mode5(litres(666))), Outcome::StatusOnly);
    EXPECT_EQ(hear(from(Water, 3, OtherKey).mode5(litres(2))), Outcome::Kept);
}

TEST_F(Trusting, BehindADecryptingRadioOneGarbledTelegramCostsOneMore)
{
    hear(asIfDecrypted(litres(1)));
    for (std::uint32_t round = 2; round < 4; ++round) {
        hear(from(Water).mode5(litres(0)));
        EXPECT_EQ(hear(asIfDecrypted(litres(666))), Outcome::StatusOnly);
    }
    EXPECT_EQ(hear(asIfDecrypted(litres(2))), Outcome::Kept);
}

TEST_F(Trusting, NorDoesAKeyThatPassesByChanceOnWhatTheRadioDecrypted)
{
    put(Water, {.key = RightKey});
    for (int round = 0; round < 8; ++round)
        hear(asIfDecrypted(litres(1)));
    EXPECT_EQ(hear(from(Water).mode5(litres(666))), Outcome::StatusOnly);
    hear(asIfDecrypted(litres(2)));
    EXPECT_EQ(hear(asIfDecrypted(litres(3))), Outcome::Kept);
}

TEST_F(Trusting, AMeterWithANewKeyShowsItAndIsReadAsSoonAsThatIsGiven)
{
    put(Water, {.key = RightKey});
    hear(from(Water, 50).mode7(litres(1)));
    advance(2h);
    EXPECT_EQ(hear(from(Water, 1, OtherKey).mode7(litres(2))), Outcome::StatusOnly);
    EXPECT_EQ(keyStateOf(meter(Water)), KeyState::Wrong);
    EXPECT_EQ(keyStateWith(meter(Water), OtherKey), KeyState::Opens);
    put(Water, {.key = OtherKey});
    EXPECT_EQ(kept(Water), litres(2));
    EXPECT_EQ(keyStateOf(meter(Water)), KeyState::Opens);
}

TEST_F(Trusting, AFormatMadeToFitBothCrcsIsNotUsedForAMetersFrames)
{
    // Adding the CRC's polynomial to three bytes in a row changes neither CRC, whatever the values are.
    const Bytes genuine = hex("84 80 00 13 01000000");
    const Bytes lookAlike = hex("84 81 3D 76 01000000");
    ASSERT_EQ(wmbus::compactFrame(genuine), wmbus::compactFrame(lookAlike));
    put(Water, {.key = RightKey});
    hear(from(Gas).telegram(wmbus::fullFrame(lookAlike)));
    hear(from(Water).linkEncrypted(wmbus::fullFrame(genuine)));
    hear(from(Water, 2).linkEncrypted(wmbus::compactFrame(genuine)));
    EXPECT_EQ(kept(Water), genuine);
    EXPECT_EQ(hear(from(Heat).telegram(wmbus::compactFrame(genuine))), Outcome::UnknownCompact) << "either could be it";
}

TEST_F(Trusting, TheGlobalKeyIsTriedOnOneCheckByteOnlyIfItIsShort)
{
    const Bytes telegram = hex("1944A511050721436587A21122331322DA4D6ED19E0999EEA8FB");
    const Address sender = Address::parse("87654321.DME.05.07").value();
    set(Setting::GlobalKey, RightKey);
    hear(telegram);
    EXPECT_EQ(keyStateOf(meter(sender)), KeyState::Missing);
    set(Setting::GlobalKey, Key(RightKey.bytes().last(8)));
    EXPECT_EQ(keyStateOf(meter(sender)), KeyState::Opens);
}

} // namespace bridge::test
