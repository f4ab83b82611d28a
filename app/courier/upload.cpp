#include "app/courier/upload.h"

#include "app/system/channel.h"

#include "app/system/qt_text.h"

#include <QDateTime>
#include <QHostAddress>
#include <csignal>
#include <sys/prctl.h>

namespace bridge::app {

using Way = Schedule::Way;

Upload::Upload(const Schedule& schedule, const std::filesystem::path& file, std::function<void(Result<>)> done)
    : m_options("silent\nshow-error\ngloboff\nconnect-timeout = 20\nspeed-time = 60\nspeed-limit = 1\nmax-time = 1800\n"
                "output = /dev/null\nwrite-out = %{response_code}\n")
{
    const bool opensKey = !schedule.text("identity").empty();
    if (!schedule.text("user").empty())
        add("user", schedule.text("user") + ":" + (opensKey ? "" : schedule.text("password")));
    if (opensKey) {
        addFile("key", schedule.text("identity"));
        add("pass", schedule.text("password"));
    }
    if (!schedule.text("ca").empty())
        addFile("cacert", schedule.text("ca"));
    if (schedule.way == Way::Https) {
        add("url", schedule.url.toEncoded().toStdString());
        add("data-binary", "@" + file.string());
        add("header", fmt::format("Content-Type: {}", schedule.style.contentType()));
        add("header", "filename: " + file.filename().string());
    } else {
        schedule.way == Way::Mail ? addMail(schedule, file) : addFolderOnServer(schedule, file);
    }

    const auto finish = [this, done = std::move(done), way = schedule.way] { done(outcome(way)); };
    if (!m_prepared) {
        finish();
        return;
    }
    m_curl.setChildProcessModifier([] {
        dropInheritedDescriptors();
        ::prctl(PR_SET_PDEATHSIG, SIGKILL);
    });
    QObject::connect(&m_curl, &QProcess::finished, finish);
    QObject::connect(&m_curl, &QProcess::errorOccurred, [this, finish](QProcess::ProcessError error) {
        if (error != QProcess::FailedToStart)
            return;
        m_prepared = failure("cannot run curl; install the package curl");
        finish();
    });
    m_curl.start("curl", {"--disable", "--config", "-"});
    m_curl.write(m_options.c_str());
    m_curl.closeWriteChannel();
}

Upload::~Upload()
{
    m_curl.disconnect();
    m_curl.kill();
    m_curl.waitForFinished(1000);
}

void Upload::add(std::string_view option, std::string_view value)
{
    m_options += fmt::format("{} = \"", option);
    for (const char letter : value)
        m_options += letter == '"' || letter == '\\' ? std::string{'\\', letter}
                     : letter == '\n'                ? "\\n"
                                                     : std::string{letter};
    m_options += "\"\n";
}

void Upload::addFile(std::string_view option, const std::string& content)
{
    if (const auto file = ScratchFile::make(content))
        add(option, m_files.emplace_back(*file)->path());
    else
        m_prepared = failure(file);
}

/// Under another name until it is whole, so that nobody there takes half a file.
void Upload::addFolderOnServer(const Schedule& schedule, const std::filesystem::path& file)
{
    const std::string name = file.filename();
    const std::string folder = schedule.url.path().toStdString() + (schedule.url.path().endsWith(u'/') ? "" : "/");
    QUrl url = schedule.url;
    url.setPath(toQt(folder + name + ".part"), QUrl::DecodedMode);
    if (url.scheme() == "ftpes")
        url.setScheme("ftp");
    add("url", url.toEncoded().toStdString());
    add("upload-file", file.string());
    if (schedule.way == Way::Ftps) {
        m_options += "ssl-reqd\n";
        for (const std::string& command : {"-*DELE " + name, "-RNFR " + name + ".part", "-RNTO " + name})
            add("quote", command);
        return;
    }
    add("hostpubsha256", schedule.text("host_key").substr(std::string_view("SHA256:").size()));
    // In a command, the home folder is where a relative path starts.
    const std::string path = (folder.starts_with("/~/") ? folder.substr(3) : folder) + name;
    add("quote", fmt::format("-*rm \"{}\"", path));
    add("quote", fmt::format("-rename \"{0}.part\" \"{0}\"", path));
}

void Upload::addMail(const Schedule& schedule, const std::filesystem::path& file)
{
    const QString host = schedule.url.host();
    // A relay on this machine has no certificate, and needs none.
    const bool isHere = host == "localhost" || QHostAddress(host).isLoopback();
    if (!isHere || !schedule.text("ca").empty() || !schedule.text("user").empty())
        m_options += "ssl-reqd\n";
    add("url", schedule.url.toEncoded().toStdString());
    add("mail-from", schedule.text("mail_from"));
    const std::string receivers = schedule.text("mail_to");
    for (const std::string_view address : split(receivers, ','))
        add("mail-rcpt", trimmed(address));
    add("header", "From: " + schedule.text("mail_from"));
    add("header", "To: " + receivers);
    add("header", "Subject: Meter report " + file.stem().string());
    add("header", "Date: " + QDateTime::currentDateTime().toString(Qt::RFC2822Date).toStdString());
    add("form", "=The meter report is attached.;type=text/plain");
    add("form",
        fmt::format("=@\"{}\";encoder=base64;type={}", file.string(), split(schedule.style.contentType(), ';')[0]));
}

Result<> Upload::outcome(Schedule::Way way)
{
    if (!m_prepared)
        return m_prepared;
    const QString said = QString::fromUtf8(m_curl.readAllStandardError());
    const qsizetype start = said.indexOf("curl: (");
    if (m_curl.exitStatus() != QProcess::NormalExit || m_curl.exitCode() != 0)
        return failure("{}", start < 0 ? "curl was stopped"
                                       : printable(said.mid(start).section(u'\n', 0, 0).left(300).toStdString()));
    // A redirection is no delivery.
    const QByteArray code = m_curl.readAllStandardOutput();
    return way != Way::Https || code.startsWith('2')
               ? Result<>()
               : failure("the server answered with the status {}", printable(code.left(3).toStdString()));
}

} // namespace bridge::app
