#include "app/web/routes.h"

#include "app/operations/options.h"

#include <QLocale>

namespace bridge::app::web {
namespace {

constexpr std::size_t LargestUploadedBackup = 128U << 20;
constexpr auto ImportParameters =
    "dry_run details skip force name encoding id_column key_column manufacturer_column primary_column name_column";

constexpr auto ReportParameters =
    "from to month year by within format rows meter separator decimal name manufacturer medium key_state "
    "exact_name alarm not_heard unreadable weak weaker_than older_than hex_id";

auto meterBody(bool namesMeter)
{
    return [namesMeter](const QJsonObject& body) { return json::readMeterBody(body, namesMeter); };
}

void listSettings(const Call& call)
{
    call.run(ListSettings(),
             [call](const SettingList& list) { call.reply(Response::json(json::spellSettings(list.settings))); });
}

template <QJsonValue (*Spell)(json::Language)>
void describe(const Call& call)
{
    const auto language = json::readLanguage(call.parameter("language"));
    language ? call.reply(Response::json(Spell(*language))) : call.refuse(Code::BadRequest, language.error());
}

void changeSettings(const Call& call)
{
    call.withBody(json::readSettingsBody, [&](ChangeSettings request) {
        // Released programs lower history-days without a second word; the page asks first.
        request.acceptsLoss = call.isSet("force") || std::ranges::count(request.settings, config::Setting::GlobalKey,
                                                                        &NewSetting::setting) == 0;
        call.answer(request);
    });
}

void startInstallation(const Call& call)
{
    call.withBody(json::readInstallationBody, [&](const StartInstallation& request) { call.answer(request); });
}

void addMeter(const Call& call)
{
    call.withBody(meterBody(true), [&](const json::MeterBody& body) {
        call.answer(PutMeter{body.meter, true, body.edit, {}, call.isSet("force")});
    });
}

void changeMeter(const Call& call)
{
    call.withBody(meterBody(false), [&](const json::MeterBody& body) {
        call.answer(PutMeter{call.subject, false, body.edit, {}, call.isSet("force")});
    });
}

Options takeFactsFrom(QJsonObject& body)
{
    Options given;
    for (const char* fact : {"on", "final", "initial"})
        if (const QJsonValue value = body.take(fact); !value.isUndefined() && !value.isNull())
            given[fact] = value.isDouble()
                              ? QString::number(value.toDouble(), 'f', QLocale::FloatingPointShortest).toStdString()
                              : json::asWord(value);
    return given;
}

void correctExchange(const Call& call)
{
    const auto read = [](QJsonObject body) {
        const Options given = takeFactsFrom(body);
        return body.isEmpty() && !given.empty()
                   ? meterdb::ExchangeFacts::read(given)
                   : failure("give one or more of on, final and initial, and nothing else");
    };
    call.withBody(read, [&](const meterdb::ExchangeFacts& facts) {
        call.answer(ReplaceMeter{"", call.subject, {}, call.isSet("force"), facts});
    });
}

void replaceMeter(const Call& call)
{
    Options given;
    const auto read = [&](QJsonObject body) {
        given = takeFactsFrom(body);
        return json::readMeterBody(body, true);
    };
    call.withBody(read, [&](const json::MeterBody& body) {
        const auto facts = meterdb::ExchangeFacts::read(given);
        if (!facts || body.edit != meterdb::MeterEdit{.key = body.edit.key})
            return call.refuse(
                Code::BadRequest,
                facts ? "only meter, key, on, final and initial can be given; the rest is taken from the old meter"
                      : facts.error());
        call.answer(
            ReplaceMeter{call.subject, body.meter, body.edit, call.isSet("force"), *facts, call.isSet("mistyped")});
    });
}

void tryKey(const Call& call)
{
    const auto readKey = [](const QJsonObject& body) {
        return json::readOnlyText(body, "key").and_then(meterdb::parseRealKey);
    };
    call.withBody(readKey, [&](const Key& key) { call.answer(TryKey{call.subject, key}); });
}

void lockMeters(const Call& call)
{
    call.withBody(json::readLockBody, [&](const LockMeters& request) { call.answer(request); });
}

void deleteMeters(const Call& call)
{
    call.withBody(json::readDeletionBody, [&](const DeleteMeters& request) { call.answer(request); });
}

void confirmClock(const Call& call)
{
    call.withBody(json::readClockBody, [&](const ConfirmClock& request) { call.answer(request); });
}

void listDays(const Call& call)
{
    call.run(GetHistory{call.subject}, [call](const MeterHistory& history) {
        call.answerAside([history] { return Response::json(json::Fields::spell(history.days)); });
    });
}

constexpr auto Routes = std::to_array<Route>({
    {"GET", "status", [](const Call& call) { call.answer(GetStatus()); }},
    {"GET", "check", listFindings, "most"},
    {"GET", "settings", listSettings},
    {"PATCH", "settings", changeSettings, "force"},
    {"GET", "settings/form", describe<json::spellSettingForm>, "language"},
    {"GET", "vocabulary", describe<json::spellVocabulary>, "language"},
    {"POST", "installation", startInstallation},
    {"DELETE", "installation", [](const Call& call) { call.answer(StopInstallation()); }},
    {"GET", "heard", [](const Call& call) { call.answer(ListStrangers()); }},
    {"GET", "meters", listMeters, "fields only at within"},
    {"POST", "meters", addMeter, "force"},
    {"PATCH", "meters", lockMeters},
    {"DELETE", "meters", deleteMeters},
    {"GET", "order", orderMeters, "search show medium radio sort descending most"},
    {"GET", "meters/*", [](const Call& call) { call.answer(ShowMeter{call.subject}); }},
    {"PATCH", "meters/*", changeMeter, "force"},
    {"DELETE", "meters/*",
     [](const Call& call) {
         call.answer(DeleteMeters{{call.subject}, false, call.isSet("forget")});
     },
     "forget"},
    {"POST", "meters/*/replace", replaceMeter, "force mistyped"},
    {"PATCH", "meters/*/exchange", correctExchange, "force"},
    {"DELETE", "meters/*/exchange",
     [](const Call& call) {
         call.answer(UndoExchange{call.subject, call.isSet("force")});
     },
     "force"},
    {"POST", "meters/*/try-key", tryKey},
    {"GET", "meters/*/history", listDays},
    {"GET", "meters/*/reception", [](const Call& call) { call.answer(GetReception{call.subject}); }},
    {"GET", "meters/*/layers", [](const Call& call) { call.answer(GetLayers{call.subject}); }},
    {"GET", "export", exportMeters, "format only at within"},
    {"GET", "report", sendReport, ReportParameters},
    {"POST", "clock/confirm", confirmClock},
    {"POST", "counters/clear", [](const Call& call) { call.answer(ClearCounters()); }},
    {"POST", "damage/dismiss", [](const Call& call) { call.answer(DismissDamage()); }},
    {"GET", "connections", [](const Call& call) { call.answer(ListConnections()); }},
    {"POST", "connections", putConnection},
    {"DELETE", "connections", deleteConnection},
    {"POST", "connections/test", testConnection},
    {"GET", "devices", [](const Call& call) { call.answer(ListDevices()); }},
    {"GET", "schedules", [](const Call& call) { call.answer(ListSchedules()); }},
    {"POST", "schedules/*", putSchedule},
    {"PATCH", "schedules/*", putSchedule},
    {"DELETE", "schedules/*", [](const Call& call) { call.answer(DeleteSchedule{call.subject}); }},
    {"POST", "schedules/*/send", sendSchedule, "on"},
    {"PUT", "password", changePassword},
    {"GET", "modbus-map", mapRegisters, "assume further"},
    {"GET", "template", sendTemplate},
    {"POST", "import", importList, ImportParameters, LargestListFile},
    {"POST", "backup", sendBackup},
    {"POST", "restore", takeBackup, "salvage dry_run", LargestUploadedBackup},
});

} // namespace

std::span<const Route> apiRoutes()
{
    return Routes;
}

} // namespace bridge::app::web
