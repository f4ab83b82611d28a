#include "app/control/requests.h"
#include "meterdb/meter_name.h"

namespace bridge::app {
namespace {

using config::Setting;
using config::SettingRow;

QJsonObject describeSetting(const Request& request, const SettingRow& row)
{
    const config::SettingValue value = request.receiver().valueOf(row.id, request.now());
    const bool unusedKey = row.type == SettingRow::Type::Key && !request.receiver().settings().globalKey();
    const bool hidden = row.access == SettingRow::Access::Secret && !unusedKey && !request.flag("show_keys");
    QJsonValue shown = toQt(unusedKey ? "none" : config::formatValue(row, value));
    if (row.type == SettingRow::Type::Number)
        shown = qint64{std::get<std::int64_t>(value)};
    return {{"name", toQt(row.name)},       {"value", hidden ? QJsonValue() : shown},
            {"unit", toQt(row.unit)},       {"allowed", toQt(config::allowedValues(row))},
            {"writable", row.isWritable()}, {"help", toQt(row.help)}};
}

} // namespace

void listSettings(const Request& request)
{
    QJsonArray settings;
    if (request.body.contains("name")) {
        const auto row = config::findSetting(request.text("name"));
        if (!row)
            return request.reply(failure(row));
        settings.append(describeSetting(request, **row));
    } else {
        for (const SettingRow& row : config::settingTable())
            if (row.access != SettingRow::Access::Obsolete)
                settings.append(describeSetting(request, row));
    }
    request.reply(QJsonObject{{"settings", settings}});
}

void changeSettings(const Request& request)
{
    const QJsonArray words = request.body.value("words").toArray();
    const auto edit = [words](meterdb::Draft& draft) -> Result<> {
        for (qsizetype index = 0; index + 1 < words.size(); index += 2) {
            const auto row = config::findSetting(textOf(words[index]));
            if (!row)
                return failure(row);
            if (!(*row)->isWritable())
                return failure("{} can only be read", (*row)->name);
            const auto value = config::parseValue(**row, textOf(words[index + 1]));
            if (auto done = value ? draft.set((*row)->id, *value) : failure(value); !done)
                return done;
        }
        return {};
    };
    request.commit(edit, [words] {
        const auto isBlank = [](const QJsonValue& word) { return meterdb::isBlankKey(textOf(word)); };
        if (std::none_of(words.begin(), words.end(), isBlank))
            return QJsonObject();
        return withWarnings({}, {"a global key of all F is taken as \"none\"; a meter that really has that key gets it "
                                 "by 'meters set METER --key all-ff'"});
    });
}

void startInstallation(const Request& request)
{
    const auto edit = [request](meterdb::Draft& draft) -> Result<> {
        // The filter is always set, so that one from an earlier installation cannot hide meters.
        const auto filter = config::parseValue(config::rowOf(Setting::InstallFilter), request.text("filter"));
        if (auto done = filter ? draft.set(Setting::InstallFilter, *filter) : failure(filter); !done)
            return done;
        if (request.flag("clear"))
            draft.deleteAllMeters();
        const Minutes length(request.body.value("minutes").toInteger(draft.settings().number(Setting::InstallTime)));
        return draft.startInstallation(request.flag("continuous") ? std::nullopt : std::optional(length));
    };
    request.commit(edit, [request] {
        return QJsonObject{{"minutes", qint64{std::get<std::int64_t>(
                                           request.receiver().valueOf(Setting::InstallLeft, request.now()))}}};
    });
}

void stopInstallation(const Request& request)
{
    const auto edit = [](meterdb::Draft& draft) {
        draft.stopInstallation();
        return Result<>();
    };
    request.commit(edit, [request] {
        return QJsonObject{{"meters", static_cast<qint64>(request.receiver().meters().size())}};
    });
}

} // namespace bridge::app
