// The calls that go through every meter, a page in a turn.
#include "app/json/meter_export.h"
#include "app/json/register_map.h"
#include "app/json/wired_template.h"
#include "app/lists/export.h"
#include "app/operations/meter_search.h"
#include "app/web/call.h"
#include "base/text.h"

#include <QJsonDocument>

namespace bridge::app::web {
namespace {

constexpr auto CsvType = "text/csv; charset=utf-8";

struct ListSpelling {
    /// Its body is what comes before the first meter.
    Response start;
    std::function<std::string(const MeterView&)> spell;
    std::string end;

    std::string textOf(const MeterPage& page) const
    {
        std::string text;
        for (const MeterView& meter : page.meters)
            text += spell(meter);
        return page.hasMore ? text : text + end;
    }
};

void stream(const Call& call, const ListMeters& request, ListSpelling format)
{
    call.run(request, [call, request,
                       spelling = std::make_shared<ListSpelling>(std::move(format))](const MeterPage& first) {
        Response response = spelling->start;
        response.body += spelling->textOf(first);
        const auto more = [operations = call.operations, at = request.at, within = request.within, spelling,
                           hasMore = std::make_shared<bool>(true)](const Response::TakePiece& take) {
            if (!*hasMore)
                return take("");
            operations->run(ListMeters{.goesOn = true, .at = at, .within = within}, [=](const Result<MeterPage>& page) {
                *hasMore = page && page->hasMore;
                take(page.map([&](const MeterPage& next) { return spelling->textOf(next); }));
            });
        };
        if (first.hasMore)
            response.more = more;
        call.reply(std::move(response));
    });
}

using AllMeters = std::shared_ptr<std::vector<MeterView>>;

void collect(const Call& call, const std::function<void(const AllMeters&)>& then, const ListMeters& request = {},
             const AllMeters& meters = std::make_shared<std::vector<MeterView>>())
{
    meters->reserve(call.stored.receiver().meters().sizeWithExpected());
    ListMeters next = request;
    next.goesOn = !meters->empty();
    call.run(next, [=](MeterPage page) {
        std::ranges::move(page.meters, std::back_inserter(*meters));
        page.hasMore ? call.later([=] { collect(call, then, request, meters); }) : then(meters);
    });
}

void searchOn(const Call& call, const std::shared_ptr<MeterSearch>& search, bool goesOn)
{
    call.run(ListMeters{.goesOn = goesOn}, [=](const MeterPage& page) {
        for (const MeterView& meter : page.meters)
            search->take(meter);
        if (page.hasMore)
            return call.later([=] { searchOn(call, search, true); });
        call.answerAside([search] { return Response::json(json::spellFound(search->finish())); });
    });
}

void answerWithFindings(const Call& call, const std::vector<MetersPattern>& patterns, const AllMeters& meters)
{
    call.run(GetStatus(), [call, meters, patterns](const Status& status) {
        call.answerAside([most = parseInteger(call.parameter("most")), meters, status, patterns] {
            const std::vector<Finding> findings = findingsIn(status, std::exchange(*meters, {}), patterns);
            return Response::json(most > 0 ? json::spellFirstFindings(findings, *most) : json::Fields::spell(findings));
        });
    });
}

void answerWithWorkbook(const Call& call, const std::string& name, const AllMeters& meters)
{
    call.answerAside([meters, download = asDownload(call, name)] {
        const Result<Bytes> book = json::exportWorkbook(std::exchange(*meters, {}), false);
        return book ? Response{Code::Ok, std::string(WorkbookType), std::string(asText(*book)), {download}}
                    : Response::error(Code::Refused, book.error());
    });
}

Result<ListMeters> readListing(const Call& call)
{
    OptionReader given(call.request->query);
    ListMeters request{.at = given.date("at"),
                       .within = static_cast<std::uint16_t>(given.number("within", 0, 366).value_or(0))};
    if (const std::string only = call.parameter("only"); !only.empty()) {
        for (const std::string_view text : split(only, ',')) {
            const auto meter = meterdb::parseMeterName(text);
            if (!meter)
                return failure("only: {}", meter.error());
            request.only.push_back(*meter);
        }
    }
    return given.giving(request);
}

} // namespace

std::pair<std::string, std::string> asDownload(const Call& call, std::string_view endOfName)
{
    const MeterId receiver = call.stored.receiver().settings().digits(config::Setting::SerialNumber);
    return {"Content-Disposition", fmt::format("attachment; filename=\"{}{}\"", receiver.text(), endOfName)};
}

void listMeters(const Call& call)
{
    const auto request = readListing(call);
    if (!request)
        return call.refuse(Code::BadRequest, request.error());
    QStringList wanted = toQt(call.parameter("fields")).split(u',', Qt::SkipEmptyParts);
    wanted.removeDuplicates();
    const QStringList known = json::Fields::spell(MeterView()).toObject().keys();
    for (const QString& field : wanted)
        if (!known.contains(field))
            return call.refuse(Code::BadRequest,
                               fmt::format("fields: a meter has no field {}; it has {}", excerpt(field.toStdString()),
                                           known.join(", ").toStdString()));
    const auto spell = [wanted, isFirst = true](const MeterView& meter) mutable {
        const QJsonObject all = json::Fields::spell(meter).toObject();
        QJsonObject some;
        for (const QString& field : wanted)
            some.insert(field, all[field]);
        return (std::exchange(isFirst, false) ? "\n" : ",\n") +
               QJsonDocument(wanted.empty() ? all : some).toJson(QJsonDocument::Compact).toStdString();
    };
    stream(call, *request, {{Code::Ok, "application/json", "["}, spell, "\n]\n"});
}

void orderMeters(const Call& call)
{
    auto search = MeterSearch::read(call.request->query);
    search ? searchOn(call, std::make_shared<MeterSearch>(std::move(*search)), false)
           : call.refuse(Code::BadRequest, search.error());
}

void exportMeters(const Call& call)
{
    const auto request = readListing(call);
    const std::string format = call.parameter("format");
    if (!request || (!format.empty() && format != "csv" && format != "json" && format != "xlsx"))
        return call.refuse(Code::BadRequest, request ? "format must be csv, json or xlsx" : request.error());
    const std::string name =
        fmt::format("-meters{}.{}", request->at ? "-" + isoText(*request->at) : "", format.empty() ? "csv" : format);
    if (format == "xlsx")
        return collect(call, std::bind_front(answerWithWorkbook, call, name), *request);
    const bool isJson = format == "json";
    json::MeterExport list(isJson ? json::ListFormat::Json : json::ListFormat::Csv, false);
    const Response start{Code::Ok,
                         isJson ? "application/json" : CsvType,
                         std::string(isJson ? "" : ByteOrderMark) + list.start(),
                         {asDownload(call, name)}};
    stream(call, *request, {start, [list](const MeterView& meter) mutable { return list.add(meter); }, list.end()});
}

void listFindings(const Call& call)
{
    if (call.request->query.contains("most") && !(parseInteger(call.parameter("most")) >= 0))
        return call.refuse(Code::BadRequest, "most must be a whole number");
    Call alone = call;
    alone.reply = [call](Response response) {
        call.reply(std::move(response));
        if (call.server != nullptr)
            call.turns.finishAlone();
    };
    call.turns.postAlone([alone] {
        alone.run(FindPatterns(), [alone](const std::vector<MetersPattern>& patterns) {
            collect(alone, std::bind_front(answerWithFindings, alone, patterns));
        });
    });
}

void mapRegisters(const Call& call)
{
    const auto choice = json::MapChoice::of(call.parameter("assume"), call.isSet("further"));
    if (!choice)
        return call.refuse(Code::BadRequest, "assume: " + choice.error());
    const Response start{Code::Ok,
                         CsvType,
                         std::string(ByteOrderMark) + csvLine(json::registerMapHeadings()),
                         {asDownload(call, "-modbus.csv")}};
    stream(call, {}, {start, [choice](const MeterView& meter) { return json::registerMapCsv(meter, *choice); }});
}

void sendTemplate(const Call& call)
{
    std::string lines(ByteOrderMark);
    for (auto& row : json::tableOf(json::templateOf({}, call.stored.receiver().settings().informationField())))
        lines += csvLine(std::move(row));
    call.reply({Code::Ok, CsvType, lines, {asDownload(call, "-template.csv")}});
}

} // namespace bridge::app::web
