#include "base/text.h"
#include "support/samples.h"
#include "support/scratch.h"
#include "wmbus/values/alarm_rules.h"
#include "wmbus/values/main_values.h"
#include "wmbus/values/value_rules.h"

#include <fstream>
#include <gtest/gtest.h>

namespace bridge::test {
namespace {

/// `family` is as in "KAM.01.07".
std::string valuesFrom(const std::string& family, const char* records)
{
    const Bytes bytes = hex(records);
    auto message =
        wmbus::MeterMessage::of(Address::parse("12345678." + family).value(), wmbus::splitRecords(bytes).value());
    message.receivedOn = parseIsoDate("2027-03-15");
    const std::vector telegrams{wmbus::MainRecords(message)};
    std::vector<std::string> shown;
    for (const wmbus::MainValue& value : pickMainValues(wmbus::layoutOf(message.meter.medium, telegrams), telegrams))
        shown.push_back(fmt::format("{}={}", nameOf(value.quantity), value.textWithUnit()));
    return joined(shown, ", ");
}

std::string alarmsFrom(const std::string& family, Byte status, const char* records)
{
    const Bytes bytes = hex(records);
    auto message =
        wmbus::MeterMessage::of(Address::parse("12345678." + family).value(), wmbus::splitRecords(bytes).value());
    message.status = status;
    return wmbus::describeAlarms(wmbus::AlarmSigns::in(message).settle());
}

std::string alarmTable()
{
    constexpr std::array Places{"Error flags",      "Status byte",     "Record",
                                "A date in record", "Bytes 12 and 13", "Second byte of the maker's data"};
    std::string table = "| Meter | Known by | Where | Bits | Ignored |\n|---|---|---|---|---|\n";
    for (const wmbus::AlarmRule& rule : wmbus::alarmRules()) {
        std::vector<std::string> bits;
        for (const auto& [mask, word, basis, code] : rule.bits)
            bits.push_back(fmt::format("`{0:X}{1}` {2}{3}{2}", mask, code != 0 ? fmt::format("={:X}", code) : "",
                                       basis == wmbus::Basis::Seen ? "**" : "", nameOf(word)));
        table += fmt::format("| {} | {} | {}{} | {} | {} |\n", rule.title, rule.family.text(),
                             Places.at(static_cast<std::size_t>(rule.place)),
                             rule.header.empty() ? "" : " `" + toHex(rule.header, " ") + "`",
                             bits.empty() ? "None is known" : joined(bits, ", "),
                             rule.ignored == UINT64_MAX ? "All"
                             : rule.ignored != 0        ? fmt::format("`{:X}`", rule.ignored)
                                                        : "");
    }
    return table;
}

std::string valueTable()
{
    std::string table = "| Value | Meter | Record | Rests on |\n|---|---|---|---|\n";
    for (const wmbus::ValueRule& rule : wmbus::valueRules()) {
        std::string record = rule.read != nullptr ? "The maker's own bytes"
                             : rule.names.empty() ? "None"
                                                  : joined({rule.names.begin(), rule.names.end()}, " or ");
        for (const auto& [what, number] : {std::pair{"tariff", rule.tariff},
                                           {"subunit", rule.subunit},
                                           {"number", rule.skipped > 0 ? rule.skipped + 1 : 0}})
            record += number != 0 ? fmt::format("; {} {}", what, number) : "";
        table += fmt::format("| `{}` | {} | {} | {} |\n", nameOf(rule.quantity), rule.family.text(), record,
                             rule.basis == wmbus::Basis::Seen ? "Seen" : "Told");
    }
    return table;
}

} // namespace

TEST(FurtherValues, CoolingIsWhereEachMakerPutsIt)
{
    EXPECT_EQ(valuesFrom("TST.01.04", "0106 09 01863C 04 4106 08 41863C 03 426C 3F3C"),
              "energy=9 kWh, due_energy=8 kWh, due_date=2025-12-31, cooling_energy=4 kWh, due_cooling_energy=3 kWh");
    EXPECT_EQ(valuesFrom("TST.01.0D", "0106 09 811006 04"), "energy=9 kWh, cooling_energy=4 kWh");
    EXPECT_EQ(valuesFrom("TST.01.04", "0106 09 811006 04"), "energy=9 kWh");
    EXPECT_EQ(valuesFrom("KAM.01.0D", "0106 09 811006 04"), "energy=9 kWh");
    EXPECT_EQ(valuesFrom("APA.42.0D", "0106 09 814006 04 814016 07 811016 02"),
              "energy=9 kWh, cooling_energy=4 kWh, input1=2 m³");
    EXPECT_EQ(valuesFrom("BMT.0B.0D", "0106 09 0106 04"), "energy=9 kWh, cooling_energy=4 kWh");
}

TEST(FurtherValues, TariffsAreNeverAddedUpAndTheMainsIsNoBattery)
{
    EXPECT_EQ(valuesFrom("TST.01.02", "811006 01 81801006 04 8120863C 02 814006 07 01FD49 73"),
              "energy_t1=1 kWh, energy_t4=4 kWh, backward_energy_t2=2 kWh");
}

TEST(FurtherValues, InputsAndBatteriesHaveTheirUnits)
{
    EXPECT_EQ(valuesFrom("TST.01.07", "0116 05 01963C 01 814006 00 8180406E 03 01FDFD02 0C 01FD48 24"),
              "volume=5 m³, backward_volume=1 m³, input1=0 kWh, input2=3, battery_days=360 d, battery_volts=3.6 V");
    EXPECT_EQ(valuesFrom("AXI.01.07", "0116 05 01FD74 5B 0259 F0D8"), "volume=5 m³, battery_percent=91 %");
    EXPECT_EQ(valuesFrom("LAS.01.02", "01FD3A 07"), "input1=7");
    EXPECT_EQ(valuesFrom("BMT.13.07", "0116 05 0F 07 0E 010203 0A000000"),
              "volume=5 m³, backward_volume=0.010 m³, battery_volts=3.70 V");
    EXPECT_EQ(valuesFrom("BMT.13.07", "0116 05 0F 07 0E 010203 0A"), "volume=5 m³");
}

TEST(FurtherValues, PlaceholdersAreNoValuesAndAYearlyDateIsItsLatest)
{
    EXPECT_EQ(valuesFrom("ZRI.01.07", "0116 05 4C13 00000080"), "volume=5 m³");
    EXPECT_EQ(valuesFrom("TST.01.07", "0116 05 4116 00 426C 1F01"), "volume=5 m³");
    EXPECT_EQ(valuesFrom("TST.01.08", "016E 05 416E 09 426C E1F7"), "units=5, due_units=9, due_date=2026-07-01");
    EXPECT_EQ(valuesFrom("TST.01.08", "016E 05 416E 09 426C E1F7 046D 00002137"),
              "units=5, due_units=9, due_date=2025-07-01");
    EXPECT_EQ(valuesFrom("TST.01.08", "016E 05 416E 00 426C E1F7"), "units=5");
    EXPECT_EQ(valuesFrom("LUG.01.04", "0106 05 4106 03 426C 0101"),
              "energy=5 kWh, due_energy=3 kWh, due_date=2027-01-01");
}

TEST(FurtherValues, AMediumThatSaysNothingIsToldByItsRecords)
{
    EXPECT_EQ(valuesFrom("TST.01.00", "0116 05 0106 09"), "energy=9 kWh, volume=5 m³");
    EXPECT_EQ(valuesFrom("TST.01.37", "0106 09 01863C 02"), "energy=9 kWh, backward_energy=2 kWh");
}

TEST(Alarms, ASummaryCountsOnlyWhereNothingExplainsIt)
{
    EXPECT_EQ(alarmsFrom("TST.01.07", 0x14, ""), "battery, device");
    EXPECT_EQ(alarmsFrom("TST.01.07", 0x03, "01FD17 02"), "other");
    EXPECT_EQ(alarmsFrom("KAM.01.16", 0x10, "02FF20 0500"), "dry, leak");
    EXPECT_EQ(alarmsFrom("AXI.01.07", 0x70, ""), "backflow");
    EXPECT_EQ(alarmsFrom("ZRI.88.04", 0, "02FD17 A400"), "other, sensor");
}

TEST(Alarms, HistoryAndHealthyBitsGiveNothing)
{
    EXPECT_EQ(alarmsFrom("TST.01.08", 0xE1, "41FD17 FF"), "");
    EXPECT_EQ(alarmsFrom("KAM.01.16", 0, "02FF20 F0FF"), "");
    EXPECT_EQ(alarmsFrom("APA.01.16", 0, "03FD17 00FFFF"), "");
    EXPECT_EQ(alarmsFrom("QDS.01.08", 0, "326C FFFF"), "");
    EXPECT_EQ(alarmsFrom("QDS.01.08", 0, "326C 3F3C"), "device");
}

TEST(Alarms, TheManualsTablesAreTheProgramsOwn)
{
    for (const auto& [page, mark, table] :
         {std::tuple{"alarms", "<!-- alarms -->\n", alarmTable()}, {"meters", "<!-- values -->\n", valueTable()}}) {
        const std::string path = fmt::format("{}/docs/{}.md", SOURCE_DIR, page);
        std::string text = contentOf(path);
        const std::size_t start = text.find(mark) + std::strlen(mark);
        const std::size_t size = text.find("<!-- end -->", start) - start;
        if (std::getenv("WRITE_MANUAL") != nullptr)
            std::ofstream(path) << text.replace(start, size, "\n" + table + "\n");
        else
            EXPECT_EQ(text.substr(start, size), "\n" + table + "\n");
    }
}

} // namespace bridge::test
