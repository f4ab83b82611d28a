#include "wmbus/records/quantities.h"

#include "base/cursor.h"
#include "base/text.h"
#include "wmbus/records/records.h"

#include <algorithm>
#include <array>
#include <fmt/core.h>

namespace bridge::wmbus {
namespace {

using Kind = Quantity::Kind;

/// A run of codes for one quantity. Each step is a power of ten, or the next unit of time where the unit is `Time`.
struct VifRange {
    Byte first;
    Byte last;
    std::string_view name;
    std::string_view unit = {};
    int exponent = 0;
    Kind kind = Kind::Number;
};

constexpr std::string_view Time = "time";
constexpr std::array<std::string_view, 6> TimeUnits{"s", "min", "h", "d", "months", "years"};

constexpr auto PrimaryVifs = std::to_array<VifRange>({
    {0x00, 0x07, "energy", "kWh", -6},
    {0x08, 0x0F, "energy", "MJ", -6},
    {0x10, 0x17, "volume", "m³", -6},
    {0x18, 0x1F, "mass", "kg", -3},
    {0x20, 0x23, "on time", Time},
    {0x24, 0x27, "operating time", Time},
    {0x28, 0x2F, "power", "W", -3},
    {0x30, 0x37, "power", "kJ/h", -3},
    {0x38, 0x3F, "flow", "m³/h", -6},
    {0x40, 0x47, "flow", "m³/min", -7},
    {0x48, 0x4F, "flow", "m³/s", -9},
    {0x50, 0x57, "mass flow", "kg/h", -3},
    {0x58, 0x5B, "flow temperature", "°C", -3},
    {0x5C, 0x5F, "return temperature", "°C", -3},
    {0x60, 0x63, "temperature difference", "K", -3},
    {0x64, 0x67, "external temperature", "°C", -3},
    {0x68, 0x6B, "pressure", "bar", -3},
    {0x6C, 0x6C, "date", "", 0, Kind::TimePoint},
    {0x6D, 0x6D, "date and time", "", 0, Kind::TimePoint},
    {0x6E, 0x6E, "heat cost units"},
    {0x70, 0x73, "averaging duration", Time},
    {0x74, 0x77, "age", Time, 0, Kind::Unsigned},
    {0x78, 0x78, "fabrication number", "", 0, Kind::Digits},
    {0x79, 0x79, "identification", "", 0, Kind::Identification},
    {0x7A, 0x7A, "bus address", "", 0, Kind::Unsigned},
    {0x7F, 0x7F, "maker's own", "", 0, Kind::Opaque},
});

constexpr auto VifsAfterFd = std::to_array<VifRange>({
    {0x00, 0x03, "credit", "", -3},
    {0x04, 0x07, "debit", "", -3},
    {0x08, 0x08, "access number", "", 0, Kind::Unsigned},
    {0x09, 0x09, "medium", "", 0, Kind::Flags},
    {0x0A, 0x0A, "manufacturer", "", 0, Kind::Flags},
    {0x0B, 0x0B, "parameter set", "", 0, Kind::Digits},
    {0x0C, 0x0C, "model", "", 0, Kind::Digits},
    {0x0D, 0x0D, "hardware version", "", 0, Kind::Digits},
    {0x0E, 0x0E, "firmware version", "", 0, Kind::Digits},
    {0x0F, 0x0F, "software version", "", 0, Kind::Digits},
    {0x10, 0x10, "customer location", "", 0, Kind::Digits},
    {0x11, 0x11, "customer", "", 0, Kind::Digits},
    {0x16, 0x16, "password", "", 0, Kind::Digits},
    {0x17, 0x17, "error flags", "", 0, Kind::Flags},
    {0x18, 0x18, "error mask", "", 0, Kind::Flags},
    {0x1A, 0x1A, "digital output", "", 0, Kind::Flags},
    {0x1B, 0x1B, "digital input", "", 0, Kind::Flags},
    {0x1C, 0x1C, "baud rate", "Bd", 0, Kind::Unsigned},
    {0x20, 0x20, "first storage number", "", 0, Kind::Unsigned},
    {0x21, 0x21, "last storage number", "", 0, Kind::Unsigned},
    {0x22, 0x22, "storage block size", "", 0, Kind::Unsigned},
    {0x24, 0x29, "storage interval", Time},
    {0x2C, 0x2F, "time since readout", Time},
    {0x3A, 0x3A, "count"},
    {0x3B, 0x3B, "wireless telegram", "", 0, Kind::Opaque},
    {0x3C, 0x3F, "transmission period", Time},
    {0x40, 0x4F, "voltage", "V", -9},
    {0x50, 0x5F, "current", "A", -12},
    {0x60, 0x60, "reset counter", "", 0, Kind::Unsigned},
    {0x61, 0x61, "cumulation counter", "", 0, Kind::Unsigned},
    {0x67, 0x67, "supplier information", "", 0, Kind::Flags},
    {0x70, 0x70, "battery change", "", 0, Kind::TimePoint},
    {0x71, 0x71, "signal level"},
    {0x74, 0x74, "battery left", "d"},
});

constexpr auto VifsAfterFb = std::to_array<VifRange>({
    {0x00, 0x01, "energy", "MWh", -1},
    {0x02, 0x03, "reactive energy", "kvarh"},
    {0x04, 0x05, "apparent energy", "kVAh"},
    {0x08, 0x09, "energy", "GJ", -1},
    {0x0C, 0x0F, "energy", "Mcal", -1},
    {0x10, 0x11, "volume", "m³", 2},
    {0x14, 0x17, "reactive power", "kvar", -3},
    {0x18, 0x19, "mass", "t", 2},
    {0x1A, 0x1B, "humidity", "%", -1},
    {0x28, 0x29, "power", "MW", -1},
    {0x2A, 0x2A, "phase between voltages", "°", -1},
    {0x2B, 0x2B, "phase of current", "°", -1},
    {0x2C, 0x2F, "frequency", "Hz", -3},
    {0x30, 0x31, "power", "GJ/h", -1},
    {0x34, 0x37, "apparent power", "kVA", -3},
    {0x58, 0x5B, "flow temperature", "°F", -3},
    {0x5C, 0x5F, "return temperature", "°F", -3},
    {0x60, 0x63, "temperature difference", "°F", -3},
    {0x64, 0x67, "external temperature", "°F", -3},
    {0x74, 0x77, "temperature limit", "°C", -3},
    {0x78, 0x7F, "cumulated maximum power", "W", -3},
});

/// VIFEs that qualify a quantity and leave its unit alone.
constexpr auto Qualifiers = std::to_array<VifRange>({
    {0x12, 0x12, "average"},
    {0x28, 0x29, "per input pulse"},
    {0x2A, 0x2B, "per output pulse"},
    {0x3A, 0x3A, "uncorrected"},
    {0x3B, 0x3B, "forward"},
    {0x3C, 0x3C, "backward"},
    {0x3E, 0x3E, "at base conditions"},
    {0x40, 0x40, "lower limit"},
    {0x48, 0x48, "upper limit"},
    {0x7E, 0x7E, "future"},
});

const VifRange* findRange(std::span<const VifRange> table, Byte code)
{
    const auto found =
        std::ranges::find_if(table, [&](const VifRange& range) { return code >= range.first && code <= range.last; });
    return found != table.end() ? &*found : nullptr;
}

Quantity lookUp(std::span<const VifRange> table, Byte vif)
{
    const Byte code = vif & 0x7F;
    const VifRange* range = findRange(table, code);
    if (range == nullptr)
        return {.name = "unknown quantity", .kind = Kind::Opaque};
    const auto step = static_cast<Byte>(code - range->first);
    const bool isTime = range->unit == Time;
    return {.name = std::string(range->name),
            .unit = std::string(isTime ? TimeUnits.at(step) : range->unit),
            .exponent = isTime ? 0 : range->exponent + step,
            .kind = range->kind};
}

Quantity readBaseQuantity(Cursor& in)
{
    const Byte vif = in.u8();
    if (vif == 0xFD && startsWith(in.rest(), {0xFD, 0x02})) {
        in.take(2);
        return {.name = "battery left", .unit = "months"};
    }
    if (vif == 0xFD)
        return lookUp(VifsAfterFd, in.u8());
    if (vif == 0xFB)
        return lookUp(VifsAfterFb, in.u8());
    if (!isPlainTextVif(vif))
        return lookUp(PrimaryVifs, vif);
    const PlainText unit = readPlainText(in, vif).value_or(PlainText());
    in = Cursor(unit.extensions);
    return {.name = printable(encodeUtf8(std::u32string(unit.text.rbegin(), unit.text.rend())))};
}

std::string_view limitIn(Byte durationCode)
{
    if (durationCode >= 0x60)
        return "";
    return (durationCode & 0x08) != 0 ? " above its upper limit" : " below its lower limit";
}

/// The code that follows the VIFE FC.
bool extendByPhase(Quantity& quantity, Byte code)
{
    if (code < 1 || code > 3)
        return false;
    quantity.name += fmt::format(", L{}", code);
    return true;
}

/// False for a VIFE that changes the meaning in a way that we cannot tell.
bool extend(Quantity& quantity, Byte code)
{
    const bool namesMoment = code == 0x39 || (code & 0x72) == 0x42 || (code & 0x7A) == 0x6A;
    if (const VifRange* qualifier = findRange(Qualifiers, code))
        quantity.name += fmt::format(", {}", qualifier->name);
    else if (code >= 0x70 && code <= 0x77)
        quantity.exponent += code - 0x76;
    else if (code == 0x7D)
        quantity.exponent += 3;
    else if (code >= 0x20 && code <= 0x23)
        quantity.unit += fmt::format("/{}", TimeUnits.at(code - 0x20U));
    else if (namesMoment)
        quantity = {.name = "time of " + quantity.name, .kind = Kind::TimePoint};
    else if (code >= 0x50 && code <= 0x67)
        quantity = {.name = "duration of " + quantity.name + std::string(limitIn(code)),
                    .unit = std::string(TimeUnits.at(code & 3U))};
    else if (code == 0x13 || code == 0x1E || code == 0x1F)
        quantity.profile = code == 0x13 ? Quantity::Profile::Backward : Quantity::Profile::Forward;
    else if ((code >= 0x01 && code <= 0x0F) || (code >= 0x15 && code <= 0x18))
        quantity.faulty = true;
    else
        return code == 0x00 || code == 0x1D; // "no error", and "as the standard defines it"
    return true;
}

} // namespace

Quantity describeQuantity(ByteView vifAndExtensions)
{
    constexpr Byte MakersExtensions = 0x7F;
    Cursor in(vifAndExtensions);
    Quantity quantity = readBaseQuantity(in);
    while (!in.atEnd() && quantity.kind != Kind::Opaque) {
        const Byte vife = in.u8();
        const Byte code = vife & 0x7F;
        // Kamstrup's heat meters have other things than heat cost units under that VIF.
        if (code == MakersExtensions && vifAndExtensions[0] == 0xEE)
            quantity = {.name = "maker's own", .kind = Kind::Opaque};
        if (code == MakersExtensions) {
            quantity.name += quantity.kind != Kind::Opaque ? fmt::format(", maker's variant {}", toHex(in.rest())) : "";
            break;
        }
        const bool isKnown = vife == 0xFC ? extendByPhase(quantity, in.u8() & 0x7F) : extend(quantity, code);
        if (!isKnown)
            quantity = {.name = quantity.name, .kind = Kind::Opaque};
    }
    if (quantity.kind == Kind::Opaque && !startsWith(vifAndExtensions, {0xFD, 0x3B}))
        quantity.name += fmt::format(" (VIF {})", toHex(vifAndExtensions));
    return quantity;
}

} // namespace bridge::wmbus
