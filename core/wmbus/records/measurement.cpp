#include "wmbus/records/measurement.h"

#include "base/address.h"
#include "base/text.h"
#include "wmbus/records/coded_value.h"
#include "wmbus/records/dates.h"
#include "wmbus/records/profile.h"
#include "wmbus/records/quantities.h"

#include <algorithm>
#include <array>

namespace bridge::wmbus {
namespace {

Measurement::Value valueOf(const CodedValue& value, const Quantity& quantity)
{
    using Kind = Quantity::Kind;
    using Coding = CodedValue::Coding;
    const auto isLetter = [](Byte byte) { return byte >= 0x20 && byte < 0x7F; };
    const bool isText = value.coding == Coding::Text;
    const bool isRaw = quantity.kind == Kind::Opaque || quantity.profile;
    if (value.coding == Coding::Absent)
        return "no data";
    if (quantity.faulty)
        return "invalid";
    if (!isRaw && isText && std::ranges::all_of(value.bytes, isLetter))
        return std::string(value.bytes.rbegin(), value.bytes.rend());
    if (isRaw || isText || value.bytes.size() > sizeof(std::uint64_t))
        return "hex " + toHex(value.bytes);
    if (quantity.kind == Kind::TimePoint)
        return describeTimePoint(value.bytes).value_or("hex " + toHex(value.bytes));
    if (quantity.kind == Kind::Flags)
        return "0x" + value.highByteFirst();
    if (Cursor in(value.bytes); quantity.kind == Kind::Identification && value.bytes.size() == 8)
        return Address::readWired(in).text();
    if ((quantity.kind == Kind::Digits || quantity.kind == Kind::Identification) && value.coding == Coding::Bcd)
        return value.highByteFirst();
    const auto number = value.number(quantity.exponent, quantity.kind == Kind::Number);
    return number ? Measurement::Value(*number) : "invalid";
}

/// A profile starts from the value and the date of its own storage number.
ProfileBase baseOf(const Measurement& profile, const Quantity& quantity, const RecordList& list,
                   const std::vector<Measurement>& measurements)
{
    ProfileBase base;
    for (std::size_t index = 0; index < list.records.size(); ++index) {
        const Measurement& other = measurements[index];
        if (other.storage != profile.storage || other.function != profile.function)
            continue;
        const bool isSameRegister = other.tariff == profile.tariff && other.subunit == profile.subunit;
        if (!base.value && isSameRegister && other.number() != nullptr && other.quantity == quantity.name &&
            other.unit == quantity.unit)
            base.value = *other.number();
        const bool isForAll = other.tariff == 0 && other.subunit == 0 && base.time.empty();
        if ((isSameRegister || isForAll) && (other.quantity == "date" || other.quantity == "date and time"))
            base.time = list.records[index].value;
    }
    return base;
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

std::string Measurement::valueText() const
{
    if (const auto* series = std::get_if<Series>(&value))
        return fmt::format("{} {}", series->points.size(), series->areChanges ? "changes" : "values");
    return number() != nullptr ? number()->text() : std::get<std::string>(value);
}

Measurement measure(const Record& record)
{
    const Register which = record.whichRegister();
    Measurement measurement{.storage = which.storage,
                            .tariff = which.tariff,
                            .subunit = which.subunit,
                            .function = static_cast<Measurement::Function>(which.function)};
    const Quantity quantity = describeQuantity(record.vifs());
    measurement.quantity = quantity.profile ? quantity.name + ", profile" : quantity.name;
    measurement.value = valueOf(CodedValue::of(record.header[0], record.value), quantity);
    measurement.unit = measurement.number() != nullptr ? quantity.unit : "";
    return measurement;
}

std::vector<Measurement> measure(const RecordList& list)
{
    std::vector<Measurement> measurements;
    for (const Record& record : list.records)
        measurements.push_back(measure(record));
    for (std::size_t index = 0; index < list.records.size(); ++index) {
        const Record& record = list.records[index];
        const Quantity quantity = (record.header[0] & 0x0F) == 0x0D ? describeQuantity(record.vifs()) : Quantity();
        if (!quantity.profile || quantity.kind != Quantity::Kind::Number || quantity.faulty)
            continue;
        Measurement& profile = measurements[index];
        if (auto series =
                readProfile(record.value.subspan(1), quantity, baseOf(profile, quantity, list, measurements))) {
            profile.value = std::move(*series);
            profile.unit = quantity.unit;
        }
    }
    if (list.manufacturerData && !list.manufacturerData->empty())
        measurements.push_back({.quantity = "maker's data", .value = "hex " + toHex(*list.manufacturerData)});
    return measurements;
}

} // namespace bridge::wmbus
