// To give the page its own words for a message, give a part of the text a row here, and its code words in
// app/web/page/messages.js.
#include "app/json/message_codes.h"

#include "app/system/qt_text.h"
#include "base/text.h"

#include <QJsonArray>

namespace bridge::app::json {
namespace {

struct MessageCode {
    /// Clients rely on it.
    std::string_view code;
    /// A part of the message, with {} for each detail. The first that fits counts.
    std::string_view pattern;
};

// A test holds these against the messages in the source, and against the page's words.
// clang-format off
constexpr auto MessageCodes = std::to_array<MessageCode>({
    {"needs-password", "needs the page's password once more"},
    {"too-many-tries", "too many wrong passwords; wait {} s"},
    {"list-password-wrong", "the password is wrong; Kamstrup"},
    {"password-wrong", "the password is wrong"},
    {"code-wrong", "the code is wrong"},
    {"password-is-set", "a password is set already"},
    {"password-length", "a password has {} to {} characters"},
    {"same-passwords", "the two logins need different passwords"},
    {"only-reads", "this token or login only reads"},
    {"busy", "another file is being taken in"},
    {"store-failing", "the store cannot be written"},
    {"loses-key", "that opens meter {} by one that does not"},
    {"odd-reading", "take {} as the {} reading of meter {}, which last sent {}"},
    {"bills-unheard", "bill meter {}, which was never heard, up to {} ("},
    {"exchange-long-ago", "date the exchange back to {},"},
    {"moves-meter", "move meter {}, which is in the list"},
    {"keeps-stand-in", "make meter {}, which only stands in for '{}'"},
    {"renames-entry", "rename the entry '{}', for which meter {} only stands in"},
    {"unproven-namesake", "meter {} gets a key and {}, while {} is '{}' and has no key"},
    {"deletes-days", "delete any daily readings older than {} days"},
    {"bad-key", "a key has 32 hex digits (16 for some old meters), and this has {}"},
    {"key-not-hex", "a key has only the hex digits 0-9 and A-F, and character {} is"},
    {"bad-id", "is not a meter id"},
    {"bad-address", "is not a full address"},
    {"bad-primary", "is not a primary address"},
    {"no-meter", "there is no meter {} in the list"},
    {"ambiguous-meter", "can be any of {};"},
    {"listed-already", "meter {} is in the list already"},
    {"expected-already", "meter {} is expected already"},
    {"another-flat", "meter {} is in the list as '{}'; if"},
    {"has-a-place", "meter {} has replaced {} already;"},
    {"exchanged-since", "meter {} was exchanged, and {} has its place now;"},
    {"restore-undid", "the backup lacks the exchange of meter {} for {} on {}, so reports now do too; if it was real, enter it anew, with the new meter's key: '{}'"},
    {"restore-undoes", "this can take back later exchanges, such as that of meter {}"},
    {"restore-differs", "for the exchange of meter {} than the backup has; if the backup is right, use '{}'"},
    {"old-key-deleted", "the key of meter {}, which {} had replaced, is deleted too"},
    {"replaces-itself", "cannot replace itself"},
    {"has-readings", "has given readings, which are not another's"},
    {"exchanges-overlap", "an exchange cannot have been on {}; meter {} was {} on {}, so"},
    {"bad-exchange-day", "an exchange cannot have been on {}"},
    {"bad-reading", "is no reading; write it as"},
    {"perhaps-mistyped", "meter {} counts as a real meter that was exchanged"},
    {"second-exchange", "put meter {} back by a second exchange, and bill {} for"},
    {"undo-first", "has come by an exchange, which must be undone"},
    {"undone", "the exchange had the day {};"},
    {"undone-final", "it had the final reading {};"},
    {"undone-initial", "it had the initial reading {};"},
    {"undo-loses-key", "delete the key of meter {}, which came"},
    {"cannot-come-back", "meter {} cannot come back"},
    {"too-far-back", "is too far back to be changed"},
    {"list-full", "the meter list is full: it has room for {}"},
    {"wire-id-taken", "meter {} has the id {} on the wire already"},
    {"long-name", "a name has at most {} characters"},
    {"shared-primary", "share the primary address {},"},
    {"stand-in-deleted", "meter {} only stood in for the entry {},"},
    {"unknown-zone", "there is no such zone"},
    {"list-needs-password", "it is encrypted, and needs its password"},
    {"which-column", "the {} could be in {}; choose with"},
    {"no-id-column", "no column holds meter ids"},
    {"doubtful-keys", "may hold keys, but nothing says"},
    {"key-in-other-column", "holds a key, but was not taken for keys"},
    {"key-without-id", "there is a key, but no id"},
    {"rounded-by-spreadsheet", "get the list again, and keep the column as text"},
    {"zero-key", "write 0x and 32 zeros"},
    {"rows-contradict", "meter {} has a different {} than in {}"},
    {"unclear-columns", "put semicolons between the columns"},
    {"list-is-pdf", "this is a PDF"},
    {"old-spreadsheet", "save it as .xlsx or CSV"},
    {"list-empty", ": it is empty"},
    {"not-text", "it is not a text file"},
    {"encoding-guessed", "so the code page {} was guessed"},
    {"row-of-another", "its key does not open {}, which is read without it"},
    {"row-of-exchanged", "was exchanged for {},"},
    {"no-backup", "this is not a usable backup"},
    {"names-folder", "only the command line can name a folder"},
    {"schedule-goes-on", "the schedule {} goes on with the period that is not yet due"},
    {"no-days-kept", "no daily readings are kept"},
    {"period-to-come", "has not come yet; today is {}"},
    {"period-expired", "is further back than history-days, which is {}"},
    {"period-reversed", "is before the first day"},
    {"period-open", "the period {} is not over"},
    {"clock-unset", "the clock cannot tell"},
    {"clock-is-set", "the clock is set already"},
    {"clock-not-ours", "the clock cannot be set"},
    {"schedule-name", "a schedule's name has up to 40"},
    {"schedule-exists", "there is a schedule {} already"},
    {"password-of-other-server", "the password was given for another server"},
    {"needs-host-key", "SFTP needs the server's fingerprint"},
    {"needs-login", "SFTP needs --user"},
    {"needs-user", "a password needs a user"},
    {"needs-mailboxes", "mail needs --mail-from and --mail-to"},
    {"bad-certificate", "must hold a certificate as PEM"},
    {"bad-identity", "must hold a private key"},
    {"bad-destination", "--destination"},
    {"server-refuses", "the server answered with the status {}"},
    {"taken", "is taken already, by {}"},
    {"config-file-only", "only the config file can name"},
    {"bad-listener", "it needs an address to listen on"},
    {"no-device", "there is no such device"},
    {"no-stick", "no stick is plugged in"},
    {"device-gone", "the device has gone"},
    {"device-in-use", "is using it"},
    {"login-prompt", "a login prompt has it"},
    {"no-parity", "it cannot do even parity"},
    {"wrong-driver", "wrong driver"},
    {"no-such-address", "this machine does not have that address"},
    {"unknown-host", "the host is unknown"},
    {"no-broker", "the broker is not connected"},
    {"broker-refuses", "the broker refuses us: {}"},
    {"not-a-broker", "check the port, and mqtt:// or mqtts://"},
    {"untrusted", "its certificate is not"},
    {"no-answer", "it does not answer"},
    {"closed", "it has closed the connection"},
    {"bad-entry", "'{}': {}; allowed: "},
    {"bad-value", "cannot be {}; allowed: {}"},
    // In the words of the system, of Qt and of curl.
    {"port-in-use", "already in use"},
    {"refused", "Connection refused"},
    {"refused", "Couldn't connect"},
    {"unknown-host", "Could not resolve host"},
    {"unknown-host", "Host not found"},
    {"no-answer", "timed out"},
    {"untrusted", "SSL certificate problem"},
    {"untrusted", "no alternative certificate subject name"},
    {"login-refused", "Login denied"},
    {"login-refused", "Authentication failure"},
    {"login-refused", "Access denied"},
});
// clang-format on

/// A detail at the pattern's end goes up to the next semicolon.
std::optional<QJsonArray> detailsIn(std::string_view message, std::string_view pattern)
{
    QJsonArray details;
    for (bool isFirst = true;; isFirst = false) {
        const std::size_t gap = pattern.find("{}");
        const std::string_view words = pattern.substr(0, gap);
        const std::size_t at = words.empty() ? std::min(message.find(';'), message.size()) : message.find(words);
        if (at == std::string_view::npos)
            return std::nullopt;
        if (!isFirst)
            details.append(toQt(message.substr(0, at)));
        if (gap == std::string_view::npos)
            return details;
        message.remove_prefix(at + words.size());
        pattern.remove_prefix(gap + 2);
    }
}

} // namespace

QJsonObject spellCode(const std::string& message)
{
    for (const auto& [code, pattern] : MessageCodes) {
        if (const auto details = detailsIn(message, pattern)) {
            const std::size_t endOfPlace = message.rfind(": ", message.find(pattern.substr(0, pattern.find("{}"))));
            return {{"text", toQt(message)},
                    {"code", toQt(code)},
                    {"details", *details},
                    {"place", toQt(message.substr(0, endOfPlace != std::string::npos ? endOfPlace : 0))}};
        }
    }
    return {{"text", toQt(message)}, {"code", "other"}, {"details", QJsonArray()}, {"place", ""}};
}

QJsonValue withCodes(const QJsonValue& reply)
{
    if (!reply["warnings"].isArray())
        return reply;
    QJsonArray coded;
    for (const auto warning : reply["warnings"].toArray())
        coded.append(spellCode(warning.toString().toStdString()));
    QJsonObject object = reply.toObject();
    object.insert("coded_warnings", coded);
    return object;
}

} // namespace bridge::app::json
