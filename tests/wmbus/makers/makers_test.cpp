#include "support/maker_samples.h"
#include "support/properties.h"
#include "wmbus/medium.h"

#include <random>
#include <set>

namespace bridge::test {

using wmbus::Verdict;

class MakersFormat : public testing::TestWithParam<MakerSample> {
protected:
    static wmbus::Decoded open(const Bytes& telegram) { return wmbus::decode(telegram, with(GetParam().key), {}); }
};
INSTANTIATE_TEST_SUITE_P(Every, MakersFormat, testing::ValuesIn(makerSamples()),
                         [](const auto& sample) { return sample.param.name; });

TEST_P(MakersFormat, BecomesStandardRecordsUnderTheTrueAddress)
{
    const MakerSample& sample = GetParam();
    const wmbus::Decoded decoded = open(sample.telegram);
    ASSERT_TRUE(decoded.isTranslated && decoded.givesReadings()) << nameOf(decoded.verdict);
    EXPECT_EQ(decoded.maker->name, sample.format);
    EXPECT_EQ(decoded.headers.meter().text(), sample.meter.empty() ? decoded.headers.link.text() : sample.meter);

    wmbus::RecordList list = wmbus::splitRecords(decoded.records).value();
    std::erase_if(list.records,
                  [](const wmbus::Record& own) { return own.header[0] == 0x0D || own.header[0] == 0x07; });
    list.manufacturerData.reset();
    EXPECT_EQ(toHex(joinRecords(list)), toHex(hex(sample.translation)));
}

TEST_P(MakersFormat, IsNotTranslatedForAnotherMakerOrWhenCutAnywhere)
{
    const Bytes& whole = GetParam().telegram;
    EXPECT_FALSE(open(patched(whole, 2, "7452")).isTranslated);
    for (std::size_t size = 10; size < whole.size(); ++size) {
        Bytes cut = toBytes(ByteView(whole).first(size));
        cut[0] = static_cast<Byte>(size - 1);
        const wmbus::Decoded decoded = open(cut);
        EXPECT_TRUE(!decoded.givesReadings() || decoded.records == open(whole).records) << size;
    }
}

TEST_P(MakersFormat, GivesNoReadingsForARandomBodyUnlessItHasOnlyDatesToCheck)
{
    constexpr int Tries = 4000;
    const std::string& name = GetParam().name;
    std::mt19937 random(1);
    int passed = 0;
    for (int round = 0; round < Tries; ++round) {
        Bytes telegram = GetParam().telegram;
        std::generate(telegram.begin() + (name.starts_with("Qundis") ? 32 : 15), telegram.end(),
                      [&] { return static_cast<Byte>(random()); });
        if (name.starts_with("Techem") || name.starts_with("ApatorItn"))
            std::generate(telegram.begin() + 11, telegram.begin() + 15, [&] { return static_cast<Byte>(random()); });
        passed += open(telegram).givesReadings() ? 1 : 0;
    }
    const int most = name.starts_with("Techem")      ? Tries * 3 / 4
                     : name.starts_with("DiehlIzar") ? Tries / 100
                                                     : Tries / 200;
    EXPECT_LE(passed, most);
}

TEST(MakersFormats, EachHasASample)
{
    std::set<std::string> sampled{"Apator relay"};
    for (const MakerSample& sample : makerSamples())
        sampled.insert(sample.format);
    for (const wmbus::MakerFormat* format : wmbus::makerFormats())
        EXPECT_TRUE(sampled.contains(std::string(format->name))) << format->name;
}

TEST(MakersFormats, LeaveLookAlikesAndFailedChecksUntranslated)
{
    struct Change {
        const char* sample;
        std::size_t at;
        const char* bytes;
    };
    const Change changes[] = {
        {"TechemAllocator", 8, "61"},
        {"TechemAllocator", 12, "5E32"},
        {"TechemAllocator", 16, "F005"},
        {"TechemWater", 8, "52"},
        {"TechemWater", 10, "A3"},
        {"TechemWater", 16, "001A"},
        {"TechemWater50", 11, "09"},
        {"TechemWater50", 9, "62"},
        {"TechemWater50", 13, "0000"},
        {"TechemHeat", 8, "17"},
        {"TechemHeat", 8, "39C3"},
        {"TechemHeat", 9, "C3"},
        {"TechemHeat", 9, "04"},
        {"TechemHeat", 8, "7161"},
        {"TechemHeat", 21, "0000"},
        {"TechemHeatInMegajoules", 17, "68"},
        {"TechemSmoke", 12, "0000"},
        {"TechemSmoke", 10, "A2"},
        {"Qundis", 16, "83"},
        {"Qundis", 19, "01"},
        {"Qundis", 22, "06"},
        {"Qundis", 23, "C0"},
        {"Qundis", 24, "6E"},
        {"Qundis", 25, "3E32"},
        {"Qundis", 27, "4A"},
        {"Qundis", 31, "0000"},
        {"Qundis", 36, "F0"},
        {"Qundis", 37, "3F3D"},
        {"Qundis", 39, "0B"},
        {"Qundis", 67, "00"},
        {"Apator162", 8, "06"},
        {"Apator162", 46, "00"},
        {"Apator162Relayed", 16, "7452"},
        {"Apator162Relayed", 11, "04"},
        {"ApatorNa1", 8, "15"},
        {"Apator08", 8, "0411"},
        {"Apator08", 17, "01"},
        {"Apator08", 23, "00"},
        {"Apator08", 24, "0D"},
        {"Apator08Long", 73, "00"},
        {"ApatorItn30", 8, "07"},
        {"ApatorItn30", 11, "A102"},
        {"ApatorItn30", 20, "0000"},
        {"ApatorItn40", 2, "1406"},
        {"ApatorItn40", 13, "0000"},
        {"DiehlRealDataUnscrambled", 17, "46"},
        {"DiehlIzarShort", 2, "A511"},
        {"Bfw", 9, "07"},
        {"Bfw", 13, "0100"},
        {"Bfw", 15, "0413"},
        {"Bfw", 52, "3002"},
        {"Bfw", 52, "1A"},
        {"Zenner", 8, "0C"},
    };
    for (const auto& [name, at, bytes] : changes) {
        const MakerSample sample = makerSample(name);
        EXPECT_FALSE(wmbus::decode(patched(sample.telegram, at, bytes), with(sample.key), {}).givesReadings())
            << name << " with " << bytes << " at " << at;
    }
    const auto zenner = madeBy("ZRI.0B.16").mode5(hex("0F 00 00000080 E02E0000 00000080"));
    EXPECT_EQ(wmbus::decode(zenner, with(RightKey), {}).verdict, Verdict::NothingMeasured);
}

TEST(MakersFormats, ApatorsReadingIsReachedOnlyThroughKnownTags)
{
    for (const char* items : {"45 00 10 39300000", "43 10 39 FF 10 39300000", "43 0000"}) {
        Bytes body = hex("0F 5E4F031A 000000") + hex(items);
        body.resize(28, 0xFF);
        Bytes checked;
        wmbus::appendWithCrc(checked, body);
        EXPECT_FALSE(wmbus::decode(madeBy("APA.05.07").mode5(checked), with(RightKey), {}).isTranslated) << items;
    }
}

TEST(MakersFormats, WhatOnlyParsesAsRecordsIsNeverServedAsSuchFromBfw)
{
    const wmbus::Composer sender = madeBy("BFW.02.08");
    for (const Bytes& telegram :
         {sender.plain(litres(1)), sender.mode5(litres(1)), sender.telegram(hex("8C2001 78") + litres(1)),
          from(Water).linkEncrypted(hex("72") + onWire(sender.meter) + hex("01000000") + litres(1))})
        EXPECT_EQ(wmbus::decode(telegram, with(RightKey), {}).form, wmbus::Form::Container);
}

TEST(MakersFormats, OneThatHasNoContainerIsKnownByItsRecords)
{
    const MakerSample izar = makerSample("DiehlIzar");
    const wmbus::Decoded decoded = wmbus::decode(izar.telegram, with(izar.key), {});
    const wmbus::RecordList records = wmbus::splitRecords(decoded.records).value();
    EXPECT_EQ(wmbus::formatAmong(decoded.headers.meter(), records), decoded.maker);
    EXPECT_EQ(wmbus::formatAmong(Water, records), nullptr);
}

TEST(MakersFormats, TheEncryptedOnesTellAMissingKeyFromAWrongOne)
{
    for (const char* name : {"QundisEncrypted", "Apator162", "Apator162Relayed", "ApatorNa1", "DiehlRealData",
                             "DiehlIzar", "DiehlIzarShort", "Zenner"}) {
        const Bytes telegram = makerSample(name).telegram;
        EXPECT_EQ(wmbus::decode(telegram, {}, {}).verdict, Verdict::NoKey) << name;
        EXPECT_EQ(wmbus::decode(telegram, with(OtherKey), {}).verdict, Verdict::WrongKey) << name;
    }
    const wmbus::Decoded locked = wmbus::decode(makerSample("Apator162").telegram, {}, {});
    EXPECT_THAT(explain(locked.verdict, locked.maker), testing::HasSubstr("all zeros"));
}

TEST(MakersFormats, AQundisBlockBehindAModuleGivesTheMetersReadingWhereverItIsListed)
{
    const Address meter = madeBy("QDS.19.07").meter;
    const wmbus::Composer radio = madeBy("QDS.19.37");
    for (const Address& listedAs : {meter, radio.meter}) {
        wmbus::DecodeContext context = with(RightKey);
        context.listedAs = listedAs;
        for (std::uint32_t reading = 0; reading < 100; ++reading) {
            const Bytes telegram = encryptedQundis(radio, wmbus::qundisWaterBlock(reading, 0), meter);
            ASSERT_THAT(toHex(wmbus::decode(telegram, context, {}).records),
                        testing::HasSubstr(fmt::format("0C13{:02}000000", reading)));
        }
    }
}

TEST(MakersFormats, AQundisModuleThatNamesNoMeterGivesNoReading)
{
    const Bytes ofMeter = encryptedQundis(madeBy("QDS.19.07"), wmbus::qundisWaterBlock(5, 0));
    EXPECT_EQ(wmbus::decode(patched(ofMeter, 9, "37"), with(RightKey), {}).verdict, Verdict::NothingMeasured);
}

TEST(MakersFormats, IzarsCheckByteAloneProvesNoKey)
{
    const auto verdictOn = [](const char* volumes) {
        const Bytes telegram = madeBy("SAP.BC.01").telegram(hex("A2 712F0313 4B") + hex(volumes) + hex("3F3C"));
        return wmbus::decode(scrambled(telegram), with(ShortKey), {}).verdict;
    };
    for (const char* volumes : {"E02E0000 39300000", "05000000 FFE0F505", "00000020 00000000", "00000020 FFFFFFFF"})
        EXPECT_EQ(verdictOn(volumes), Verdict::Readable) << volumes;
    EXPECT_EQ(verdictOn("39300020 E02E0051"), Verdict::WrongKey);
}

TEST(MakersFormats, OnlySanxingsMeterMayStartWithItsOwnCheckBytes)
{
    const auto sentBy = [](const Address& meter, const Bytes& records) {
        Address inIv = meter;
        inIv.manufacturer.code ^= 0x2F2F ^ 0x9B60;
        Bytes link;
        meter.appendLink(link);
        return patched(from(inIv).mode5(records), 2, toHex(link));
    };
    const auto verdictOn = [](const Bytes& telegram, const Key& key = RightKey) {
        return wmbus::decode(telegram, with(key), {}).verdict;
    };
    const Address sanxing{{0x87654321}, {0xAE0C}, 0x01, 0x02};
    const Bytes energy = hex("0E03 563412000000");
    EXPECT_EQ(wmbus::decode(sentBy(sanxing, energy), with(RightKey), {}).records, energy);
    EXPECT_EQ(verdictOn(from(sanxing).mode5(energy)), Verdict::Readable);
    EXPECT_EQ(verdictOn(sentBy(sanxing, energy), OtherKey), Verdict::WrongKey);
    EXPECT_EQ(verdictOn(sentBy(sanxing, energy + hex("022B 0100 0403"))), Verdict::WrongKey);
    for (const Address& other : {Address{sanxing.id, {0x2E0C}, 0x01, 0x02}, Address{sanxing.id, {0xAE0C}, 0x02, 0x02},
                                 Address{sanxing.id, {0xAE0C}, 0x01, 0x07}})
        EXPECT_EQ(verdictOn(sentBy(other, energy)), Verdict::WrongKey) << other.text();
    const Bytes inTheClear = patched(from(sanxing).mode5(energy), 15, "609B" + toHex(energy) + "2F2F2F2F2F2F");
    EXPECT_EQ(verdictOn(inTheClear), Verdict::WrongKey);
}

TEST(MakersFormats, AStandardTelegramOfTheSameMakerStaysAsItIs)
{
    for (const wmbus::Composer& sender :
         {madeBy("QDS.19.07"), madeBy("ZRI.0B.16"), madeBy("APA.05.07"), madeBy("DME.70.07")})
        for (const Bytes& telegram : {sender.mode5(litres(1)), sender.telegram(wmbus::fullFrame(litres(1)))}) {
            const wmbus::Decoded decoded = wmbus::decode(telegram, with(RightKey), {});
            EXPECT_TRUE(decoded.records == litres(1) && decoded.maker == nullptr &&
                        decoded.headers.meter() == sender.meter);
        }
}

TEST(MakersFormats, PrivateMediaHaveTheirTrueNames)
{
    EXPECT_EQ(wmbus::mediumNameOf(madeBy("TCH.74.62").meter), "warm water");
    EXPECT_EQ(wmbus::mediumNameOf(madeBy("APT.03.03").meter), "water");
    EXPECT_EQ(wmbus::mediumNameOf(madeBy("ABC.74.62").meter), "62");
}

} // namespace bridge::test
