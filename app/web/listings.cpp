// The calls that go through every meter, a page in a turn.
#include "app/json/meter_export.h"
#include "app/json/register_map.h"
#include "app/lists/export.h"
#include "app/web/call.h"
#include "base/text.h"
#include "wmbus/medium.h"

#include <QJsonDocument>

namespace bridge::app::web {
namespace {

constexpr auto CsvType = "text/csv; charset=utf-8";
constexpr auto ListHasChanged = "the meter list changed while it was read; try again";

struct Listing {
    /// Its body is what comes before the first meter.
    Response start;
    std::function<std::string(const MeterView&)> spell;
    std::string end;

    std::string textOf(const MeterPage& page) const
    {
        std::string text;
        for (const MeterView& meter : page.meters)
            text += spell(meter);
        return page.next ? text : text + end;
    }
};

/// It is broken off if the list changes meanwhile: a meter could be missing from it, or be there twice.
void stream(const Call& call, const ListMeters& request, Listing format)
{
    call.run(request, [call, request, listing = std::make_shared<Listing>(std::move(format))](const MeterPage& first) {
        Response response = listing->start;
        response.body += listing->textOf(first);
        const auto next = std::make_shared<std::optional<meterdb::MeterHandle>>(first.next);
        const auto more = [operations = call.operations, rest = request, listing, next,
                           revision = first.revision](const Response::TakePiece& take) mutable {
            if (!*next)
                return take("");
            rest.from = **next;
            operations->run(rest, [=](const Result<MeterPage>& page) {
                if (!page || page->revision != revision)
                    return take(failure(ListHasChanged));
                *next = page->next;
                take(listing->textOf(*page));
            });
        };
        if (first.next)
            response.more = more;
        call.reply(std::move(response));
    });
}

using AllMeters = std::shared_ptr<std::vector<MeterView>>;

void collect(const Call& call, const std::function<void(const AllMeters&)>& then, const meterdb::MeterHandle& from = {},
             const AllMeters& meters = std::make_shared<std::vector<MeterView>>(), std::uint64_t revision = 0)
{
    meters->reserve(call.stored.receiver().meters().sizeWithExpected());
    call.run(ListMeters{from}, [=](MeterPage page) {
        if (!meters->empty() && page.revision != revision)
            return call.refuse(Code::Busy, ListHasChanged);
        std::ranges::move(page.meters, std::back_inserter(*meters));
        if (!page.next)
            return then(meters);
        call.later([=, next = *page.next, revision = page.revision] { collect(call, then, next, meters, revision); });
    });
}

void answerWithFindings(const Call& call, const AllMeters& meters)
{
    call.run(GetStatus(), [call, meters](const Status& status) {
        call.answerAside([most = parseInteger(call.parameter("most")), meters, status] {
            const std::vector<Finding> findings = findingsIn(status, std::exchange(*meters, {}));
            return Response::json(most > 0 ? json::spellFirstFindings(findings, *most) : json::Fields::spell(findings));
        });
    });
}

Result<ListMeters> readListing(const Call& call)
{
    ListMeters request{.at = parseIsoDate(call.parameter("at"))};
    if (call.request->query.contains("at") && !request.at)
        return failure("at: {} is no date; write it as 2026-12-31", excerpt(call.parameter("at")));
    if (const std::string only = call.parameter("only"); !only.empty()) {
        for (const std::string_view text : split(only, ',')) {
            const auto meter = meterdb::parseMeterName(text);
            if (!meter)
                return failure("only: {}", meter.error());
            request.only.push_back(*meter);
        }
    }
    return request;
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
    const QStringList wanted = toQt(call.parameter("fields")).split(u',', Qt::SkipEmptyParts).mid(0, 64);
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

void exportMeters(const Call& call)
{
    const auto request = readListing(call);
    const std::string format = call.parameter("format");
    if (!request || (!format.empty() && format != "csv" && format != "json"))
        return call.refuse(Code::BadRequest, request ? "format must be csv or json" : request.error());
    const bool isJson = format == "json";
    json::MeterExport list(isJson ? json::ListFormat::Json : json::ListFormat::Csv, false);
    const std::string name =
        fmt::format("-meters{}.{}", request->at ? "-" + isoText(*request->at) : "", isJson ? "json" : "csv");
    const Response start{Code::Ok,
                         isJson ? "application/json" : CsvType,
                         std::string(isJson ? "" : ByteOrderMark) + list.start(),
                         {asDownload(call, name)}};
    stream(call, *request, {start, [list](const MeterView& meter) mutable { return list.add(meter); }, list.end()});
}

void listFindings(const Call& call)
{
    Call alone = call;
    alone.reply = [call](Response response) {
        call.reply(std::move(response));
        if (call.server != nullptr)
            call.turns.finishAlone();
    };
    call.turns.postAlone([alone] { collect(alone, std::bind_front(answerWithFindings, alone)); });
}

void mapRegisters(const Call& call)
{
    const auto medium = wmbus::parseMedium(call.parameter("assume"));
    if (!medium && !call.parameter("assume").empty())
        return call.refuse(Code::BadRequest, "assume: " + medium.error());
    const auto assumed = medium ? std::optional(wmbus::layoutOfMedium(*medium)) : std::nullopt;
    const Response start{Code::Ok,
                         CsvType,
                         std::string(ByteOrderMark) + csvLine(json::registerMapHeadings()),
                         {asDownload(call, "-modbus.csv")}};
    stream(call, {}, {start, [assumed](const MeterView& meter) { return json::registerMapCsv(meter, assumed); }});
}

} // namespace bridge::app::web
