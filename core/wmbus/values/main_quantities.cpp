// To add a quantity, append it to `MainQuantity`. Give it a row here, with `since` at the next minor version, and name
// it for its kinds of meter. Every outlet then shows it. If its record differs by make, or has a tariff or subunit,
// leave `codings` empty and give it rows in value_rules.cpp.
#include "wmbus/values/main_quantities.h"

#include <algorithm>
#include <array>

namespace bridge::wmbus {

// clang-format off
std::span<const QuantityRow> quantityTable()
{
    using enum MainQuantity;
    using enum Counting;
    constexpr Phrase AtDueDate{"At the due date", "Vid brytdatum", "Am Stichtag"};
    constexpr Phrase DueValue{"Due value", "Brytvärde", "Stichtagswert"};
    // Totals are not `total_increasing`, which would book a whole reading again after a meter has run back a litre;
    // but most allocators start from 0 at each due date. Due values have no state class: statistics would mean nothing.
    static const auto Rows = std::to_array<QuantityRow>({
        {.id = Volume, .name = "volume", .unit = "m³",
         .codings = {{"volume"}, {"volume, forward", Forward}, {"volume, uncorrected", Uncorrected},
                     {"volume, at base conditions", AtBaseConditions}},
         .isTotal = true, .due = DueVolume, .placeholder = {0x00, 0x13}, .sensor = {"Volume", "volume", "total"},
         .words = {"Volume", "Volym", "Volumen"}, .shortWords = {"Volume", "Volym", "Volumen"}},
        {.id = DueVolume, .name = "due_volume", .unit = "m³", .placeholder = {0x40, 0x13},
         .sensor = {"Volume at due date", "volume"}, .words = AtDueDate, .shortWords = DueValue},
        {.id = Energy, .name = "energy", .unit = "kWh",
         .codings = {{"energy"}, {"energy, forward", Forward}, {"energy, uncorrected", Uncorrected},
                     {"energy, at base conditions", AtBaseConditions}},
         .isTotal = true, .due = DueEnergy, .placeholder = {0x00, 0x06}, .sensor = {"Energy", "energy", "total"},
         .words = {"Energy", "Energi", "Energie"}, .shortWords = {"Energy", "Energi", "Energie"}},
        {.id = DueEnergy, .name = "due_energy", .unit = "kWh", .placeholder = {0x40, 0x06},
         .sensor = {"Energy at due date", "energy"}, .words = AtDueDate, .shortWords = DueValue},
        {.id = BackwardEnergy, .name = "backward_energy", .unit = "kWh", .codings = {{"energy, backward"}},
         .isTotal = true, .placeholder = {0x00, 0x86, 0x3C}, .sensor = {"Energy returned", "energy", "total"},
         .words = {"Energy returned", "Återmatad energi", "Rückgespeiste Energie"},
         .shortWords = {"Energy out", "Energi ut", "Lieferung"}},
        {.id = Units, .name = "units", .codings = {{"heat cost units"}},
         .isTotal = true, .due = DueUnits, .placeholder = {0x00, 0x6E}, .sensor = {"Units", "", "total_increasing"},
         .words = {"Consumption units", "Förbrukningsenheter", "Verbrauchseinheiten"},
         .shortWords = {"Units", "Enheter", "Einheiten"}},
        {.id = DueUnits, .name = "due_units", .placeholder = {0x40, 0x6E},
         .sensor = {"Units at due date"}, .words = AtDueDate, .shortWords = DueValue},
        {.id = DueDate, .name = "due_date", .codings = {{"date"}, {"date and time"}}, .placeholder = {0x40, 0x6C},
         .sensor = {"Due date", "date"},
         .words = {"Due date", "Brytdatum", "Stichtag"}, .shortWords = {"Due date", "Brytdatum", "Stichtag"}},
        {.id = Power, .name = "power", .unit = "W", .codings = {{"power"}}, .placeholder = {0x00, 0x2B},
         .sensor = {"Power", "power", "measurement"},
         .words = {"Power", "Effekt", "Leistung"}, .shortWords = {"Power", "Effekt", "Leistung"}},
        {.id = Flow, .name = "flow", .unit = "m³/h", .codings = {{"flow"}}, .placeholder = {0x00, 0x3B},
         .sensor = {"Flow", "volume_flow_rate", "measurement"},
         .words = {"Flow", "Flöde", "Durchfluss"}, .shortWords = {"Flow", "Flöde", "Durchfluss"}},
        {.id = FlowTemperature, .name = "flow_temperature", .unit = "°C", .codings = {{"flow temperature"}},
         .placeholder = {0x00, 0x5B}, .sensor = {"Flow temperature", "temperature", "measurement"},
         .words = {"Flow temperature", "Framledningstemperatur", "Vorlauftemperatur"},
         .shortWords = {"Flow temp.", "Framledning", "Vorlauf"}},
        {.id = ReturnTemperature, .name = "return_temperature", .unit = "°C", .codings = {{"return temperature"}},
         .placeholder = {0x00, 0x5F}, .sensor = {"Return temperature", "temperature", "measurement"},
         .words = {"Return temperature", "Returtemperatur", "Rücklauftemperatur"},
         .shortWords = {"Return temp.", "Retur", "Rücklauf"}},
        {.id = Temperature, .name = "temperature", .unit = "°C", .codings = {{"external temperature"}},
         .placeholder = {0x00, 0x67}, .sensor = {"Temperature", "temperature", "measurement"},
         .words = {"Temperature", "Temperatur", "Temperatur"}, .shortWords = {"Temperature", "Temperatur", "Temperatur"}},
        {.id = Humidity, .name = "humidity", .unit = "%", .codings = {{"humidity"}}, .placeholder = {0x00, 0xFB, 0x1B},
         .sensor = {"Humidity", "humidity", "measurement"},
         .words = {"Humidity", "Luftfuktighet", "Luftfeuchte"}, .shortWords = {"Humidity", "Luftfukt", "Feuchte"}},
        {.id = ErrorFlags, .name = "error_flags", .codings = {{"error flags"}}, .placeholder = {0x00, 0xFD, 0x17},
         .sensor = {.name = "Error flags", .isDiagnostic = true},
         .words = {"Error flags", "Felflaggor", "Fehlerbits"}, .shortWords = {"Error flags", "Felflaggor", "Fehlerbits"}},
        {.id = BackwardVolume, .name = "backward_volume", .unit = "m³", .since = 2, .isTotal = true,
         .sensor = {"Volume backward", "volume", "total"},
         .words = {"Volume backward", "Volym bakåt", "Volumen rückwärts"},
         .shortWords = {"Backward", "Bakåt", "Rückwärts"}},
        {.id = CoolingEnergy, .name = "cooling_energy", .unit = "kWh", .since = 2, .isTotal = true,
         .sensor = {"Cooling energy", "energy", "total"},
         .words = {"Cooling energy", "Kylenergi", "Kälteenergie"}, .shortWords = {"Cooling", "Kyla", "Kälte"}},
        {.id = DueCoolingEnergy, .name = "due_cooling_energy", .unit = "kWh", .since = 2,
         .sensor = {"Cooling energy at due date", "energy"},
         .words = {"Cooling at the due date", "Kyla vid brytdatum", "Kälte am Stichtag"},
         .shortWords = {"Due cooling", "Brytvärde kyla", "Stichtag Kälte"}},
        {.id = EnergyT1, .name = "energy_t1", .unit = "kWh", .since = 2, .isTotal = true,
         .sensor = {"Energy, tariff 1", "energy", "total"},
         .words = {"Tariff 1", "Tariff 1", "Tarif 1"}, .shortWords = {"Tariff 1", "Tariff 1", "Tarif 1"}},
        {.id = EnergyT2, .name = "energy_t2", .unit = "kWh", .since = 2, .isTotal = true,
         .sensor = {"Energy, tariff 2", "energy", "total"},
         .words = {"Tariff 2", "Tariff 2", "Tarif 2"}, .shortWords = {"Tariff 2", "Tariff 2", "Tarif 2"}},
        {.id = EnergyT3, .name = "energy_t3", .unit = "kWh", .since = 2, .isTotal = true,
         .sensor = {"Energy, tariff 3", "energy", "total"},
         .words = {"Tariff 3", "Tariff 3", "Tarif 3"}, .shortWords = {"Tariff 3", "Tariff 3", "Tarif 3"}},
        {.id = EnergyT4, .name = "energy_t4", .unit = "kWh", .since = 2, .isTotal = true,
         .sensor = {"Energy, tariff 4", "energy", "total"},
         .words = {"Tariff 4", "Tariff 4", "Tarif 4"}, .shortWords = {"Tariff 4", "Tariff 4", "Tarif 4"}},
        {.id = BackwardEnergyT1, .name = "backward_energy_t1", .unit = "kWh", .since = 2, .isTotal = true,
         .sensor = {"Energy returned, tariff 1", "energy", "total"},
         .words = {"Returned, tariff 1", "Återmatad, tariff 1", "Rückgespeist, Tarif 1"},
         .shortWords = {"Out T1", "Ut T1", "Lief. T1"}},
        {.id = BackwardEnergyT2, .name = "backward_energy_t2", .unit = "kWh", .since = 2, .isTotal = true,
         .sensor = {"Energy returned, tariff 2", "energy", "total"},
         .words = {"Returned, tariff 2", "Återmatad, tariff 2", "Rückgespeist, Tarif 2"},
         .shortWords = {"Out T2", "Ut T2", "Lief. T2"}},
        {.id = BackwardEnergyT3, .name = "backward_energy_t3", .unit = "kWh", .since = 2, .isTotal = true,
         .sensor = {"Energy returned, tariff 3", "energy", "total"},
         .words = {"Returned, tariff 3", "Återmatad, tariff 3", "Rückgespeist, Tarif 3"},
         .shortWords = {"Out T3", "Ut T3", "Lief. T3"}},
        {.id = BackwardEnergyT4, .name = "backward_energy_t4", .unit = "kWh", .since = 2, .isTotal = true,
         .sensor = {"Energy returned, tariff 4", "energy", "total"},
         .words = {"Returned, tariff 4", "Återmatad, tariff 4", "Rückgespeist, Tarif 4"},
         .shortWords = {"Out T4", "Ut T4", "Lief. T4"}},
        {.id = Input1, .name = "input1", .since = 2, .isTotal = true,
         .sensor = {"Input 1", "", "total"},
         .words = {"Input 1", "Ingång 1", "Eingang 1"}, .shortWords = {"Input 1", "Ingång 1", "Eingang 1"}},
        {.id = Input2, .name = "input2", .since = 2, .isTotal = true,
         .sensor = {"Input 2", "", "total"},
         .words = {"Input 2", "Ingång 2", "Eingang 2"}, .shortWords = {"Input 2", "Ingång 2", "Eingang 2"}},
        {.id = BatteryDays, .name = "battery_days", .unit = "d", .since = 2,
         .sensor = {"Battery life", "duration", "measurement", true},
         .words = {"Battery life", "Batteritid", "Batterielaufzeit"},
         .shortWords = {"Battery", "Batteri", "Batterie"}},
        {.id = BatteryPercent, .name = "battery_percent", .unit = "%", .since = 2,
         .sensor = {"Battery", "battery", "measurement", true},
         .words = {"Battery", "Batteri", "Batterie"}, .shortWords = {"Battery", "Batteri", "Batterie"}},
        {.id = BatteryVolts, .name = "battery_volts", .unit = "V", .since = 2,
         .sensor = {"Battery voltage", "voltage", "measurement", true},
         .words = {"Battery voltage", "Batterispänning", "Batteriespannung"},
         .shortWords = {"Battery", "Batteri", "Batterie"}},
    });
    static_assert(std::tuple_size_v<decltype(Rows)> == MainQuantityCount);
    return Rows;
}
// clang-format on

const QuantityRow& rowOf(MainQuantity quantity)
{
    return quantityTable()[static_cast<std::size_t>(quantity)];
}

std::string_view nameOf(MainQuantity quantity)
{
    return rowOf(quantity).name;
}

std::string_view unitOf(MainQuantity quantity)
{
    return rowOf(quantity).unit;
}

bool isOfDueDate(MainQuantity quantity)
{
    return nameOf(quantity).starts_with("due_");
}

std::string_view nameOf(MainLayout layout)
{
    constexpr std::array<std::string_view, 6> Names{"water", "heat", "allocator", "electricity", "room", "other"};
    return Names.at(static_cast<std::size_t>(layout));
}

std::span<const MainQuantity> quantitiesOf(MainLayout layout)
{
    using enum MainQuantity;
    static constexpr std::array OfWater{Volume, DueVolume, DueDate, Flow, FlowTemperature, ErrorFlags};
    static constexpr std::array OfHeat{Energy, DueEnergy,       DueDate,           Volume,    Power,
                                       Flow,   FlowTemperature, ReturnTemperature, ErrorFlags};
    static constexpr std::array OfAllocator{Units, DueUnits, DueDate, ErrorFlags};
    static constexpr std::array OfElectricity{Energy, BackwardEnergy, Power, ErrorFlags};
    static constexpr std::array OfRoom{Temperature, Humidity, ErrorFlags};
    static constexpr std::array OfOther{ErrorFlags};
    switch (layout) {
    case MainLayout::Water: return OfWater;
    case MainLayout::Heat: return OfHeat;
    case MainLayout::Allocator: return OfAllocator;
    case MainLayout::Electricity: return OfElectricity;
    case MainLayout::Room: return OfRoom;
    default: return OfOther;
    }
}

std::span<const MainQuantity> allQuantitiesOf(MainLayout layout)
{
    using enum MainQuantity;
    static const auto All = [] {
        std::array<std::vector<MainQuantity>, static_cast<std::size_t>(MainLayout::Count)> all{
            {{BackwardVolume},
             {CoolingEnergy, DueCoolingEnergy},
             {},
             {EnergyT1, EnergyT2, EnergyT3, EnergyT4, BackwardEnergyT1, BackwardEnergyT2, BackwardEnergyT3,
              BackwardEnergyT4}}};
        for (Byte index = 0; std::vector<MainQuantity> & further : all) {
            const auto main = quantitiesOf(MainLayout{index++});
            further.insert(further.begin(), main.begin(), main.end());
            further.insert(further.end(), {Input1, Input2, BatteryDays, BatteryPercent, BatteryVolts});
        }
        return all;
    }();
    return All.at(static_cast<std::size_t>(layout));
}

MainLayout layoutOfMedium(Byte trueMedium)
{
    const auto isAnyOf = [&](std::initializer_list<Byte> media) { return std::ranges::count(media, trueMedium) > 0; };
    if (isAnyOf({0x01, 0x03, 0x06, 0x07, 0x15, 0x16, 0x17, 0x28}))
        return MainLayout::Water;
    if (isAnyOf({0x04, 0x05, 0x0A, 0x0B, 0x0C, 0x0D}))
        return MainLayout::Heat;
    switch (trueMedium) {
    case 0x08: return MainLayout::Allocator;
    case 0x02: return MainLayout::Electricity;
    case 0x1B: return MainLayout::Room;
    default: return MainLayout::Other;
    }
}

} // namespace bridge::wmbus
