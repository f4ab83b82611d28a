// Files on their way in and out: key lists, reports and backups.
#include "app/operations/report_order.h"
#include "app/web/call.h"
#include "base/text.h"

namespace bridge::app::web {
namespace {

/// An uploaded list on its way through the operations.
struct Upload {
    Call call;
    SuppliedList list;
    TableColumns table;
    json::ImportReport report;

    void fail(const std::string& cause) const
    {
        call.reply(Response::json(json::withColumns(json::spellError(cause), table), Code::Refused));
    }
};

void fetchReport(const std::shared_ptr<Upload>& upload)
{
    upload->call.run(TakeImported(), [upload](const ImportedPage& page) {
        std::ranges::copy(page.meters, std::back_inserter(upload->report.meters));
        if (!page.meters.empty())
            return upload->call.later([upload] { fetchReport(upload); });
        upload->call.answerAside([report = std::move(upload->report), table = upload->table] {
            return Response::json(json::withColumns(json::withCodes(json::Fields::spell(report)), table));
        });
    });
}

void runImport(const std::shared_ptr<Upload>& upload)
{
    const Call& call = upload->call;
    call.operations->run(
        RunImport{upload->list.sources, call.isSet("dry_run"), call.isSet("force"), call.isSet("details")},
        [upload](const Result<Done>& done) {
            if (!done)
                return upload->fail(done.error());
            std::ranges::copy(done->warnings, std::back_inserter(upload->report.warnings));
            fetchReport(upload);
        });
}

void handOver(const std::shared_ptr<Upload>& upload)
{
    constexpr std::size_t EntriesInPart = 2000;
    std::deque<ListEntry>& entries = upload->list.entries;
    if (entries.empty())
        return runImport(upload);
    AddToImport part;
    for (; !entries.empty() && part.entries.size() < EntriesInPart; entries.pop_front())
        part.entries.push_back(std::move(entries.front()));
    upload->call.operations->run(part, [upload](const Result<Done>& added) {
        added ? upload->call.later([upload] { handOver(upload); }) : upload->fail(added.error());
    });
}

ListOptions listOptionsOf(const Call& call)
{
    ListOptions options{call.parameter("id_column"),           call.parameter("key_column"),
                        call.parameter("manufacturer_column"), call.parameter("primary_column"),
                        call.parameter("name_column"),         call.parameter("encoding")};
    options.password = [password = call.secretIn("x-list-password")]() -> Result<std::string> {
        if (password.empty())
            return failure("it is encrypted, and needs its password");
        return password;
    };
    return options;
}

void sendPieces(const Call& call, std::string_view type, const std::string& endOfName)
{
    const auto more = [operations = call.operations](const Response::TakePiece& take) {
        operations->run(TakePiece(), [take](const Result<Piece>& piece) {
            take(piece.map([](const Piece& taken) { return std::string(asText(taken.bytes)); }));
        });
    };
    call.reply({Code::Ok, std::string(type), "", {asDownload(call, endOfName)}, more});
}

} // namespace

void importList(const Call& call)
{
    auto upload = std::make_shared<Upload>(Upload{call});
    const std::string name = call.parameter("name").empty() ? "the list" : printable(call.parameter("name"));
    call.stored.runAside([upload, name, options = listOptionsOf(call)]() mutable -> Worker::Completion {
        options.onColumns = [&](const TableColumns& table) {
            const auto& known = upload->table.columns;
            if (std::ranges::count(known, "id", &TableColumns::Column::use) == 0)
                upload->table = table;
        };
        const Result<> read =
            readMeterList(name, std::move(upload->call.request->body), options).and_then([&](SuppliedList list) {
                upload->list = std::move(list);
                return mergeEntries(upload->list);
            });
        const std::string skipped = upload->call.parameter("skip");
        const auto names = split(skipped, ',');
        std::erase_if(upload->list.entries, [skips = std::set(names.begin(), names.end())](const ListEntry& entry) {
            return skips.contains(meterdb::textOf(entry.meter));
        });
        upload->report = {.notes = upload->list.notes, .warnings = upload->list.warnings()};
        // Moved, so that the call is let go of on the event loop.
        return [upload = std::move(upload), read] { read ? handOver(upload) : upload->fail(read.error()); };
    });
}

void sendReport(const Call& call)
{
    const auto order = ReportOrder::read(call.request->query);
    if (!order)
        return call.refuse(Code::BadRequest, order.error());
    call.run(MakeReport{call.request->query}, [call, style = order->style](const ReportMade& made) {
        sendPieces(call, style.contentType(), fmt::format("-report-{}.{}", made.period, style.fileEnding()));
    });
}

void sendBackup(const Call& call)
{
    const auto send = [call](const BackupMade& /*made*/) {
        const std::optional<Date> today = call.stored.clock().moment().date;
        sendPieces(call, "application/octet-stream", (today ? "-" + isoText(*today) : "") + ".backup");
    };
    call.withBody([](const QJsonObject& body) { return json::readOnlyText(body, "password"); },
                  [&](const std::string& password) {
                      call.doorkeeper.checkPassword(*call.request, password, call.reply,
                                                    [call, send] { call.run(MakeBackup(), send); });
                  });
}

void takeBackup(const Call& call)
{
    call.run(AddToRestore{std::move(call.request->body)}, [call](const Done&) {
        call.answer(
            RunRestore{.salvages = call.isSet("salvage"), .acceptsLoss = true, .isDryRun = call.isSet("dry_run")});
    });
}

} // namespace bridge::app::web
