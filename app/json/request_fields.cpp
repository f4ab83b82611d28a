// What only passes through the control socket.
// To add an operation, declare the request and its reply in app/operations/requests.h, with `onlyLooks` if a viewer may
// ask it, and write its `perform`. Map their fields here, and list it in messages.h. For the API, give it a row in
// app/web/routes.cpp, and one in docs/web.md.
#include "app/json/messages.h"
#include "base/text.h"

namespace bridge::app::json {

void mapFields(Fields& fields, Done& value)
{
    fields.map("warnings", value.warnings);
}

void mapFields(Fields& fields, ConfirmClock& value)
{
    fields.map("time", value.time);
}

void mapFields(Fields& fields, PressKeys& value)
{
    fields.map("keys", value.keys);
}

void mapFields(Fields& fields, lcd::KeyPress& value)
{
    auto name = static_cast<Byte>(value.name);
    auto character = static_cast<Byte>(value.character);
    fields.map("name", name);
    fields.map("character", character);
    if (fields.isReading())
        value = {static_cast<lcd::KeyPress::Name>(std::min<Byte>(name, lcd::KeyPress::Typed)),
                 static_cast<char>(character)};
}

void mapFields(Fields& fields, lcd::Screen& value)
{
    using lcd::Screen;
    std::vector<std::string> rows;
    std::vector<int> inverse;
    for (int row = 0; row < Screen::Rows && !fields.isReading(); ++row) {
        rows.push_back(value.rowText(row));
        inverse.push_back(0);
        for (int column = 0; column < Screen::Columns; ++column)
            inverse.back() |= value.at(row, column).inverse ? 1 << column : 0;
    }
    fields.map("rows", rows);
    fields.map("inverse", inverse);
    fields.map("contrast", value.contrast);
    fields.map("takes_letters", value.takesLetters);
    rows.resize(Screen::Rows);
    inverse.resize(Screen::Rows);
    for (int row = 0; row < Screen::Rows && fields.isReading(); ++row) {
        const std::u32string text = decodeUtf8(rows[row]);
        for (int column = 0; column < std::min(static_cast<int>(text.size()), Screen::Columns); ++column)
            value.put(row, column, encodeUtf8(text.substr(column, 1)), (inverse[row] >> column & 1) != 0);
    }
}

void mapFields(Fields& fields, SettingView& value)
{
    fields.map("setting", value.setting);
    fields.map("text", value.text);
}

void mapFields(Fields& fields, SettingList& value)
{
    fields.map("settings", value.settings);
}

void mapFields(Fields& fields, ListSettings& value)
{
    fields.map("with_secrets", value.withSecrets);
}

void mapFields(Fields& fields, NewSetting& value)
{
    fields.map("setting", value.setting);
    std::optional<Key> key =
        std::holds_alternative<Key>(value.value) ? std::optional(std::get<Key>(value.value)) : std::nullopt;
    auto text = std::holds_alternative<std::string>(value.value) ? std::optional(std::get<std::string>(value.value))
                                                                 : std::nullopt;
    std::int64_t number = key || text ? 0 : std::get<std::int64_t>(value.value);
    fields.mapIfSet("key", key);
    fields.mapIfSet("text", text);
    fields.map("number", number);
    if (fields.isReading())
        value.value = key ? config::SettingValue(*key) : text ? config::SettingValue(*text) : number;
}

void mapFields(Fields& fields, ChangedSettings& value)
{
    fields.map("before", value.before);
    fields.map("after", value.after);
    fields.map("warnings", value.warnings);
}

void mapFields(Fields& fields, ChangeSettings& value)
{
    fields.map("accepts_loss", value.acceptsLoss);
    fields.map("settings", value.settings);
}

void mapFields(Fields& fields, InstallationState& value)
{
    fields.map("minutes_left", value.left);
    fields.map("meters", value.meters);
}

void mapFields(Fields& fields, StartInstallation& value)
{
    fields.map("minutes", value.plan.length);
    fields.map("continuous", value.plan.isContinuous);
    fields.map("clear", value.plan.deletesAllMeters);
    fields.map("filter", value.plan.filter);
}

void mapFields(Fields& fields, ListMeters& value)
{
    fields.map("goes_on", value.goesOn);
    fields.map("at", value.at);
    fields.map("within", value.within);
    fields.map("with_keys", value.withKeys);
}

void mapFields(Fields& fields, ShowMeter& value)
{
    fields.map("meter", value.meter);
    fields.map("with_keys", value.withKeys);
}

void mapFields(Fields& fields, meterdb::MeterEdit& value)
{
    fields.mapSetup(value.appliedTo({}), value,
                    [&](const meterdb::MeterField& field) { return field.isGivenIn(value); });
}

void mapFields(Fields& fields, PutMeter& value)
{
    fields.map("accepts_key_loss", value.acceptsKeyLoss);
    fields.map("accepts_loss", value.acceptsLoss);
    fields.map("meter", value.meter);
    fields.map("new", value.isNew);
    fields.map("edit", value.edit);
    fields.map("format", value.format);
}

void mapFields(Fields& fields, ReplaceMeter& value)
{
    fields.map("accepts_loss", value.acceptsLoss);
    fields.map("old", value.old);
    fields.map("mistyped", value.correctsId);
    fields.map("on", value.facts.on);
    fields.map("final", value.facts.final);
    fields.map("initial", value.facts.initial);
    fields.map("meter", value.meter);
    fields.map("edit", value.edit);
}

void mapFields(Fields& fields, UndoExchange& value)
{
    fields.map("accepts_loss", value.acceptsLoss);
    fields.map("meter", value.meter);
}

void mapFields(Fields& fields, DeleteMeters& value)
{
    fields.map("meters", value.meters);
    fields.map("all", value.all);
    fields.map("forget", value.forgets);
}

void mapFields(Fields& fields, TelegramKeys& value)
{
    fields.map("keys", value.keys);
}

void mapFields(Fields& fields, GetKeysFor& value)
{
    fields.map("telegram", value.telegram);
}

void mapFields(Fields& fields, ListEntry& value)
{
    fields.map("source", value.place.source);
    fields.map("number", value.place.number);
    fields.map("meter", value.meter);
    fields.map("edit", value.edit);
    fields.mapIfSet("slot", value.edit.slot);
    fields.mapIfSet("key_is_for", value.edit.keyIsFor);
    fields.mapIfSet("version_in_doubt", value.edit.hasVersionInDoubt);
    fields.mapIfSet("other_id", value.otherId);
}

void mapFields(Fields& fields, AddToImport& value)
{
    fields.map("entries", value.entries);
}

void mapFields(Fields& fields, RunImport& value)
{
    fields.map("sources", value.sources);
    fields.map("dry_run", value.isDryRun);
    fields.map("force", value.replacesWorkingKeys);
}

void mapFields(Fields& fields, BackupMade& value)
{
    fields.map("serial_number", value.serialNumber);
    fields.map("meters", value.meters);
}

void mapFields(Fields& fields, Piece& value)
{
    fields.map("bytes", value.bytes);
}

void mapFields(Fields& fields, RestorePreview& value)
{
    fields.map("serial_number", value.serialNumber);
    fields.map("made_at", value.madeAt);
    fields.map("lost_meters", value.lostMeters);
    fields.map("lost_names", value.lostNames);
    fields.map("lost_keys", value.lostKeys);
    fields.map("lost_connections", value.lostConnections);
}

void mapFields(Fields& fields, Restored& value)
{
    fields.mapIfSet("preview", value.preview);
    fields.map("meters", value.meters);
    fields.map("salvaged", value.isSalvaged);
    fields.map("whole", value.isWhole);
    fields.map("has_settings", value.hasSettings);
    fields.map("lost_readings", value.lostReadings);
    fields.map("secondary_address", value.secondaryAddress);
    fields.map("warnings", value.warnings);
}

void mapFields(Fields& fields, AddToRestore& value)
{
    fields.map("bytes", value.bytes);
}

void mapFields(Fields& fields, RunRestore& value)
{
    fields.map("accepts_loss", value.acceptsLoss);
    fields.map("salvage", value.salvages);
}

void mapFields(Fields& fields, GetHistory& value)
{
    fields.map("meter", value.meter);
}

void mapFields(Fields& fields, MeterHistory& value)
{
    fields.map("days", value.days);
}

void mapFields(Fields& fields, meterdb::PasswordHash& value)
{
    fields.map("log2_of_blocks", value.cost.log2OfBlocks);
    fields.map("block_size", value.cost.blockSize);
    fields.map("passes", value.cost.passes);
    fields.map("salt", value.salt);
    fields.map("hash", value.hash);
}

void mapFields(Fields& fields, SetWebPassword& value)
{
    fields.map("password", value.password);
    fields.map("viewer", value.isViewers);
}

void mapFields(Fields& /*fields*/, ListConnections& /*value*/) {}

void mapFields(Fields& fields, DeleteConnection& value)
{
    fields.map("kind", value.kind);
    fields.map("entry", value.entry);
}

void mapFields(Fields& fields, AddToken& value)
{
    fields.map("name", value.token.name);
    fields.map("admin", value.token.isAdmin);
    fields.map("hash", value.token.hash);
}

void mapFields(Fields& fields, RevokeToken& value)
{
    fields.map("name", value.name);
}

} // namespace bridge::app::json
