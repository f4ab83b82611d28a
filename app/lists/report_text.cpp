#include "app/lists/report_columns.h"

#include "app/lists/cells.h"
#include "app/lists/export.h"
#include "app/lists/name_sums.h"
#include "app/system/qt_text.h"
#include "app/system/time_zone.h"

namespace bridge::app {
namespace {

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
    JsonWriter(ScratchFile& file, std::vector<ReportColumn> columns, ReportStyle::Rows rows)
        : TextWriter(file), m_columns(std::move(columns)), m_rows(rows)
    {
        write("[");
    }

    void add(const ReportRow& row) override
    {
        if (m_rows == ReportStyle::Rows::Names)
            return m_sums.add(row);
        for (const ReportColumn& column : m_columns)
            writeField(column.name, column.cellIn(row), &column == m_columns.data());
        write("}");
    }
    void noteMissing(const ReportRow& row) override
    {
        if (m_rows != ReportStyle::Rows::Totals)
            add(row);
    }
    Result<> finish() override
    {
        m_sums.finish();
        write("\n]\n");
        return TextWriter::finish();
    }

private:
    void writeField(std::string_view name, const TypedCell& cell, bool beginsRow)
    {
        const std::string text = plainTextOf(cell);
        write(fmt::format("{}\"{}\":{}",
                          !beginsRow                        ? ","
                          : std::exchange(m_isFirst, false) ? "\n{"
                                                            : ",\n{",
                          name,
                          cell.index() == 0                              ? "null"
                          : std::holds_alternative<wmbus::Decimal>(cell) ? text
                                                                         : quotedWith(text, '\\')));
    }

    std::vector<ReportColumn> m_columns;
    ReportStyle::Rows m_rows;
    bool m_isFirst = true;
    NameSums m_sums{[this, names = NameSums::headings()](const std::vector<TypedCell>& cells) {
        for (std::size_t index = 0; index < cells.size(); ++index)
            writeField(names[index], cells[index], index == 0);
        write("}");
    }};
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
            std::string text = plainTextOf(cell, m_style.decimalSign);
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
            if (std::exchange(lastHeading, heading) != heading)
                write(heading + "\r\n");
            write(line + "\r\n");
        }
    }

    MeterId m_receiver;
    const meterdb::Stay* m_stay = nullptr;
    std::map<CalendarTime, std::map<wmbus::MainQuantity, wmbus::MainValue>> m_readings;
};

} // namespace

std::unique_ptr<ReportWriter> openTextReport(ScratchFile& file, const ReportStyle& style,
                                             const std::vector<ReportColumn>& columns, MeterId receiver)
{
    switch (style.format) {
    case ReportStyle::Format::Table: return std::make_unique<TableWriter>(file, columns);
    case ReportStyle::Format::Csv: return std::make_unique<CsvWriter>(file, columns, style);
    case ReportStyle::Format::Cme: return std::make_unique<CmeWriter>(file, receiver);
    default: return std::make_unique<JsonWriter>(file, columns, style.rows);
    }
}

} // namespace bridge::app
