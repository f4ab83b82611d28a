#include "support/properties.h"
#include "support/samples.h"
#include "wmbus/decoder.h"
#include "wmbus/demo/building.h"
#include "wmbus/link/crc.h"
#include "wmbus/records/records.h"

#include <cstring>
#include <set>

namespace bridge::test {

using wmbus::FormatRank;
using wmbus::Verdict;

wmbus::Decoded decodeLayers(const Bytes& layers, const wmbus::FormatBook& formats = {})
{
    return wmbus::decode(from(Water).telegram(layers), {}, formats);
}

TEST(Decoder, SaysWhyThereAreNoReadings)
{
    const std::pair<const char*, Verdict> cases[] = {
        {"", Verdict::UnknownCi},
        {"51 0102", Verdict::UnknownCi},
        {"A0 0102", Verdict::MakerFormat},
        {"74 01000000 05", Verdict::Alarm},
        {"6E 01000000 01", Verdict::ApplicationError},
        {"7A 0100", Verdict::Damaged},
        {"7A 01000000 2F2F", Verdict::Empty},
        {"7A 0100 1009 0102", Verdict::UnknownCipher},
        {"7A 0100 2005 0102", Verdict::Damaged},
        {"7A 0100 1007 10 0102030405060708090A0B0C0D0E0F10", Verdict::NoCounter},
        {"7A 0100 FF0A 1001 0102 0102030405060708", Verdict::NoCounter},
        {"7A 0100 2002 0102030405060708", Verdict::ImpossibleCipherLength},
        {"7A 0100 0302 0102030405060708", Verdict::ImpossibleCipherLength},
        {"90 02 0140 7A", Verdict::Fragment},
        {"90 02 0200 78 011301", Verdict::Fragment},
        {"90 09 002C", Verdict::Damaged},
        {"79 1234 5678 00", Verdict::UnknownFormat},
        {"78 0713 010203", Verdict::Damaged},
        {"8D 2001 00000000 FFFF 78 011301", Verdict::Damaged},
        {"8D 2001 00000040 FFFF 78", Verdict::UnknownCipher}};
    for (const auto& [layers, verdict] : cases)
        EXPECT_EQ(nameOf(decodeLayers(hex(layers)).verdict), nameOf(verdict)) << layers;
}

TEST(Decoder, CountsOnlyWhatIsMeasuredAsReadings)
{
    const auto verdictOf = [](Byte medium, const char* records) {
        return nameOf(wmbus::decode(from(meterNumber(1, medium)).plain(hex(records)), {}, {}).verdict);
    };
    for (const char* records : {"046D 1E0D543C", "0DFF5F 03 010203 046D 1E0D543C 02FD17 0000", "0F 010203", "0013",
                                "0C78 45230100 01FD0E 05", "0222 1000 02FF20 7100", "0D7C 01 41 02 4242"})
        EXPECT_EQ(verdictOf(0x07, records), "no-values") << records;
    for (const char* records :
         {"4413 01000000", "026E 0100", "02FD48 FC08", "01FD1B 01", "02FB1A F401", "017C 01 41 07"})
        EXPECT_EQ(verdictOf(0x07, records), "readable") << records;
    EXPECT_EQ(verdictOf(0x1A, "046D 1E0D543C 02FD17 0000"), "readable") << "it is all that a smoke alarm has to say";
    EXPECT_EQ(verdictOf(0x1A, "046D 1E0D543C"), "no-values");
}

TEST(Decoder, TakesAUnitInPlainTextInEitherOrderOnlyIfItIsPrintable)
{
    for (const char* record : {"02FC 03 485225 74 2202", "02FC 74 03 485225 2202", "02FC 00 03 485225 2202",
                               "02FC 20 03 485225 2202", "02FC F420 03 485225 2202", "027C 02 43B0 2202"}) {
        const Bytes records = hex(record) + litres(1) + Bytes(40, 0x2F);
        const wmbus::Decoded decoded = decodeLayers(wmbus::fullFrame(records));
        EXPECT_EQ(decoded.records, hex(record) + litres(1)) << record;
        EXPECT_EQ(decoded.format, hex(std::string_view(record).substr(0, std::strlen(record) - 5)) + hex("0413"));
    }
    for (const char* record : {"027C 02 0102 2202", "02FC 02 0102 74 2202"})
        EXPECT_EQ(decodeLayers(wmbus::fullFrame(hex(record) + litres(1))).verdict, Verdict::Damaged) << record;
}

TEST(Decoder, ReadsOnlyTheControlFieldsOfAMeterSendingData)
{
    for (int control = 0; control < 256; ++control) {
        wmbus::Composer sender = from(Water);
        sender.control = static_cast<Byte>(control);
        const bool handled = std::set{0x44, 0x46, 0x08, 0x18, 0x28, 0x38}.contains(control);
        EXPECT_EQ(wmbus::decode(sender.plain(litres(1)), {}, {}).givesReadings(), handled) << control;
    }
}

TEST(Decoder, PassesEveryKindOfExtendedLinkLayer)
{
    const Bytes inner = hex("78") + litres(9);
    Bytes checked;
    appendLittleEndian(checked, wmbus::crc(inner), 2);
    for (const Bytes& layer : {hex("8C 2001"), hex("8E 2001") + Bytes(8, 1), hex("8D 2001 00000000") + checked,
                               hex("8F 2001") + Bytes(8, 1) + hex("00000000") + checked})
        EXPECT_EQ(decodeLayers(layer + inner).records, litres(9));
}

TEST(Decoder, TakesWhatTheRadioDecryptedOnlyIfItParses)
{
    const Bytes telegram = from(Water).telegram(hex("7A 0100 1005 2F2F") + litres(4) + Bytes(8, 0x2F));
    EXPECT_EQ(wmbus::decode(telegram, {}, {}).records, litres(4));
    EXPECT_EQ(wmbus::decode(telegram, {.radioMayHaveDecrypted = false}, {}).verdict, Verdict::NoKey);
    EXPECT_EQ(decodeLayers(hex("7A 0100 1005 2F2F") + Bytes(14, 0xFF)).verdict, Verdict::NoKey);
}

TEST(CompactFrames, ExpandOnlyWhenBothCrcsAgree)
{
    const Bytes records = litres(77) + hex("0D FD10 02 4142") + hex("42 6C 3F3C");
    wmbus::FormatBook formats;
    formats.learn(decodeLayers(wmbus::fullFrame(records)).format, FormatRank::InUse);
    Bytes frame = wmbus::compactFrame(records);
    EXPECT_EQ(decodeLayers(frame + hex("2F2F"), formats).records, records);
    frame.back() ^= 1;
    EXPECT_EQ(decodeLayers(frame, formats).verdict, Verdict::UnknownFormat);
}

TEST(CompactFrames, TellFormatsWithOneSignatureApart)
{
    std::map<std::uint16_t, Bytes> seen;
    for (unsigned code = 0;; code += 7919) {
        const Bytes format{0x01, Byte(code & 0x3F),       0x01, Byte(code >> 6 & 0x3F),
                           0x01, Byte(code >> 12 & 0x3F), 0x01, Byte(code >> 18 & 0x3F)};
        const auto [rival, isNew] = seen.emplace(wmbus::crc(format), format);
        if (isNew || rival->second == format)
            continue;
        wmbus::FormatBook formats;
        formats.learn(rival->second, FormatRank::InUse);
        formats.learn(format, FormatRank::InUse);
        for (const Bytes& used : {rival->second, format}) {
            const Bytes records{used[0], used[1], 1, used[2], used[3], 2, used[4], used[5], 3, used[6], used[7], 4};
            EXPECT_EQ(decodeLayers(wmbus::compactFrame(records), formats).records, records);
        }
        return;
    }
}

TEST(FormatFrames, TeachOnlyWhatTheirSignatureConfirms)
{
    const Bytes format = hex("0413 426C");
    Bytes frame = hex("69 06");
    appendLittleEndian(frame, wmbus::crc(format), 2);
    EXPECT_EQ(decodeLayers(frame + format + hex("2F2F")).format, format);
    EXPECT_EQ(decodeLayers(frame + hex("0414 426C")).format, Bytes());
}

TEST(FormatBook, IsBoundedAndKeepsWhatInstalledMetersUse)
{
    wmbus::FormatBook formats;
    formats.learn(hex("0413"), FormatRank::InUse);
    for (unsigned code = 0; code < 3000; ++code)
        formats.learn(Bytes{0x01, Byte(code & 0x3F), 0x01, Byte(code >> 6)}, FormatRank::Overheard);
    EXPECT_EQ(formats.size(), wmbus::FormatBook::Capacity);
    EXPECT_EQ(decodeLayers(wmbus::compactFrame(litres(5)), formats).records, litres(5));
}

RC_GTEST_PROP(Decoder, GivesOnlyRecordsThatParse, ())
{
    const Bytes start = *rc::gen::element(hex("78"), hex("7A01000000"), hex("8C2001"), hex("90"), hex("72"),
                                          hex("7A0100FF2A"), Bytes());
    const wmbus::Decoded decoded = wmbus::decode(from(Water).telegram(start + anyBytes(0, 40)), with(RightKey), {});
    RC_ASSERT(wmbus::splitRecords(decoded.records).has_value());
    RC_ASSERT(decoded.records.empty() || decoded.form == wmbus::Form::Records);
}

TEST(DemoBuilding, SendsReadableTelegramsFromAllButOneMeter)
{
    wmbus::DemoBuilding building;
    wmbus::FormatBook formats;
    std::map<Address, Verdict> verdicts;
    int compact = 0;
    for (Instant now; now < Instant(1min); now = building.deadline().value()) {
        for (const wmbus::Reception& heard : building.poll(now)) {
            const wmbus::Decoded decoded =
                wmbus::decode(heard.telegram, with(wmbus::DemoBuilding::sharedKey()), formats);
            formats.learn(decoded.format, FormatRank::InUse);
            verdicts[decoded.headers.meter()] = decoded.verdict;
            compact += decoded.signature ? 1 : 0;
        }
    }
    EXPECT_EQ(verdicts.size(), 38U);
    EXPECT_EQ(std::ranges::count_if(verdicts, [](const auto& entry) { return entry.second == Verdict::Readable; }), 37);
    EXPECT_GT(compact, 8);
}

} // namespace bridge::test
