#pragma once

#include "app/json/reports.h"
#include "app/operations/meter_search.h"
#include "app/operations/reach.h"

/// What the HTTP API reads and writes beyond the command line's JSON. Errors name the field, and never quote a key.
namespace bridge::app::json {

/// The place of a language in a `Phrase`.
using Language = std::size_t;
Result<Language> readLanguage(std::string_view code);
/// The tables of a meter's fields and of the quantities.
QJsonValue spellVocabulary(Language language);

Result<QJsonObject> parseBody(ByteView body);
QJsonValue spellError(const std::string& cause);
/// A body that has this one field.
Result<std::string> readOnlyText(const QJsonObject& body, const char* field);

/// `meter` is empty unless the body names one, as it must to add or to replace.
struct MeterBody {
    std::string meter;
    meterdb::MeterEdit edit;
};
Result<MeterBody> readMeterBody(const QJsonObject& body, bool namesMeter);
Result<ChangeSettings> readSettingsBody(const QJsonObject& body);
Result<StartInstallation> readInstallationBody(const QJsonObject& body);
Result<LockMeters> readLockBody(const QJsonObject& body);
Result<DeleteMeters> readDeletionBody(const QJsonObject& body);
Result<ConfirmClock> readClockBody(const QJsonObject& body);
Result<PutConnection> readConnectionBody(const QJsonObject& body);
/// Null gives an empty text.
Result<Options> readOptionsBody(const QJsonObject& body, const std::vector<std::string>& known);

struct PasswordBody {
    /// Nothing removes the viewer's.
    std::optional<std::string> password;
    bool isViewers = false;
    std::string code = {};
};
Result<PasswordBody> readPasswordBody(const QJsonObject& body);

/// What a form needs of each setting that people change, in the panel's words for "en", "sv" or "de".
QJsonValue spellSettingForm(Language language);
QJsonValue spellSession(const meterdb::WebAccess& access, std::optional<CallerRole> role);
QJsonValue spellFound(const MeterSearch::Found& found);
/// The import's report or error, with the list's columns.
QJsonValue withColumns(const QJsonValue& outcome, const TableColumns& table);
/// With `of_its_kind`, the number that there are, and only the first `most` of each kind.
QJsonValue spellFirstFindings(const std::vector<Finding>& findings, std::size_t most);

} // namespace bridge::app::json
