#include "app/lists/report_writer.h"

#include "app/lists/cells.h"
#include "app/lists/export.h"
#include "app/system/qt_text.h"
#include "app/system/time_zone.h"
#include "base/text.h"
#include "wmbus/medium.h"

namespace bridge::app {
namespace {

using meterdb::ReportRow;
using Format = ReportStyle::Format;
using Side = std::optional<meterdb::Entry> ReportRow::*;

constexpr std::string_view WorkbookKind = "Report";
constexpr std::string_view CmeHeading = "#serial-number;device-identification;created;value-data-count";

TypedCell orNothing(const std::optional<wmbus::Decimal>& number)
{
    return number ? TypedCell(*number) : TypedCell();
}

TypedCell orNothing(std::string_view text)
{
    return text.empty() ? TypedCell() : std::string(text);
}

/// Of a meter that was never heard, only the id is known.
const Address* fullAddressIn(const ReportRow& row)
{
    return row.stay->meter != Address{row.stay->meter.id} ? &row.stay->meter : nullptr;
}

TypedCell mediumIn(const ReportRow& row)
{
    return fullAddressIn(row) != nullptr ? TypedCell(wmbus::mediumNameOf(row.stay->meter)) : TypedCell();
}

template <Side Reading>
TypedCell totalAt(const ReportRow& row)
{
    return row.*Reading ? TypedCell((row.*Reading)->total) : TypedCell();
}

template <Side Reading>
TypedCell dateAt(const ReportRow& row)
{
    return row.*Reading ? TypedCell(Date((row.*Reading)->day)) : TypedCell();
}

template <Side Reading>
TypedCell sourceAt(const ReportRow& row)
{
    return orNothing(row.*Reading ? nameOf((row.*Reading)->source) : "");
}

struct ReportColumn {
    std::string_view name;
    TypedCell (*cellIn)(const ReportRow&);
    bool isInTable = true;
    bool isOnlyByMonth = false;
};

// Billing systems rely on these names and their order.
constexpr auto ReportColumns = std::to_array<ReportColumn>({
    {"name", [](const ReportRow& row) -> TypedCell { return row.stay->name; }},
    {"id", [](const ReportRow& row) -> TypedCell { return row.stay->meter.id.text(); }},
    {"address",
     [](const ReportRow& row) { return orNothing(fullAddressIn(row) != nullptr ? row.stay->meter.text() : ""); },
     false},
    {"quantity", [](const ReportRow& row) { return orNothing(nameOf(row.kind.quantity)); }},
    {"unit", [](const ReportRow& row) { return orNothing(row.kind.unit()); }},
    {"from", [](const ReportRow& row) -> TypedCell { return Date(row.period.from); }},
    {"to", [](const ReportRow& row) -> TypedCell { return Date(row.period.to); }},
    {"start", totalAt<&ReportRow::start>},
    {"start_date", dateAt<&ReportRow::start>, false},
    {"start_source", sourceAt<&ReportRow::start>, false},
    {"end", totalAt<&ReportRow::end>},
    {"end_date", dateAt<&ReportRow::end>, false},
    {"end_source", sourceAt<&ReportRow::end>, false},
    {"consumption", [](const ReportRow& row) { return orNothing(row.use.amount); }},
    {"note", [](const ReportRow& row) { return orNothing(nameOf(row.use.note)); }},
    {"medium", mediumIn, false},
    {"month_before", [](const ReportRow& row) { return orNothing(row.monthBefore); }, true, true},
    {"year_before", [](const ReportRow& row) { return orNothing(row.yearBefore); }, true, true},
});

std::vector<ReportColumn> columnsFor(Format format, const meterdb::ReportPlan& plan)
{
    std::vector<ReportColumn> columns;
    for (const ReportColumn& column : ReportColumns)
        if ((column.isInTable || format != Format::Table) &&
            (!column.isOnlyByMonth || plan.step == meterdb::ReportPlan::Step::Monthly))
            columns.push_back(column);
    return columns;
}

std::string plainTextOf(const TypedCell& cell, char decimalSign = '.')
{
    if (const auto* number = std::get_if<wmbus::Decimal>(&cell)) {
        std::string text = number->text();
        std::ranges::replace(text, '.', decimalSign);
        return text;
    }
    if (const auto* date = std::get_if<Date>(&cell))
        return isoText(*date);
    return std::holds_alternative<std::string>(cell) ? std::get<std::string>(cell) : "";
}

/// Names have no control characters.
std::string quotedWith(std::string_view text, char escape)
{
    std::string quoted = "\"";
    for (const char letter : text)
        quoted.append(letter == '"' || letter == escape ? 1 : 0, escape).push_back(letter);
    return quoted + '"';
}

class TextWriter : public ReportWriter {
public:
    explicit TextWriter(ScratchFile& file) : m_file(file) {}
    Result<> finish() override
    {
        return m_written.and_then([&] { return m_file.append(m_text); });
    }

protected:
    void write(std::string_view text)
    {
        m_text += text;
        if (m_text.size() < 1U << 16)
            return;
        m_written = m_written.and_then([&] { return m_file.append(m_text); });
        m_text.clear();
    }

private:
    ScratchFile& m_file;
    std::string m_text;
    Result<> m_written;
};

class JsonWriter : public TextWriter {
public:
    JsonWriter(ScratchFile& file, std::vector<ReportColumn> columns) : TextWriter(file), m_columns(std::move(columns))
    {
        write("[");
    }

