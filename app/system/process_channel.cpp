#include "app/system/channel.h"
#include "base/text.h"

#include <QProcess>
#include <csignal>
#include <fcntl.h>
#include <sys/prctl.h>
#include <unistd.h>

namespace bridge::app {
namespace {

class ProcessChannel : public Channel {
public:
    ProcessChannel(const std::vector<std::string>& command, Handlers handlers) : Channel(std::move(handlers))
    {
        QStringList words;
        for (const std::string& word : command)
            words << QString::fromStdString(word);
        m_process.setProgram(words.takeFirst());
        m_process.setArguments(words);
        m_process.setStandardInputFile(QProcess::nullDevice());
        m_process.setChildProcessModifier([] {
            dropInheritedDescriptors();
            ::setpgid(0, 0);
            ::prctl(PR_SET_PDEATHSIG, SIGKILL); // an orphan would keep the device from the next run
            std::signal(SIGPIPE, SIG_DFL);
            std::signal(SIGXFSZ, SIG_DFL);
        });
        QObject::connect(&m_process, &QProcess::started,
                         [this] { m_group = static_cast<pid_t>(m_process.processId()); });
        QObject::connect(&m_process, &QProcess::readyReadStandardOutput,
                         [this] { deliver(viewOf(m_process.readAllStandardOutput())); });
        QObject::connect(&m_process, &QProcess::readyReadStandardError,
                         [this] { m_lastWords = (m_lastWords + m_process.readAllStandardError()).right(2000); });
        QObject::connect(&m_process, &QProcess::finished,
                         [this](int code, QProcess::ExitStatus status) { end(causeOfExit(code, status)); });
        QObject::connect(&m_process, &QProcess::errorOccurred, [this](QProcess::ProcessError error) {
            if (error == QProcess::FailedToStart)
                end(fmt::format("cannot run {}: it is not installed, or not executable",
                                m_process.program().toStdString()));
        });
        m_process.start();
    }

    ~ProcessChannel() override
    {
        m_process.disconnect();
        if (m_group != 0)
            ::kill(-m_group, SIGKILL);
        m_process.kill();
        m_process.waitForFinished(1000);
    }

    std::string lastWords() const override { return m_lastWords.toStdString(); }

private:
    std::string causeOfExit(int code, QProcess::ExitStatus status) const
    {
        if (status == QProcess::NormalExit && code == 0)
            return "";
        const std::string said = lastLines();
        return (status == QProcess::NormalExit ? fmt::format("the command exited with {}", code)
                                               : "the command was killed") +
               (said.empty() ? "" : ", saying: " + said);
    }

    /// The very last line often says only that it gives up.
    std::string lastLines() const
    {
        constexpr qsizetype MostLines = 3;
        constexpr qsizetype MostCharacters = 300;
        const QStringList lines = QString::fromUtf8(m_lastWords).trimmed().split('\n', Qt::SkipEmptyParts);
        const QString last = lines.mid(std::max<qsizetype>(0, lines.size() - MostLines)).join(" / ");
        return printable(last.simplified().right(MostCharacters).toStdString());
    }

    QProcess m_process;
    pid_t m_group = 0;
    QByteArray m_lastWords;
};

} // namespace

void dropInheritedDescriptors()
{
    constexpr int UsualLimit = 1024;
    if (::close_range(STDERR_FILENO + 1, ~0U, CLOSE_RANGE_CLOEXEC) != 0) // before Linux 5.11
        for (int descriptor = STDERR_FILENO + 1; descriptor < UsualLimit; ++descriptor)
            ::fcntl(descriptor, F_SETFD, FD_CLOEXEC);
}

std::unique_ptr<Channel> openProcessChannel(const std::vector<std::string>& command, Channel::Handlers handlers)
{
    return std::make_unique<ProcessChannel>(command, std::move(handlers));
}

} // namespace bridge::app
