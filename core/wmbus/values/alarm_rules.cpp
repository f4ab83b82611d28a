// To add a make's alarms, add a row here. This then makes the manual's tables anew:
// WRITE_MANUAL=1 build/bin/core-tests --gtest_filter='*ManualsTables*'
#include "wmbus/values/alarm_rules.h"

namespace bridge::wmbus {

// The manual's table is made from this one.
// clang-format off
std::span<const AlarmRule> alarmRules()
{
    using enum Alarm;
    using enum AlarmRule::Place;
    using enum Basis;
    static const std::vector<AlarmRule> Rules{
        {"Kamstrup water", Family("KAM KAW", "", "06 07 16"), OwnRecord, {{0x1, Dry, Seen}, {0x2, Backflow},
         {0x4, Leak}, {0x8, Burst}}, 0xFFF0, {0x02, 0xFF, 0x20}},
        {"Kamstrup water", Family("KAM KAW", "", "06 07 16"), OwnRecord, {{0x1, Dry}, {0x2, Backflow}, {0x4, Leak},
         {0x8, Burst}, {0x10, Tamper}, {0x20, Battery}, {0x40, Frost}, {0x80, Overflow},
         {0x200, NoFlow}}, 0xFFFFF800, {0x04, 0xFF, 0x23}},
        {"Kamstrup heat", Family("KAM", "", HeatMedia), OwnRecord, {{0x60, Sensor, Seen}, {0x200, Backflow, Seen},
         {0x1, Device}, {0x2, Battery}, {0x98, Sensor}, {0x100, Dry}, {0x800, Overflow},
         {0x3000, Leak}}, 0, {0x02, 0xFF, 0x22}},
        {"Kamstrup heat", Family("KAM", "", HeatMedia), OwnRecord, {{0x10060, Sensor, Seen}, {0x200, Backflow, Seen},
         {0x1, Device}, {0x2, Battery}, {0xF20098, Sensor}, {0x1000100, Dry}, {0x2000000, Backflow},
         {0x8000800, Overflow}, {0xC00C3000, Leak}, {0x30000000, Burst}}, 0, {0x04, 0xFF, 0x22}},
        {"Kamstrup heat", Family("KAM", "", HeatMedia), Flags, {{0x1, Device}, {0xCBC, Sensor}, {0x140, Leak},
         {0x200, Burst}, {0x3000, Dry}, {0xC000, Backflow}}},
        {"Kamstrup heat", Family("KAM", "", HeatMedia), OwnRecord, {}, 0, {0x01, 0xFF, 0x21}},
        {"Diehl IZAR", Family("DME HYD SAP EWT SPL MAD"), State, {{0x20, NoFlow, Seen}, {0x80, Leak},
         {0x4000, Other, Seen}, {0xA00, Tamper}, {0x1000, Other}, {0x2000, Overflow}, {0x8000, Backflow}}, 0x55F},
        {"Diehl Hydrus", Family("DME", "70", WaterMedia), Status, {{0xE0, Dry, Told, 0x20}, {0xE0, Dry, Told, 0xE0},
         {0xE0, Sensor, Told, 0x60}, {0xE0, Leak, Told, 0x80}, {0xE0, Backflow, Told, 0xA0},
         {0xE0, Frost, Told, 0xC0}}},
        {"Diehl Hydrus", Family("HYD", "24", WaterMedia), Status, {{0xE0, Dry, Told, 0x20}, {0xE0, Dry, Told, 0xE0},
         {0xE0, Sensor, Told, 0x60}, {0xE0, Leak, Told, 0x80}, {0xE0, Backflow, Told, 0xA0},
         {0xE0, Frost, Told, 0xC0}}},
        {"Qundis, Siemens", Family("QDS LSE"), DateRecord, {{0x1, Device}}, 0, {0x32, 0x6C}},
        {"Qundis, Siemens heat", Family("QDS LSE", "", HeatMedia), Flags, {{0x1, NoFlow}, {0x166, Sensor},
         {0x10, Battery}, {0x288, Device}}},
        {"Engelmann heat", Family("EFE", "", HeatMedia), Flags, {{0x10, Sensor, Seen}, {0xF, Sensor}, {0x20, Device},
         {0x80, Battery}}, 0x40},
        {"Engelmann water module", Family("EFE", "00", "07"), Flags, {{0x1, Sensor}, {0x4, Device}, {0x18, Tamper},
         {0x20, Leak}, {0x40, NoFlow}, {0x80, Backflow}}, 0x2},
        {"Engelmann water", Family("EFE", "03 70", WaterMedia), Flags, {{0x3, Device}, {0xC, Sensor}, {0x10, Battery},
         {0x20, Tamper}, {0x40, Leak}, {0x80, Backflow}, {0x100, Overflow}}},
        {"Lorenz water", Family("DWZ", "", WaterMedia), Flags, {{0x3, Device}, {0xC, Sensor}, {0x10, Battery},
         {0x20, Tamper}, {0x40, Leak}, {0x80, Backflow}, {0x100, Overflow}}},
        {"Engelmann allocator", Family("EFE", "31", "08"), OwnRecord, {{0x2, Device, Seen}, {0x8, Tamper, Seen},
         {0x10, Sensor, Seen}, {0x1, Device}, {0x20, Sensor}}, 0xC4, {0x31, 0x7F}},
        {"Zenner, Minol water", Family("ZRI", "00 01", "06 07 16"), Flags, {{0x4, Battery}, {0x200, Overflow},
         {0x800, Backflow}, {0x2000, Leak}, {0x4000, Tamper}, {0x8000, Burst}}, 0x14FB},
        {"Zenner heat", Family("ZRI", "88"), Flags, {{0xF, Sensor, Seen, 0x4}, {0xF0, Dry, Seen, 0x20},
         {0xF, Sensor, Told, 0x1}, {0xF, Sensor, Told, 0x2}, {0xF, Sensor, Told, 0x3}, {0xF, Sensor, Told, 0x5},
         {0xF, Sensor, Told, 0x6}, {0xF, Battery, Told, 0x7}, {0xF, Device, Told, 0x8}, {0xF, Device, Told, 0x9},
         {0xF0, Sensor, Told, 0x10}, {0xF0, Dry, Told, 0x40}, {0xF0, Backflow, Told, 0x30},
         {0xF0, Overflow, Told, 0x50}, {0xF00, Device, Told, 0x100}, {0xF00, Device, Told, 0x800},
         {0xF000, Battery, Told, 0x1000}}},
        {"Zenner allocator", Family("ZRI", "FC", "08"), Status, {{0x20, Tamper}}},
        {"Techem smoke alarm", Family("TCH", "76"), Flags, {{0xFFFFFFFF, Smoke, Told, 0x1}}},
        {"Apator Ultrimis", Family("APA", "", "16"), Flags, {{0x4, Dry, Seen}, {0x10, Overheat, Seen}, {0x1, Tamper},
         {0x2, Battery}, {0x8, NoFlow}, {0x20, Burst}, {0x40, Backflow}, {0x80, Leak}}, 0xFFFF00},
        {"Apator NA-1", Family("APA", "14", "07"), Flags, {{0x1, Battery}, {0x6, Tamper}, {0x8, Leak}, {0x10, NoFlow},
         {0x20, Backflow}, {0x40, Overflow}}},
        {"Apator E-ITN", Family("APA APT", "04", "08"), DateRecord, {{0x1, Tamper, Seen}}, 0, {0x32, 0x6C}},
        {"Apator Elf 2", Family("APA", "42"), Flags, {{0x1E, Sensor}, {0x20, Overflow}, {0x1840, Device},
         {0x2080, Battery}, {0x4000, Overheat}}, 0x300},
        {"Axioma water", Family("AXI", "", "07"), Status, {{0xF0, Dry, Seen, 0x10}, {0xE0, Leak, Told, 0x20},
         {0xE0, Backflow, Told, 0x60}, {0xE0, Frost, Told, 0x80}, {0xE0, Burst, Told, 0xA0}}},
        {"Axioma water", Family("AXI", "", "07"), Flags, {{0x1, Dry, Seen}}},
        {"BMeters Hydrodigit", Family("BMT", "13 15 17", WaterMedia), Status, {{0x3, Leak, Told, 0x3}, {0x10, Burst},
         {0x20, Overflow}, {0xC0, Backflow}}},
        {"BMeters IWM-TX5", Family("BMT", "18"), Status, {{0x40, Tamper, Seen}}},
        {"BMeters heat", Family("BMT", "0B"), Status, {{0x80, Tamper, Seen}}},
        {"BMeters heat", Family("BMT", "1A"), Flags, {{0x80, Tamper}}},
        {"BMeters room sensor", Family("BMT", "10", "1B"), Status, {{0x8, Tamper, Seen}, {0x10, Sensor}}},
        {"Lansen", Family("LAS"), Status, {{0x40, Tamper, Seen}}},
        {"Lansen door contact", Family("LAS", "", "1D"), OwnRecord,
         {{0xFFFF, Open, Seen, 0x55}}, 0xFFFF, {0x02, 0xFD, 0x1B}},
        {"Lansen door contact", Family("LAS", "", "1D"), Flags, {{0x1, Tamper}, {0x2, Battery}}},
        {"Lansen smoke alarm", Family("LAS", "", "1A"), Flags, {{0x4, Smoke, Seen}, {0x2, Battery},
         {0x130, Device}}, 0x8},
        {"Ei smoke alarm", Family("EIE", "0C", "1A"), OwnRecord, {{0x40, Tamper, Seen}, {0x400A0, Device},
         {0x1000, Battery}, {0x3006000, Sensor}}, 0x798F1F, {0x84, 0x40, 0xFF, 0x2C}},
        {"Ei smoke alarm", Family("EIE", "0C", "1A"), Flags, {}, UINT64_MAX},
        {"Innotas", Family("INE RAM", "55"), Flags, {{0x1, Sensor}, {0x2, Tamper}, {0x4, Battery},
         {0x18, Device}}, 0x20},
        {"Aventies", Family("AAA"), Flags, {{0x1, Sensor}, {0x2, Tamper}, {0x4, Battery}, {0x18, Device}}, 0x20},
        {"Kaden allocator", Family("VIP", "1E", "08"), Flags, {{0x8, Tamper, Seen}, {0x1, Device}, {0x24, Sensor}}},
        {"Ecomess, Kaden water", Family("ECM KDN VIP", "", "07"), Status, {{0x3, Leak, Told, 0x3}}},
        {"Integra water", Family("IMT", "01", "07"), Flags, {{0x1, Tamper}, {0x4, Burst}, {0x8, Leak}, {0x80, NoFlow},
         {0x100, Battery}, {0x200, Backflow}, {0x400, Overflow}}},
        {"GWF water", Family("GWF", "", "07 0E"), MakersData, {{0x20, Battery, Seen}, {0x2, Leak}, {0x8, Burst},
         {0x40, Backflow}}},
        {"Elster water module", Family("ELR", "", "37"), Flags, {}, 0x8080},
        {"GSS electricity", Family("GSS"), Flags, {{0x2, Device, Seen}, {0xDB19, Device}, {0x20, Battery},
         {0x40, Tamper}}, 0xFFFF0080},
        {"Any other", Family(), Flags, {}},
    };
    return Rules;
}
// clang-format on

} // namespace bridge::wmbus