    void add(const ReportRow& row) override
    {
        write(std::exchange(m_isFirst, false) ? "\n" : ",\n");
        for (const ReportColumn& column : m_columns) {
            const TypedCell cell = column.cellIn(row);
            const std::string text = plainTextOf(cell);
            write(fmt::format("{}\"{}\":{}", &column == m_columns.data() ? '{' : ',', column.name,
                              cell.index() == 0                              ? "null"
                              : std::holds_alternative<wmbus::Decimal>(cell) ? text
                                                                             : quotedWith(text, '\\')));
        }
        write("}");
    }
    Result<> finish() override
    {
        write("\n]\n");
        return TextWriter::finish();
    }

private:
    std::vector<ReportColumn> m_columns;
    bool m_isFirst = true;
};

class CsvWriter : public TextWriter {
public:
    CsvWriter(ScratchFile& file, std::vector<ReportColumn> columns, const ReportStyle& style)
        : TextWriter(file), m_columns(std::move(columns)), m_style(style)
    {
        write(ByteOrderMark);
        writeLine([](const ReportColumn& column) { return std::string(column.name); });
    }

    void add(const ReportRow& row) override
    {
        writeLine([&](const ReportColumn& column) {
            const TypedCell cell = column.cellIn(row);
            const std::string text = plainTextOf(cell, m_style.decimalSign);
            if (!std::holds_alternative<std::string>(cell))
                return text;
            return text.find_first_of(",;\" ") != std::string::npos ? quotedWith(guardFormulas(text), '"')
                                                                    : guardFormulas(text);
        });
    }

private:
    void writeLine(const std::function<std::string(const ReportColumn&)>& textOf)
    {
        for (const ReportColumn& column : m_columns)
            write(textOf(column) + (&column != &m_columns.back() ? std::string(1, m_style.separator) : "\r\n"));
    }

    std::vector<ReportColumn> m_columns;
    ReportStyle m_style;
};

/// A reading that is not of the period's own first or last midnight has its day beside it.
class TableWriter : public TextWriter {
public:
    TableWriter(ScratchFile& file, std::vector<ReportColumn> columns) : TextWriter(file), m_columns(std::move(columns))
    {
        for (const ReportColumn& column : m_columns)
            write(toQt(column.name).toUpper().replace(u'_', u' ').toStdString() +
                  (&column != &m_columns.back() ? "\t" : "\n"));
    }

    void add(const ReportRow& row) override
    {
        const auto remarkOn = [](const std::optional<meterdb::Entry>& reading, meterdb::Day usual) {
            const bool isTyped = reading && reading->source == meterdb::Source::Typed;
            return isTyped || (reading && reading->day != usual)
                       ? fmt::format(" ({}{})", isTyped ? "typed, " : "", isoText(Date(reading->day)))
                       : "";
        };
        for (const ReportColumn& column : m_columns) {
            const std::string text = plainTextOf(column.cellIn(row));
            write(text.empty() && column.name != "note" ? "-" : text);
            write(column.name == "start" ? remarkOn(row.start, row.period.from - meterdb::Days(1))
                  : column.name == "end" ? remarkOn(row.end, row.period.to)
                                         : "");
            write(&column != &m_columns.back() ? "\t" : "\n");
        }
    }

private:
    std::vector<ReportColumn> m_columns;
};

/// Elvaco's value report has readings, not periods: a line for each one that starts or ends a period.
class CmeWriter : public TextWriter {
public:
    CmeWriter(ScratchFile& file, MeterId receiver) : TextWriter(file), m_receiver(receiver) {}

