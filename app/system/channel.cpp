#include "app/system/channel.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

namespace bridge::app {
namespace {

Descriptor openForReading(const std::string& path)
{
    return Descriptor(path == "-" ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                  : ::open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY));
}

class FileChannel : public Channel {
public:
    FileChannel(Descriptor file, std::string reopenAs, bool isPlainFile, Handlers handlers)
        : Channel(std::move(handlers)), m_file(std::move(file)), m_reopenAs(std::move(reopenAs)),
          m_isPlainFile(isPlainFile), m_watch(m_file.number(), [this] { readSome(); })
    {
    }

    bool pause(bool paused) override
    {
        m_watch.setEnabled(!paused && !m_atEnd);
        return true;
    }

    bool isPlainFile() const override { return m_isPlainFile; }
    int descriptor() const override { return m_file.number(); }

private:
    void readSome()
    {
        m_buffer.resize(bytesInTurn());
        const ssize_t count = ::read(m_file.number(), m_buffer.data(), m_buffer.size());
        if (count > 0)
            return deliver(ByteView(m_buffer).first(static_cast<std::size_t>(count)));
        if (count < 0 && (errno == EAGAIN || errno == EINTR))
            return;
        if (count == 0 && awaitNextWriter())
            return;
        m_atEnd = true;
        end(count < 0 ? systemError() : "");
        m_watch.setEnabled(false);
    }

    /// Opened anew before the old one closes, so that the FIFO never lacks a reader.
    bool awaitNextWriter()
    {
        const Descriptor fresh = m_reopenAs.empty() ? Descriptor() : openForReading(m_reopenAs);
        return fresh && ::dup3(fresh.number(), m_file.number(), O_CLOEXEC) >= 0;
    }

    Descriptor m_file;
    std::string m_reopenAs;
    bool m_isPlainFile;
    bool m_atEnd = false;
    Bytes m_buffer;
    ReadWatch m_watch;
};

} // namespace

void Channel::deliver(ByteView bytes) const
{
    if (!m_ended && !bytes.empty())
        m_handlers.data(bytes);
}

void Channel::end(const std::string& cause)
{
    if (m_ended)
        return;
    m_ended = true;
    QMetaObject::invokeMethod(
        &m_lifetime, [ended = m_handlers.ended, cause] { ended(cause); }, Qt::QueuedConnection);
}

Result<std::unique_ptr<Channel>> openFileChannel(const std::string& path, bool waitsForWriters,
                                                 Channel::Handlers handlers)
{
    Descriptor file = openForReading(path);
    struct stat status {};
    if (!file || ::fstat(file.number(), &status) != 0)
        return failure("cannot read {}: {}", path, systemError());
    if (S_ISDIR(status.st_mode))
        return failure("cannot read {}: it is a folder", path);
    const bool reopens = waitsForWriters && S_ISFIFO(status.st_mode) && path != "-";
    return std::make_unique<FileChannel>(std::move(file), reopens ? path : "", S_ISREG(status.st_mode),
                                         std::move(handlers));
}

} // namespace bridge::app
