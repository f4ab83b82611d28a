#include "support/properties.h"
#include "support/samples.h"
#include "wmbus/records/fixed_structure.h"
#include "wmbus/records/measurement.h"
#include "wmbus/status_byte.h"

namespace bridge::test {

std::string rejoined(std::string_view payload)
{
    const Bytes bytes = hex(payload);
    const auto list = wmbus::splitRecords(bytes);
    return list ? toHex(joinRecords(*list)) : "broken";
}

TEST(Records, LoseFillersButNotValuesThatLookLikeThem)
{
    EXPECT_EQ(rejoined("2F2F 0213 2F2F 2F"), "02132F2F");
}

TEST(Records, KeepManufacturerDataAndStrayBytesBehind0F)
{
    EXPECT_EQ(rejoined("011301 1F 2F00"), "0113010F2F00");
    EXPECT_EQ(rejoined("011301 FFFF"), "0113010FFFFF");
    EXPECT_EQ(rejoined("011301 FFFFFF"), "broken");
    EXPECT_EQ(rejoined("FFFF"), "broken");
}

TEST(Records, RefuseWhatAMasterCouldNotParse)
{
    for (const char* payload :
         {"0D13 F7 00000000", "3F 000000", "8180808080808080808080 00 13 01", "017C 09 4142", "0D13 05 0102"})
        EXPECT_EQ(rejoined(payload), "broken") << payload;
}

RC_GTEST_PROP(Records, JoinToWhatSplitsTheSameAgain, ())
{
    const Bytes payload = anyBytes(0, 30);
    const auto list = wmbus::splitRecords(payload);
    if (!list)
        return;
    const Bytes once = joinRecords(*list);
    RC_ASSERT(joinRecords(wmbus::splitRecords(once).value()) == once);
    RC_ASSERT(wmbus::measure(*list).size() >= list->records.size());
}

TEST(Measurements, GiveQuantityValueAndUnit)
{
    const std::pair<const char*, const char*> cases[] = {
        {"04 13 39300000", "volume: 12.345 m³"},
        {"0C 14 78563412", "volume: 123456.78 m³"},
        {"04 03 05000000", "energy: 0.005 kWh"},
        {"04 07 05000000", "energy: 50 kWh"},
        {"07 03 FFFFFFFFFFFFFF7F", "energy: 9223372036854775.807 kWh"},
        {"04 0F 0A000000", "energy: 100 MJ"},
        {"02 FB00 0F00", "energy: 1.5 MWh"},
        {"02 65 06FF", "external temperature: -2.50 °C"},
        {"0A 5A 25F0", "flow temperature: -2.5 °C"},
        {"0A 5A DDDD", "flow temperature: invalid"},
        {"02 5A 0080", "flow temperature: invalid"},
        {"05 2B 0000C03F", "power: 1.5 W"},
        {"05 2B 0000C07F", "power: invalid"},
        {"02 22 1000", "on time: 16 h"},
        {"02 FB1A F401", "humidity: 50.0 %"},
        {"02 FD48 FC08", "voltage: 230.0 V"},
        {"02 FD17 0180", "error flags: 0x8001"},
        {"0C 78 45230100", "fabrication number: 00012345"},
        {"0D FD0F 03 312E32", "software version: 2.1"},
        {"0D 13 D2 3412", "volume: -1.234 m³"},
        {"02 6C 543C", "date: 2026-12-20"},
        {"02 6C FFFF", "date: not set"},
        {"04 6D 1E0D543C", "date and time: 2026-12-20 13:30"},
        {"06 6D 071E0D543C00", "date and time: 2026-12-20 13:30:07"},
        {"04 933C 01000000", "volume, backward: 0.001 m³"},
        {"01 9374 05", "volume: 0.00005 m³"},
        {"01 867D 05", "energy: 5000 kWh"},
        {"01 9322 05", "volume: 0.005 m³/h"},
        {"02 AB6F 543C", "time of power: 2026-12-20"},
        {"01 9315 05", "volume: invalid"},
        {"01 933D 05", "volume (VIF 933D): hex 05"},
        {"01 FF20 71", "maker's own (VIF FF20): hex 71"},
        {"01 7C 03 1B6261 07", "ab?: 7"},
        {"02 FC 03 485225 74 2202", "%RH: 5.46"},
        {"02 FC 74 03 485225 2202", "%RH: 5.46"},
        {"0A FDC9FC01 4202", "voltage, L1: 242 V"},
        {"0A FDC9FC09 4202", "voltage (VIF FDC9FC09): hex 4202"},
        {"02 BB56 0300", "duration of flow below its lower limit: 3 h"},
        {"02 BB5A 0300", "duration of flow above its upper limit: 3 h"},
        {"07 79 21436587 7452 05 07", "identification: 87654321.TST.05.07"},
        {"04 EEFF07 01000000", "maker's own (VIF EEFF07): hex 01000000"},
        {"05 13 CDCC4CBE", "volume: -0.0002 m³"},
        {"05 06 F9021550", "energy: 10000000000 kWh"},
        {"00 13", "volume: no data"},
        {"54 13 01000000", "volume (storage 1, maximum): 0.001 m³"},
        {"C4 D2 41 13 01000000", "volume (storage 37, tariff 1, subunit 3): 0.001 m³"}};
    for (const auto& [record, expected] : cases) {
        const Bytes bytes = hex(record);
        const wmbus::Measurement measurement = wmbus::measure(wmbus::splitRecords(bytes).value()).at(0);
        EXPECT_EQ(measurement.label() + ": " + measurement.valueWithUnit(), expected);
    }
}

TEST(Measurements, AreExactNumbers)
{
    const Bytes record = hex("07 03 FFFFFFFFFFFFFF7F");
    EXPECT_EQ(*wmbus::measure(wmbus::splitRecords(record).value()).at(0).number(), (wmbus::Decimal{INT64_MAX, -3}));
}

TEST(CompactProfiles, AreSeriesFromTheValueAndDateOfTheirStorageNumber)
{
    const std::string base = "0413 01000000 840413 E8030000 82046C 5C32 "; // 1 m³ on 2026-02-28
    const std::pair<std::string, const char*> cases[] = {
        {base + "8D04931F 06 72FE 0A00 1400", "2026-03-31 1.010, 2026-04-30 1.030, "},
        {"840415 0A000000 82046C 5C32 8D04931F 06 72FE 0A00 1400", "2026-03-31 1.010, 2026-04-30 1.030, "},
        {base + "8D049313 06 72FE 0A00 1400", "2026-01-31 0.990, 2025-12-31 0.970, "},
        {base + "8D04931E 06 B201 0A00 1400", "2026-03-01 0.990, 2026-03-02 0.970, "},
        {base + "8D04931F 06 E2FE F6FF 1400", "2026-05-31 0.990, 2026-08-31 1.010, "},
        {base + "8D049313 06 1AFE 5009 FFFF", "2025-08-31 0.950, 2025-02-28 -, "},
        {base + "8D04931F 05 71FD 0A FF 0A", "+1 half months 1.010, +2 half months -, +3 half months -, "},
        {base + "8D04931F 04 3100 0A 14", "#1 0.010, #2 0.020, "},
        {"84046D 2D175C32 8D04931F 04 110F 0A 14", "2026-03-01 00:00 0.010, 2026-03-01 00:15 0.020, "},
        {"82046C 5C32 8D049313 04 7101 0A 14", "2026-02-28 0.010, 2026-02-27 0.020, "},
        {"8D04931F 04 2102 0A 14", "+2 h 0.010, +4 h 0.020, "}};
    for (const auto& [records, expected] : cases) {
        const Bytes bytes = hex(records);
        const wmbus::Measurement profile = wmbus::measure(wmbus::splitRecords(bytes).value()).back();
        std::string text;
        for (const auto& [when, value, at] : std::get<wmbus::Series>(profile.value).points)
            text += fmt::format("{} {}, ", when, value ? value->text() : "-");
        EXPECT_EQ(text, expected) << records;
        EXPECT_EQ(profile.label() + " " + profile.unit, "volume, profile (storage 8) m³");
    }
    for (const char* record : {"0D931F 05 72FE 0A00 14", "0D931F 03 41FE 0A", "0D931F 03 70FE 0A", "0D931F 01 72"}) {
        const Bytes bytes = hex(record);
        EXPECT_THAT(wmbus::measure(wmbus::splitRecords(bytes).value()).back().valueText(), testing::StartsWith("hex"));
    }
}

TEST(FixedStructure, GivesTwoCountersWithTheirUnits)
{
    const auto counters = [](const char* data) {
        const wmbus::FixedStructure fixed = wmbus::readFixedStructure(hex(data)).value();
        std::string text = fmt::format("{} {:02X}", fixed.id.text(), fixed.medium);
        for (const wmbus::Measurement& counter : fixed.counters)
            text += ", " + counter.label() + " " + counter.valueWithUnit();
        return text;
    };
    EXPECT_EQ(counters("21436587 01 00 E9 7E 45230100 00200100"),
              "87654321 07, volume 12.345 m³, volume (storage 1) 12.000 m³");
    EXPECT_EQ(counters("21436587 01 01 05 6B 39300000 E02E0000"), "87654321 04, energy 12345 kWh, volume 1200.0 m³");
    EXPECT_EQ(counters("21436587 01 00 69 E9 00012345 00000001"),
              "87654321 0F, counter hex 00012345, counter hex 00000001");
    EXPECT_FALSE(wmbus::readFixedStructure(Bytes(15)));
}

TEST(StatusByte, IsToldInWords)
{
    EXPECT_EQ(wmbus::describeStatusByte(0x0C), "power low, permanent error");
    EXPECT_EQ(wmbus::describeStatusByte(0x53), "alarm, temporary error, the maker's own bits 40");
    EXPECT_TRUE(wmbus::complaintsIn(0xE1).empty());
}

} // namespace bridge::test