    void add(const ReportRow& row) override
    {
        if (m_stay != row.stay)
            writeMeter();
        m_stay = row.stay;
        if (row.start && row.stay->begin && row.stay->begin->day >= row.period.from)
            m_readings[timeTaken(*row.start)][row.kind.quantity] = row.start->value();
        if (row.end)
            m_readings[timeTaken(*row.end)][row.kind.quantity] = row.end->value();
    }
    Result<> finish() override
    {
        writeMeter();
        return TextWriter::finish();
    }

private:
    /// Name, unit, function, tariff, subunit and storage.
    static std::string headingOf(const wmbus::MainValue& value)
    {
        using enum wmbus::MainQuantity;
        const int number = static_cast<int>(value.quantity);
        const bool hasTariff = value.quantity >= EnergyT1 && value.quantity <= BackwardEnergyT4;
        const int tariff = hasTariff ? (number - static_cast<int>(EnergyT1)) % 4 + 1 : 0;
        const int subunit = value.quantity >= Input1 ? number - static_cast<int>(Input1) + 1 : 0;
        const wmbus::MainQuantity kind = hasTariff ? (value.quantity < BackwardEnergyT1 ? Energy : BackwardEnergy)
                                                   : value.counts.value_or(value.quantity);
        std::string name(kind == Units ? "hca" : nameOf(kind));
        std::ranges::replace(name, '_', '-');
        return fmt::format("{},{},inst-value,{},{},0", name,
                           value.unit() == "m³"    ? "m3"
                           : value.unit() == "kWh" ? "Wh"
                                                   : "",
                           tariff, subunit);
    }

    void writeMeter()
    {
        std::string lastHeading;
        for (const auto& [time, values] : std::exchange(m_readings, {})) {
            std::string heading(CmeHeading);
            std::string line = fmt::format("00{};{};{};00", m_receiver.text(), m_stay->meter.id.text(),
                                           isoText(time).substr(0, 19).replace(10, 1, " "));
            for (const auto& [quantity, value] : values) {
                wmbus::Decimal number = *value.number();
                number.exponent += value.unit() == "kWh" ? 3 : 0;
                heading += ";" + headingOf(value);
                line += ";" + plainTextOf(number, ',');
            }
            write((std::exchange(lastHeading, heading) != heading ? heading + "\r\n" : "") + line + "\r\n");
        }
    }

    MeterId m_receiver;
    const meterdb::Stay* m_stay = nullptr;
    std::map<CalendarTime, std::map<wmbus::MainQuantity, wmbus::MainValue>> m_readings;
};

/// Its second sheet sums each name's meters, each medium by itself.
class XlsxWriter : public ReportWriter {
public:
    XlsxWriter(const ScratchFile& file, std::vector<ReportColumn> columns)
        : m_book(file, WorkbookKind), m_columns(std::move(columns))
    {
        std::vector<std::string> headings;
        for (const ReportColumn& column : m_columns)
            headings.emplace_back(column.name);
        m_book.addSheet("Meters", headings);
        m_book.addSheet("Names", {"name", "medium", "quantity", "unit", "from", "to", "consumption", "meters", "note"});
    }

    void add(const ReportRow& row) override
    {
        std::vector<TypedCell> cells;
        cells.reserve(m_columns.size());
        for (const ReportColumn& column : m_columns)
            cells.push_back(column.cellIn(row));
        m_book.addRow(0, cells);
        turnTo(row);
        if (row.stay->name.empty())
            return;
        const auto sum = std::ranges::find_if(m_sums, [&](const Sum& one) {
            return one.first.kind.quantity == row.kind.quantity && one.first.kind.counts == row.kind.counts &&
                   (mediumIn(one.first) == mediumIn(row) ||
                    (row.stay->begin && row.stay->begin->predecessor == one.last));
        });
        if (sum == m_sums.end())
            return m_sums.push_back({row, row.stay->meter.id, row.use.whole()});
        sum->amount = sum->amount && row.use.whole() ? sum->amount->plus(*row.use.amount) : std::nullopt;
        sum->last = row.stay->meter.id;
        ++sum->meters;
    }
    void noteMissing(const ReportRow& row) override
    {
        turnTo(row);
        m_missing.push_back(row);
    }
    Result<> finish() override
    {
        writeSums();
        return m_book.finish();
    }

private:
    struct Sum {
        ReportRow first;
        /// Its successor belongs to the sum, even if that calls its medium by another name.
        MeterId last;
        std::optional<wmbus::Decimal> amount;
        std::uint64_t meters = 1;
    };

