#include "wmbus/records/measurement.h"

#include "base/text.h"
#include "wmbus/records/dates.h"
#include "wmbus/records/quantities.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <fmt/core.h>

namespace bridge::wmbus {
namespace {

enum class Coding { Absent, Binary, Real, Bcd, NegativeBcd, Text };

struct CodedValue {
    Coding coding;
    ByteView bytes;
};

CodedValue codingOf(const Record& record)
{
    const Byte field = record.header[0] & 0x0F;
    if (record.value.empty())
        return {Coding::Absent, {}};
    if (field == 0x05)
        return {Coding::Real, record.value};
    if (field != 0x0D)
        return {field < 0x08 ? Coding::Binary : Coding::Bcd, record.value};
    const Byte lvar = record.value[0];
    const ByteView bytes = record.value.subspan(1);
    if (lvar < 0xC0)
        return {Coding::Text, bytes};
    if (bytes.empty())
        return {Coding::Absent, {}};
    if (lvar < 0xE0)
        return {lvar < 0xD0 ? Coding::Bcd : Coding::NegativeBcd, bytes};
    return {Coding::Binary, bytes};
}

std::string highByteFirst(ByteView bytes)
{
    return toHex(Bytes(bytes.rbegin(), bytes.rend()));
}

std::string scaled(bool negative, std::string digits, int exponent)
{
    const auto decimals = static_cast<std::size_t>(std::max(0, -exponent));
    digits.append(static_cast<std::size_t>(std::max(0, exponent)), '0');
    digits.erase(0, digits.find_first_not_of('0'));
    const bool zero = digits.empty();
    if (digits.size() <= decimals)
        digits.insert(0, decimals + 1 - digits.size(), '0');
    if (decimals > 0)
        digits.insert(digits.size() - decimals, ".");
    return negative && !zero ? "-" + digits : digits;
}

std::optional<std::string> bcdNumber(const CodedValue& value, int exponent)
{
    std::string digits = highByteFirst(value.bytes);
    const bool minusDigit = digits[0] == 'F';
    if (minusDigit)
        digits.erase(0, 1);
    if (!isDigits(digits))
        return std::nullopt;
    return scaled(minusDigit || value.coding == Coding::NegativeBcd, digits, exponent);
}

std::optional<std::string> binaryNumber(ByteView bytes, const Quantity& quantity)
{
    const std::uint64_t raw = littleEndian(bytes);
    const std::uint64_t signBit = std::uint64_t{1} << (8 * bytes.size() - 1);
    const bool negative = quantity.kind == Quantity::Kind::Number && (raw & signBit) != 0;
    if (negative && raw == signBit)
        return std::nullopt; // the standard's mark for "no valid value"
    return scaled(negative, std::to_string(negative ? (signBit << 1) - raw : raw), quantity.exponent);
}

std::optional<std::string> number(const CodedValue& value, const Quantity& quantity)
{
    if (value.coding == Coding::Binary)
        return binaryNumber(value.bytes, quantity);
    if (value.coding != Coding::Real)
        return bcdNumber(value, quantity.exponent);
    const auto real = std::bit_cast<float>(static_cast<std::uint32_t>(littleEndian(value.bytes)));
    if (!std::isfinite(real))
        return std::nullopt;
    return fmt::format("{:.7g}", double{real} * std::pow(10.0, quantity.exponent));
}

void setValue(Measurement& measurement, const CodedValue& value, const Quantity& quantity)
{
    using Kind = Quantity::Kind;
    const auto isLetter = [](Byte byte) { return byte >= 0x20 && byte < 0x7F; };
    const bool isText = value.coding == Coding::Text;
    if (value.coding == Coding::Absent) {
        measurement.value = "no data";
    } else if (quantity.faulty) {
        measurement.value = "invalid";
    } else if (quantity.kind != Kind::Opaque && isText && std::ranges::all_of(value.bytes, isLetter)) {
        measurement.value.assign(value.bytes.rbegin(), value.bytes.rend());
    } else if (quantity.kind == Kind::Opaque || isText || value.bytes.size() > sizeof(std::uint64_t)) {
        measurement.value = "hex " + toHex(value.bytes);
    } else if (quantity.kind == Kind::TimePoint) {
        measurement.value = describeTimePoint(value.bytes).value_or("hex " + toHex(value.bytes));
    } else if (quantity.kind == Kind::Flags) {
        measurement.value = "0x" + highByteFirst(value.bytes);
    } else if (quantity.kind == Kind::Digits && value.coding == Coding::Bcd) {
        measurement.value = highByteFirst(value.bytes);
    } else {
        const auto text = number(value, quantity);
        measurement.value = text.value_or("invalid");
        measurement.unit = text ? quantity.unit : "";
    }
}

} // namespace

std::string_view nameOf(Measurement::Function function)
{
    constexpr std::array<std::string_view, 4> Names{"instantaneous", "maximum", "minimum", "during error"};
    return Names.at(static_cast<std::size_t>(function));
}

std::string Measurement::label() const
{
    std::vector<std::string> notes;
    if (storage != 0)
        notes.push_back(fmt::format("storage {}", storage));
    if (tariff != 0)
        notes.push_back(fmt::format("tariff {}", tariff));
    if (subunit != 0)
        notes.push_back(fmt::format("subunit {}", subunit));
    if (function != Function::Instantaneous)
        notes.emplace_back(nameOf(function));
    return notes.empty() ? quantity : fmt::format("{} ({})", quantity, joined(notes, ", "));
}

Measurement measure(const Record& record)
{
    Cursor in(record.header);
    Byte field = in.u8();
    Measurement measurement{.storage = field >> 6 & 1U, .function = static_cast<Measurement::Function>(field >> 4 & 3)};
    for (unsigned index = 0; (field & 0x80) != 0; ++index) {
        field = in.u8();
        measurement.storage |= std::uint64_t{field & 0x0FU} << (1 + 4 * index);
        measurement.tariff |= (field >> 4 & 3U) << (2 * index);
        measurement.subunit |= (field >> 6 & 1U) << index;
    }
    const Quantity quantity = describeQuantity(in.rest());
    measurement.quantity = quantity.name;
    setValue(measurement, codingOf(record), quantity);
    return measurement;
}

std::vector<Measurement> measure(const RecordList& list)
{
    std::vector<Measurement> measurements;
    for (const Record& record : list.records)
        measurements.push_back(measure(record));
    if (list.manufacturerData && !list.manufacturerData->empty())
        measurements.push_back({.quantity = "maker's data", .value = "hex " + toHex(*list.manufacturerData)});
    return measurements;
}

} // namespace bridge::wmbus
