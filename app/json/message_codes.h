#pragma once

#include <QJsonObject>

/// Codes for refusals, warnings and problems, so that a client can tell them apart and say them in its own words.
namespace bridge::app::json {

/// With `text`, `code`, the `details` that it quotes, and the `place` that it starts with. One that has no code of its
/// own has the code "other".
QJsonObject spellCode(const std::string& message);
/// Gives a reply that has `warnings` its `coded_warnings`.
QJsonValue withCodes(const QJsonValue& reply);

} // namespace bridge::app::json
