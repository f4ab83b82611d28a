#include "base/text.h"
#include "support/samples.h"
#include "wmbus/values/main_values.h"

#include <gtest/gtest.h>

namespace bridge::test {
namespace {

constexpr Byte OfWater = 0x07;
constexpr Byte OfGas = 0x03;
constexpr Byte OfHeat = 0x04;
constexpr Byte OfElectricity = 0x02;

std::string mainValuesOf(Byte medium, std::initializer_list<const char*> newestFirst)
{
    std::vector<Bytes> bytes;
    std::vector<wmbus::MainRecords> telegrams;
    for (const char* records : newestFirst)
        telegrams.emplace_back(wmbus::MeterMessage::of(meterNumber(1, medium),
                                                       wmbus::splitRecords(bytes.emplace_back(hex(records))).value()));
    std::vector<std::string> shown;
    for (const wmbus::MainValue& value : pickMainValues(wmbus::layoutOf(medium, telegrams), telegrams)) {
        EXPECT_EQ(wmbus::MainValue::parse(value.quantity, value.text()).value().text(), value.text());
        shown.push_back(fmt::format("{}={}", nameOf(value.quantity), value.text()));
    }
    return joined(shown, " ");
}

} // namespace

TEST(MainValues, ComeInTheLayoutsOrderWhateverTheMetersIs)
{
    EXPECT_EQ(mainValuesOf(OfHeat, {"02FD17 0480 025D 3C0F 0259 0019 023B 9600 022D 0C00 0413 39300000 426C 3F3C "
                                    "4406 64000000 0406 C8000000"}),
              "energy=200 due_energy=100 due_date=2025-12-31 volume=12.345 power=1200 flow=0.150 "
              "flow_temperature=64.00 return_temperature=39.00 error_flags=32772");
    EXPECT_EQ(mainValuesOf(0x08, {"0B6E 120300 4B6E 871100 426C 3F3C 0265 0008"}),
              "units=312 due_units=1187 due_date=2025-12-31");
    EXPECT_EQ(mainValuesOf(0x1B, {"02FB1A AE01 4265 0100 0265 9CFF 02FD971D 0100"}),
              "temperature=-1.00 humidity=43.0 error_flags=1");
}

TEST(MainValues, ARecordWithAnotherMeaningIsNeverTaken)
{
    // Tariff, subunit, maximum, minimum, error; per hour, limit, maker's variant, profile, plain text.
    for (const char* other : {"811013 01", "81C04013 01", "1113 01", "2113 01", "3113 01", "019322 01", "019348 01",
                              "0193FF01 01", "0D931E 03410101", "017C06656D756C6F76 01"}) {
        EXPECT_EQ(mainValuesOf(OfWater, {other}), "") << other;
        EXPECT_EQ(mainValuesOf(OfWater, {(std::string(other) + "0113 02 0113 03").c_str()}), "volume=0.002") << other;
    }
    EXPECT_EQ(mainValuesOf(OfWater, {"4113 01 42EC7E 3F3C"}), "due_volume=0.001");
}

TEST(MainValues, OtherTotalsStandInOnlyWhereThereIsNoPlainOne)
{
    EXPECT_EQ(mainValuesOf(OfWater, {"01933B 01 0113 02"}), "volume=0.002");
    EXPECT_EQ(mainValuesOf(OfWater, {"01933B 01", "0113 02"}), "volume=0.002");
    EXPECT_EQ(mainValuesOf(OfElectricity, {"01863C 05 01863B 07 01AB3B 01"}), "energy=7 backward_energy=5");
    EXPECT_EQ(mainValuesOf(OfGas, {"01933E 09 01933A 08 41933A 06 41933E 07"}), "volume=0.009 due_volume=0.007");
    EXPECT_EQ(mainValuesOf(OfGas, {"41933E 07 426C 3F3C", "01933A 08"}), "volume=0.008");
}

TEST(MainValues, AreExactInTheirUnitsExceptJoulesAndFahrenheit)
{
    for (const auto& [records, expected] :
         std::map<std::string, std::string>{{"0700 FFFFFFFFFFFFFF7F", "energy=9223372036854.775807"},
                                            {"01FB00 0C", "energy=1200"},
                                            {"010E 01", "energy=0.278"},
                                            {"02FB09 0100", "energy=277.778"},
                                            {"01FB0D 02", "energy=2.326"},
                                            {"0133 09", "power=2.500"},
                                            {"01FB28 02", "power=200000"},
                                            {"0144 02", "flow=0.12"},
                                            {"014E 01", "flow=3.6"},
                                            {"01FB5B 29", "flow_temperature=5.000"},
                                            {"01FB5B 00", "flow_temperature=-17.778"},
                                            {"018674 05", "energy=0.05"},
                                            {"0516 0000C03F", "volume=1.5"},
                                            {"07FB09 FFFFFFFFFFFFFF7F", ""}})
        EXPECT_EQ(mainValuesOf(OfHeat, {records.c_str()}), expected) << records;
}

TEST(MainValues, WhatTheMeterMarksAsInvalidIsAbsentAndNotZero)
{
    for (const char* invalid :
         {"0C13 EEEEEEEE", "0413 00000080", "0413 FFFFFFFF", "0013", "019318 00", "0513 0000C07F", "0D13 0131"}) {
        EXPECT_EQ(mainValuesOf(OfWater, {invalid}), "") << invalid;
        EXPECT_EQ(mainValuesOf(OfWater, {invalid, "0113 01"}), "") << invalid;
    }
    EXPECT_EQ(mainValuesOf(OfWater, {"4113 00 426C FFFF"}), "");
    EXPECT_EQ(mainValuesOf(OfWater, {"4113 05 426C FFFF"}), "due_volume=0.005");
}

TEST(MainValues, TheDueValueIsOfStorage1OrElseOfTheLowestWithADate)
{
    EXPECT_EQ(mainValuesOf(OfWater, {"810413 08 82046C 3F3C 4113 01"}), "due_volume=0.001");
    EXPECT_EQ(mainValuesOf(OfWater, {"810113 02 C10413 09 C2046C 3E3B 810413 08 84046D 0000 3F3C 426C 2131"}),
              "due_volume=0.008 due_date=2025-12-31");
    EXPECT_EQ(mainValuesOf(OfWater, {"810113 02 82046C 3F3C"}), "");
    EXPECT_EQ(mainValuesOf(OfWater, {"426C 3F3C"}), "due_date=2025-12-31");
}

TEST(MainValues, ADueValueNeverGetsTheDateOfAnotherTelegram)
{
    EXPECT_EQ(mainValuesOf(OfWater, {"4113 02", "4113 01 426C 3F3C"}), "due_volume=0.002");
    EXPECT_EQ(mainValuesOf(OfWater, {"426C 2131", "4113 01 426C 3F3C"}), "due_volume=0.001 due_date=2025-12-31");
    EXPECT_EQ(mainValuesOf(OfWater, {"810413 08 82046C 2131", "4113 01 426C 3F3C"}),
              "due_volume=0.001 due_date=2025-12-31");
}

TEST(MainValues, AnyOtherMediumGetsTheFirstLayoutWhoseTotalItSends)
{
    EXPECT_EQ(mainValuesOf(0x00, {"0106 01 0113 02"}), "energy=1 volume=0.002");
    EXPECT_EQ(mainValuesOf(0x37, {"0106 01 012B 02"}), "energy=1 power=2");
    EXPECT_EQ(mainValuesOf(0x1A, {"012B 02 01FD17 FF"}), "error_flags=255");
}

} // namespace bridge::test
