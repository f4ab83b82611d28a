#include "support/line_fixture.h"
#include "support/maker_samples.h"

namespace bridge::test {

using meterdb::Outcome;

class Translation : public LineFixture {
protected:
    static Bytes contained(const Bytes& telegram)
    {
        return hex("0C78 45230100 0DFD3B") + Bytes{static_cast<Byte>(telegram.size())} + telegram;
    }

    const Address module = madeBy("QDS.19.37").meter;
    const Bytes block = wmbus::qundisWaterBlock(12345, 12000);
    const Bytes walkBy = wmbus::qundisTelegram(from(module), block, Water);
};

TEST_F(Translation, FollowsTheContainerWhichAloneIsServedInContainerMode)
{
    const MakerSample sample = makerSample("TechemWater");
    hear(sample.telegram);
    EXPECT_EQ(partsOf(1), std::vector<Bytes>{contained(sample.telegram) + hex(sample.translation) + hex("0F")});
    set(Setting::WiredMode, 1);
    EXPECT_EQ(partsOf(1), std::vector<Bytes>{contained(sample.telegram) + hex("0F")});
}

TEST_F(Translation, GoesOnInTheNextFrameBehindALongContainer)
{
    Bytes records;
    for (std::uint32_t value = 0; value < 28; ++value)
        append(records, litres(value));
    const Bytes telegram = diehlRealData(records);
    hear(telegram);
    const std::vector<Bytes> parts = partsOf(1);
    ASSERT_EQ(parts.size(), 2U);
    EXPECT_EQ(parts[0], contained(telegram) + toBytes(ByteView(records).first(42)) + hex("1F"));
    EXPECT_EQ(parts[1], hex("0C78 45230100") + toBytes(ByteView(records).subspan(42)) + hex("0F"));
}

TEST_F(Translation, StandsBetweenTheMetersOwnRecordsAndItsManufacturerData)
{
    set(Setting::GlobalKey, RightKey);
    hear(makerSample("Zenner").telegram);
    EXPECT_EQ(partsOf(1), std::vector<Bytes>{hex("0413 39300000 840413 E02E0000 0F 00 00000080 E02E0000 39300000")});
}

TEST_F(Translation, DoesNotReplaceStandardReadingsUnderAnHourOld)
{
    hear(from(module).telegram(hex("72") + onWire(Water) + hex("01000000") + litres(1)));
    EXPECT_EQ(hear(walkBy), Outcome::StatusOnly);
    advance(1h);
    EXPECT_EQ(hear(walkBy), Outcome::Kept);
    EXPECT_EQ(receiver.meters().size(), 1U);
    EXPECT_EQ(meter(Water).heard.last->adapter, module);
}

TEST_F(Translation, AMeterThatIsListedUnderItsOtherAddressIsServedThere)
{
    const MakerSample diehl = makerSample("DiehlRealData");
    const Address asBefore = wmbus::readHeaders(diehl.telegram).link;
    put(asBefore);
    hear(diehl.telegram);
    put(asBefore, {.key = ShortKey});
    EXPECT_EQ(kept(asBefore), hex(diehl.translation));
    EXPECT_EQ(receiver.meters().size(), 1U);

    put(module);
    put(Water);
    hear(walkBy);
    EXPECT_TRUE(receiver.serving(now).isReadable(meter(module)) && receiver.serving(now).isReadable(meter(Water)));
}

TEST_F(Translation, TheInstallFilterGoesByTheTrueMedium)
{
    set(Setting::InstallFilter, config::InstallFilter{.medium = 0x03}.packed());
    EXPECT_EQ(hear(makerSample("Apator08Long").telegram), Outcome::FilteredOut) << "its code says gas";
    set(Setting::InstallFilter, config::InstallFilter{.medium = 0x07}.packed());
    EXPECT_EQ(hear(makerSample("Apator08Long").telegram), Outcome::Installed);
    EXPECT_EQ(hear(makerSample("TechemWater").telegram), Outcome::Installed);
    EXPECT_EQ(hear(makerSample("TechemHeat").telegram), Outcome::FilteredOut);
    set(Setting::InstallFilter, config::InstallFilter{.medium = 0x43}.packed());
    EXPECT_EQ(hear(makerSample("TechemHeat").telegram), Outcome::Installed);
}

TEST_F(Translation, ApatorsLateCarryIsNotServed)
{
    set(Setting::GlobalKey, RightKey);
    hear(apatorNa1(1023));
    EXPECT_EQ(hear(apatorNa1(768)), Outcome::StatusOnly);
    EXPECT_EQ(hear(apatorNa1(771)), Outcome::StatusOnly);
    EXPECT_EQ(hear(apatorNa1(1024)), Outcome::Kept);
    EXPECT_EQ(hear(apatorNa1(1020)), Outcome::Kept) << "backflow";
}

TEST_F(Translation, AKeyThatHasFailedOnAWeakCheckMustPassThreeTimes)
{
    set(Setting::GlobalKey, RightKey);
    hear(apatorNa1(100, OtherKey));
    EXPECT_EQ(hear(apatorNa1(666)), Outcome::StatusOnly);
    EXPECT_EQ(hear(apatorNa1(666)), Outcome::StatusOnly);
    EXPECT_EQ(hear(apatorNa1(100)), Outcome::Kept);
}

TEST_F(Translation, OneChancePassOfAWeakCheckIsTakenBackAtTheNextFailure)
{
    const Address apator = madeBy("APA.14.07").meter;
    hear(apatorNa1(666));
    advance(1s);
    set(Setting::GlobalKey, RightKey);
    hear(apatorNa1(100, OtherKey));
    EXPECT_FALSE(receiver.serving(now).isReadable(meter(apator)));
    EXPECT_FALSE(meter(apator).heard.trust.proof);
    EXPECT_EQ(hear(apatorNa1(666)), Outcome::StatusOnly);
}

TEST_F(Translation, AProvenKeyThatBeginsToFailAWeakCheckIsDoubtedAndItsReadingStays)
{
    const Address apator = madeBy("APA.14.07").meter;
    set(Setting::GlobalKey, RightKey);
    hear(apatorNa1(100));
    advance(1min);
    hear(apatorNa1(101));
    const Bytes before = kept(apator);
    hear(apatorNa1(102, OtherKey));
    EXPECT_EQ(hear(apatorNa1(666)), Outcome::StatusOnly);
    EXPECT_EQ(kept(apator), before);
    EXPECT_EQ(hear(apatorNa1(103)), Outcome::StatusOnly);
    EXPECT_EQ(hear(apatorNa1(104)), Outcome::Kept);
    EXPECT_EQ(hear(apatorNa1(105)), Outcome::Kept);
}

TEST_F(Translation, AmongLayoutsATranslationIsRenewedLikeAnyOther)
{
    put(Water, {.keepsLayouts = true});
    hear(walkBy);
    hear(from(module).telegram(hex("72") + onWire(Water) + hex("01000000") + litres(1)));
    EXPECT_EQ(hear(wmbus::qundisTelegram(from(module), wmbus::qundisWaterBlock(12400, 12000), Water)), Outcome::Kept);
    EXPECT_EQ(meter(Water).heard.readings.size(), 2U);
}

TEST_F(Translation, RealDataWithAnotherCountIsAContainerAtTheTrueAddress)
{
    const MakerSample sample = makerSample("DiehlRealData");
    Bytes telegram = sample.telegram;
    --telegram[13];
    hear(telegram);
    EXPECT_EQ(meter(wmbus::identify(sample.telegram).headers.meter()).heard.last->verdict, wmbus::Verdict::MakerFormat);
}

TEST_F(Translation, PlainRecordsBesideALockedBlockDoNotChangeAProvenMeter)
{
    const wmbus::Composer sender = madeBy("QDS.19.07");
    put(sender.meter, {.key = RightKey});
    hear(encryptedQundis(sender, block));
    const Bytes before = kept(sender.meter);
    advance(2h);
    const Bytes locked = encryptedQundis(madeBy("QDS.19.07", OtherKey), block);
    hear(locked);
    hear(sender.telegram(toBytes(ByteView(locked).subspan(10)) + litres(7)));
    hear(wmbus::qundisTelegram(sender, wmbus::qundisWaterBlock(7, 7)));
    EXPECT_EQ(kept(sender.meter), before);
}

} // namespace bridge::test
