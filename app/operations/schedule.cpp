#include "app/operations/schedule.h"

#include "app/system/qt_text.h"
#include <QRegularExpression>

namespace bridge::app {
namespace {

using Way = Schedule::Way;

constexpr auto ScheduleOptions = std::to_array<OptionRow>({
    {"every", "PERIOD", "day, week, month or year"},
    {"destination", "WHERE",
     "/FOLDER, sftp://HOST/FOLDER, ftpes://HOST/FOLDER, ftps://, https://HOST/PATH, smtp://HOST:587 or smtps://"},
    {"delay", "HOURS", "After the period's end, for meters that report late (default: 2 for a day, else 72)"},
    {"user", "NAME", "To log in with"},
    {"password", "FILE", "Its password, or that of the SSH key; - asks for it", true},
    {"host_key", "SHA256:...", "The SFTP server's fingerprint, as ssh-keygen -l prints it"},
    {"identity", "FILE", "A private SSH key to log in with", true},
    {"ca", "FILE", "The certificate to check the server's against, if no public authority has signed that", true},
    {"mail_from", "ADDRESS", "The mail's sender"},
    {"mail_to", "ADDRESSES", "Who gets it, with commas between them"},
});

bool matches(const std::string& text, const char* pattern)
{
    return QRegularExpression(QRegularExpression::anchoredPattern(pattern)).match(toQt(text)).hasMatch();
}

void readDestination(Schedule& schedule, OptionReader& given)
{
    const std::map<QString, Way> ways{{"sftp", Way::Sftp},   {"ftps", Way::Ftps}, {"ftpes", Way::Ftps},
                                      {"https", Way::Https}, {"smtp", Way::Mail}, {"smtps", Way::Mail}};
    const std::string text = given.text("destination");
    if (text.starts_with('/'))
        return;
    const QUrl& url = schedule.url = QUrl(toQt(text));
    if (!url.password().isEmpty() || !url.userName().isEmpty())
        return given.refuse("--destination: give the user by --user, and the password by --password-file");
    if (!url.isValid() || url.host().isEmpty() || !ways.contains(url.scheme()))
        return given.refuse(
            "--destination must be a folder's full path, or start with sftp://, ftpes://, ftps://, https://, "
            "smtp:// or smtps://; readings are not sent unencrypted");
    schedule.way = ways.at(url.scheme());
    if (url.hasFragment() ||
        (schedule.way != Way::Https && (url.hasQuery() || !matches(url.path().toStdString(), R"([^"\\\x00-\x1F]*)"))))
        given.refuse("--destination: a folder on a server has no ?, #, quote or backslash in its name");
}

void checkLogin(const Schedule& schedule, OptionReader& given)
{
    constexpr auto Mailbox = R"([\w.+=-]+@[A-Za-z0-9.-]+)";
    const auto onlyFor = [&](std::string_view option, bool fits, std::string_view what) {
        if (given.has(option) && !fits)
            given.refuse(fmt::format("{} is only for {}", flagFor(option), what));
    };
    onlyFor("user", schedule.way != Way::Folder, "a server");
    onlyFor("password", given.has("user"), "a --user");
    onlyFor("host_key", schedule.way == Way::Sftp, "SFTP");
    onlyFor("identity", schedule.way == Way::Sftp, "SFTP");
    onlyFor("ca", schedule.way > Way::Sftp, "FTPS, HTTPS and mail");
    onlyFor("mail_from", schedule.way == Way::Mail, "mail");
    onlyFor("mail_to", schedule.way == Way::Mail, "mail");
    if (contains(given.text("user"), ":"))
        given.refuse("--user has no colon in it; give the password by --password-file");
    if (schedule.way == Way::Sftp && !(given.has("user") && (given.has("password") || given.has("identity"))))
        given.refuse("SFTP needs --user, and --password-file or --identity-file");
    if (schedule.way == Way::Sftp && !matches(given.text("host_key"), "SHA256:[A-Za-z0-9+/]{43}=?"))
        given.refuse("SFTP needs the server's fingerprint, as in --host-key SHA256:...; 'ssh-keyscan -t ecdsa HOST | "
                     "ssh-keygen -lf -' prints it");
    if (given.has("ca") && !contains(given.text("ca"), "-----BEGIN CERTIFICATE-----"))
        given.refuse("--ca-file must hold a certificate as PEM");
    if (given.has("identity") && !contains(given.text("identity"), "PRIVATE KEY-----"))
        given.refuse("--identity-file must hold a private key");
    if (schedule.way == Way::Mail && !(matches(given.text("mail_from"), Mailbox) &&
                                       matches(given.text("mail_to"), fmt::format("{0}( *, *{0})*", Mailbox).c_str())))
        given.refuse("mail needs --mail-from and --mail-to, as plain addresses such as billing@example.org");
}

} // namespace

std::span<const OptionRow> Schedule::options()
{
    return ScheduleOptions;
}

Result<Schedule> Schedule::read(const std::string& name, const Options& options)
{
    OptionReader given(options);
    // It goes into file names and a mail's subject.
    if (!matches(name, "[A-Za-z0-9][A-Za-z0-9_-]{0,39}"))
        given.refuse("a schedule's name has up to 40 of the letters A to Z, digits, - and _");
    for (const auto& [option, text] : options)
        if (option != "identity" && option != "ca" && printable(text) != text)
            given.refuse(fmt::format("{} has a control character in it, or is not UTF-8", flagFor(option)));
    if (!given.has("every") || !given.has("destination"))
        given.refuse("a schedule needs --every and --destination");
    Schedule schedule{name, options, static_cast<Every>(given.choice("every", "day week month year").value_or(0))};
    schedule.delay =
        std::chrono::hours(given.number("delay", 0, 24 * 60).value_or(schedule.every == Every::OneDay ? 2 : 72));
    given.choice("format", "csv xlsx json cme");
    readDestination(schedule, given);
    checkLogin(schedule, given);
    const auto order = ReportOrder::read(schedule.reportFor(schedule.periodOf(std::chrono::year(2026) / 6 / 1)));
    order ? void(schedule.style = order->style) : given.refuse(order.error());
    return given.giving(schedule);
}

meterdb::Period Schedule::periodOf(meterdb::Day day) const
{
    using namespace std::chrono;
    const sys_days monday = day - (weekday(day) - Monday);
    switch (every) {
    case Every::OneDay: return {day, day};
    case Every::OneWeek: return {monday, monday + days(6)};
    case Every::OneMonth: return {meterdb::monthOf(day) / 1, meterdb::monthOf(day) / last};
    default: return {Date(day).year() / 1 / 1, Date(day).year() / 12 / 31};
    }
}

Options Schedule::reportFor(const meterdb::Period& period) const
{
    Options report = given;
    std::erase_if(report, [](const auto& option) {
        return std::ranges::count(ScheduleOptions, option.first, &OptionRow::name) > 0;
    });
    report.emplace("format", "csv");
    report["from"] = isoText(Date(period.from));
    report["to"] = isoText(Date(period.to));
    return report;
}

std::string Schedule::fileName(MeterId receiver, const meterdb::Period& period) const
{
    if (style.format != ReportStyle::Format::Cme)
        return fmt::format("{}_{}_{}.{}", receiver.text(), name, nameOf(period), style.fileEnding());
    // A template's first digit tells how it travels. The seconds keep a day's report apart from its month's.
    std::string day = isoText(Date(period.to + meterdb::Days(1)));
    std::erase(day, '-');
    return fmt::format("00{}_valuereport_{}00000{}_{}101.csv", receiver.text(), day, static_cast<int>(every),
                       way == Way::Mail    ? 1
                       : way == Way::Https ? 3
                                           : 2);
}

std::string Schedule::shownDestination() const
{
    return way == Way::Folder ? text("destination")
                              : url.toDisplayString(QUrl::RemoveQuery).toStdString() + (url.hasQuery() ? "?..." : "");
}

} // namespace bridge::app
