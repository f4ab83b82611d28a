#include "app/json/api_bodies.h"

#include "app/json/message_codes.h"
#include "app/system/events.h"
#include "base/text.h"
#include "lcd_ui/words/setting_words.h"

#include <QJsonDocument>

namespace bridge::app::json {
namespace {

/// A misspelt field must not be passed over: it may have held a key.
Result<> checkFieldNames(const QJsonObject& body, const std::vector<std::string>& allowed)
{
    for (const QString& name : body.keys())
        if (std::ranges::count(allowed, name.toStdString()) == 0)
            return failure("there is no field {}; allowed: {}", excerpt(name.toStdString()), joined(allowed, ", "));
    return {};
}

template <typename Value, typename Parse>
Result<> readWord(const QJsonObject& body, const char* field, std::optional<Value>& into, Parse parse)
{
    if (!body.contains(field))
        return {};
    return parse(asWord(body[field])).map([&](const Value& value) { into = value; }).map_error([&](const auto& cause) {
        return fmt::format("{}: {}", field, cause);
    });
}

template <typename Value>
Result<> readTyped(const QJsonObject& body, const char* field, Value& into, std::string_view kind)
{
    return !body.contains(field) || Fields::take(body[field], into) ? Result<>()
                                                                    : failure("{} must be {}", field, kind);
}

Result<> checkHas(const QJsonObject& body, const char* field)
{
    return body.contains(field) ? Result<>() : failure("the body needs the field {}", field);
}

Result<> firstFailure(std::initializer_list<Result<>> results)
{
    const auto* failed = std::ranges::find(results, false, &Result<>::has_value);
    return failed != results.end() ? *failed : Result<>();
}

QJsonValue spellSettingField(const config::SettingRow& row, Language language)
{
    using Type = config::SettingRow::Type;
    constexpr std::array<std::string_view, 4> Groups{"wireless", "wireless", "wired", "system"};
    const lcd::SettingWords& words = lcd::wordsOf(row.id);
    QJsonArray choices;
    for (const config::Choice& choice : row.choices)
        choices.append(QJsonObject{{"value", toQt(choice.name)},
                                   {"label", toQt(lcd::wordsOf(choice, row.id).texts.at(language))}});
    Fields fields;
    fields.show("name", row.name);
    fields.show("group", Groups.at(row.menu.page));
    fields.show("label", words.label.texts.at(language));
    fields.show("help", words.help.texts.at(language));
    fields.show("unit", row.unit);
    fields.show("secret", row.access == config::SettingRow::Access::Secret);
    fields.show("choices", QJsonValue(choices));
    fields.show("lowest", row.type == Type::Number ? encode(row.range.lowest) : QJsonValue());
    fields.show("highest", row.type == Type::Number ? encode(row.range.highest) : QJsonValue());
    return fields.object();
}

} // namespace

Result<QJsonObject> parseBody(ByteView body)
{
    QJsonParseError error{};
    const QJsonDocument document = QJsonDocument::fromJson(body.empty() ? "{}" : toByteArray(body), &error);
    if (!document.isObject())
        return failure("the body must be a JSON object{}",
                       document.isNull() ? ": " + error.errorString().toStdString() : "");
    return document.object();
}

QJsonValue spellError(const std::string& cause)
{
    QJsonObject error = spellCode(cause);
    error.insert("error", error.take("text"));
    if (meterdb::lossIn(cause)) {
        error.insert("error", toQt(cause + "; the parameter force=true does it"));
        error.insert("needs_force", true);
    }
    return error;
}

Result<std::string> readOnlyText(const QJsonObject& body, const char* field)
{
    if (!body[field].isString())
        return failure("the body needs the field {}, as text", field);
    return checkFieldNames(body, {field}).map([&] { return body[field].toString().toStdString(); });
}

Result<MeterBody> readMeterBody(const QJsonObject& body, bool namesMeter)
{
    std::vector<std::string> allowed(namesMeter ? 1 : 0, "meter");
    for (const meterdb::MeterField& field : meterdb::meterFields())
        allowed.emplace_back(field.name);
    MeterBody read;
    Result<> all = firstFailure(
        {checkFieldNames(body, allowed),
         namesMeter && !body.contains("meter") ? failure("the body needs the field meter, with its id") : Result<>(),
         readTyped(body, "meter", read.meter, "text")});
    for (const meterdb::MeterField& field : meterdb::meterFields())
        if (all && body.contains(toQt(field.name)))
            all = decode(field, body[toQt(field.name)], read.edit);
    if (meterdb::isBlankKey(asWord(body["key"])))
        return failure("key: all F means none on the wire; give null to remove the key, or all-ff for that real key");
    return all.map([&] { return read; });
}

Result<ChangeSettings> readSettingsBody(const QJsonObject& body)
{
    ChangeSettings request;
    for (const QString& name : body.keys()) {
        const auto row = config::findSetting(name.toStdString());
        const auto value = row ? config::parseValue(**row, asWord(body[name])) : failure(row);
        if (!value)
            return failure(value);
        request.settings.push_back({(*row)->id, *value});
    }
    return request;
}

Result<StartInstallation> readInstallationBody(const QJsonObject& body)
{
    StartInstallation request;
    std::optional<config::SettingValue> filter;
    const auto parseFilter = std::bind_front(config::parseValue, config::rowOf(config::Setting::InstallFilter));
    return firstFailure({checkFieldNames(body, {"minutes", "continuous", "filter"}),
                         readTyped(body, "minutes", request.plan.length, "a whole number"),
                         readTyped(body, "continuous", request.plan.isContinuous, "true or false"),
                         readWord(body, "filter", filter, parseFilter)})
        .map([&] {
            if (filter)
                request.plan.filter = config::InstallFilter::unpack(std::get<std::int64_t>(*filter));
            return request;
        });
}

Result<LockMeters> readLockBody(const QJsonObject& body)
{
    LockMeters request;
    return firstFailure({checkFieldNames(body, {"meters", "locked"}), checkHas(body, "meters"),
                         checkHas(body, "locked"), readTyped(body, "meters", request.meters, "a list of texts"),
                         readTyped(body, "locked", request.locked, "true or false")})
        .map([&] { return request; });
}

Result<DeleteMeters> readDeletionBody(const QJsonObject& body)
{
    DeleteMeters request;
    return firstFailure({checkFieldNames(body, {"meters", "forget"}), checkHas(body, "meters"),
                         readTyped(body, "meters", request.meters, "a list of texts"),
                         readTyped(body, "forget", request.forgets, "true or false")})
        .map([&] { return request; });
}

Result<ConfirmClock> readClockBody(const QJsonObject& body)
{
    ConfirmClock request;
    return firstFailure({checkFieldNames(body, {"time"}),
                         readTyped(body, "time", request.time, "such as 2026-12-31T12:00:00+00:00")})
        .map([&] { return request; });
}

Result<PutConnection> readConnectionBody(const QJsonObject& body)
{
    PutConnection request;
    return firstFailure(
               {checkFieldNames(body, {"kind", "entry", "replaces", "user", "password"}), checkHas(body, "kind"),
                checkHas(body, "entry"),
                readTyped(body, "kind", request.kind, "radio, slave, master, modbus, forward or broker"),
                readTyped(body, "entry", request.entry, "text"), readTyped(body, "replaces", request.replaces, "text"),
                readTyped(body, "user", request.user, "text"), readTyped(body, "password", request.password, "text")})
        .map([&] { return request; });
}

Result<Options> readOptionsBody(const QJsonObject& body, const std::vector<std::string>& known)
{
    Options options;
    for (const QString& name : body.keys())
        options[name.toStdString()] = body[name].isNull()   ? ""
                                      : body[name].isBool() ? (body[name].toBool() ? "true" : "false")
                                                            : asWord(body[name]);
    return checkFieldNames(body, known).map([&] { return options; });
}

Result<PasswordBody> readPasswordBody(const QJsonObject& body)
{
    PasswordBody read;
    const Result<> all = firstFailure({checkFieldNames(body, {"password", "viewer", "code"}),
                                       checkHas(body, "password"), readTyped(body, "password", read.password, "text"),
                                       readTyped(body, "viewer", read.isViewers, "true or false"),
                                       readTyped(body, "code", read.code, "text")});
    if (all && !read.password && !read.isViewers)
        return failure("only the password of the login that reads can be removed here");
    return all.map([&] { return read; });
}

Result<Language> readLanguage(std::string_view code)
{
    constexpr std::array<std::string_view, 3> Codes{"en", "sv", "de"};
    const auto* found = std::ranges::find(Codes, code.empty() ? "en" : code);
    return found != Codes.end() ? Result<Language>(found - Codes.begin()) : failure("language must be en, sv or de");
}

QJsonValue spellVocabulary(Language language)
{
    constexpr std::array Kinds{"flag", "text", "key", "number", "code"};
    const auto words = [&](const Phrase& phrase) { return toQt(phrase.texts.at(language)); };
    QJsonArray fields;
    for (const meterdb::MeterField& field : meterdb::meterFields())
        fields.append(QJsonObject{{"name", toQt(field.name)},
                                  {"kind", Kinds.at(static_cast<std::size_t>(field.kind()))},
                                  {"label", words(field.label)},
                                  {"hint", words(field.hint)},
                                  {"reported_as", toQt(field.reportedAs)},
                                  {"seldom_used", field.isSeldomUsed}});
    QJsonObject quantities;
    for (const wmbus::QuantityRow& row : wmbus::quantityTable())
        quantities.insert(toQt(row.name), QJsonObject{{"label", words(row.words)}, {"unit", toQt(row.unit)}});
    QJsonObject layouts;
    for (wmbus::MainLayout layout{}; layout < wmbus::MainLayout::Count; layout = wmbus::MainLayout(Byte(layout) + 1))
        layouts.insert(toQt(nameOf(layout)), Fields::spell(allQuantitiesOf(layout)));
    QJsonObject alarms;
    for (const wmbus::Alarm alarm : wmbus::alarmsAmong(~wmbus::AlarmSet()))
        alarms.insert(toQt(nameOf(alarm)), words(rowOf(alarm).words));
    return QJsonObject{{"fields", fields}, {"quantities", quantities}, {"layouts", layouts}, {"alarms", alarms}};
}

QJsonValue spellSettingForm(Language language)
{
    std::vector<config::SettingRow> rows(config::settingTable().begin(), config::settingTable().end());
    std::erase_if(rows, [](const config::SettingRow& row) { return !lcd::hasWords(row.id); });
    std::ranges::stable_sort(
        rows, {}, [](const config::SettingRow& row) { return row.menu.position > 0 ? row.menu.position : 100; });
    QJsonArray form;
    for (const config::SettingRow& row : rows)
        form.append(spellSettingField(row, language));
    return form;
}

QJsonValue spellSession(const meterdb::WebAccess& access, std::optional<CallerRole> role)
{
    QJsonObject session{{"has_password", access.password.has_value()}, {"logged_in", role.has_value()}};
    if (role) {
        session.insert("admin", role != CallerRole::Viewer);
        session.insert("has_viewer", access.viewersPassword.has_value());
    }
    return session;
}

QJsonValue spellFound(const MeterSearch::Found& found)
{
    QJsonArray radios;
    for (const auto& [radio, hears, best, alone] : found.radios)
        radios.append(QJsonObject{{"radio", toQt(radio)},
                                  {"hears", encode(hears)},
                                  {"hears_best", encode(best)},
                                  {"hears_alone", encode(alone)}});
    return QJsonObject{{"total", encode(found.total)},
                       {"matching", encode(found.matching)},
                       {"meters", Fields::spell(found.meters)},
                       {"media", Fields::spell(found.media)},
                       {"radios", radios}};
}

QJsonValue withColumns(const QJsonValue& outcome, const TableColumns& table)
{
    QJsonArray columns;
    for (const auto& [heading, example, use] : table.columns)
        columns.append(QJsonObject{{"heading", toQt(heading)}, {"example", toQt(example)}, {"use", toQt(use)}});
    QJsonObject object = outcome.toObject();
    object.insert("columns", columns);
    return object;
}

QJsonValue spellFirstFindings(const std::vector<Finding>& findings, std::size_t most)
{
    std::map<const Finding::Kind*, std::size_t> counts;
    for (const Finding& finding : findings)
        ++counts[finding.kind];
    std::map<const Finding::Kind*, std::size_t> shown;
    QJsonArray array;
    for (const Finding& finding : findings) {
        if (shown[finding.kind]++ >= most)
            continue;
        QJsonObject object = Fields::spell(finding).toObject();
        object.insert("of_its_kind", encode(counts[finding.kind]));
        object.insert("name", toQt(finding.name));
        object.insert("coded_detail", spellCode(finding.detail));
        array.append(object);
    }
    return array;
}

} // namespace bridge::app::json