    void turnTo(const ReportRow& row)
    {
        if (m_place != std::pair(row.stay->name, row.period.from))
            writeSums();
        m_place = {row.stay->name, row.period.from};
    }

    void writeSums()
    {
        for (const Sum& sum : std::exchange(m_sums, {})) {
            const ReportRow& row = sum.first;
            const bool isWhole = sum.amount && std::ranges::none_of(m_missing, [&](const ReportRow& missing) {
                                     return fullAddressIn(missing) == nullptr || missing.stay->begin ||
                                            mediumIn(missing) == mediumIn(row);
                                 });
            m_book.addRow(1, {row.stay->name, mediumIn(row), std::string(nameOf(row.kind.quantity)),
                              orNothing(row.kind.unit()), Date(row.period.from), Date(row.period.to),
                              orNothing(isWhole ? sum.amount : std::nullopt), wmbus::Decimal{sum.meters},
                              orNothing(isWhole ? "" : "incomplete")});
        }
        for (const ReportRow& row : std::exchange(m_missing, {}))
            m_book.addRow(1, {row.stay->name,
                              mediumIn(row),
                              {},
                              {},
                              Date(row.period.from),
                              Date(row.period.to),
                              {},
                              wmbus::Decimal{1},
                              "no total of " + row.stay->meter.id.text()});
    }

    WorkbookWriter m_book;
    std::vector<ReportColumn> m_columns;
    std::pair<std::string, meterdb::Day> m_place;
    std::vector<Sum> m_sums;
    std::vector<ReportRow> m_missing;
};

} // namespace

std::string_view nameOf(Format format)
{
    constexpr std::array<std::string_view, 5> Names{"table", "json", "csv", "xlsx", "cme"};
    return Names.at(static_cast<std::size_t>(format));
}

std::string_view ReportStyle::fileEnding() const
{
    return format == Format::Cme ? "csv" : format == Format::Table ? "txt" : nameOf(format);
}

std::string_view ReportStyle::contentType() const
{
    constexpr std::array<std::string_view, 5> Types{"text/plain; charset=utf-8", "application/json",
                                                    "text/csv; charset=utf-8", WorkbookType,
                                                    "text/csv; charset=iso-8859-1"};
    return Types.at(static_cast<std::size_t>(format));
}

std::unique_ptr<ReportWriter> ReportWriter::open(ScratchFile& file, const ReportStyle& style,
                                                 const meterdb::ReportPlan& plan, MeterId receiver)
{
    const std::vector<ReportColumn> columns = columnsFor(style.format, plan);
    switch (style.format) {
    case Format::Table: return std::make_unique<TableWriter>(file, columns);
    case Format::Csv: return std::make_unique<CsvWriter>(file, columns, style);
    case Format::Xlsx: return std::make_unique<XlsxWriter>(file, columns);
    case Format::Cme: return std::make_unique<CmeWriter>(file, receiver);
    default: return std::make_unique<JsonWriter>(file, columns);
    }
}

CalendarTime timeTaken(const meterdb::Entry& reading)
{
    return reading.source == meterdb::Source::Heard || reading.source == meterdb::Source::Typed
               ? reading.time
               : lastSecondOf(reading.day);
}

bool isOwnReport(ByteView file, ByteView next)
{
    const std::string_view text = asText(file);
    const std::string_view heading = text.substr(0, text.find("\r\n"));
    const bool isCsv = heading.starts_with(std::string(ByteOrderMark) + "name") && contains(heading, "start_source") &&
                       (heading.ends_with("medium") || heading.ends_with("year_before"));
    const bool isJson =
        text == "[\n]\n" || (text.starts_with("[\n{\"name\":") && contains(text.substr(0, 1024), "\"start_source\":"));
    // Elvaco's own have another serial number.
    const auto serialIn = [](std::string_view report) { return report.substr(report.find('\n') + 1, 10); };
    const bool isCme = text.starts_with(CmeHeading) && serialIn(text) == serialIn(asText(next));
    return isCsv || isJson || isCme || isOwnWorkbook(file, WorkbookKind);
}

} // namespace bridge::app
