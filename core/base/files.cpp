#include "base/files.h"

#include <array>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

namespace bridge {

Descriptor& Descriptor::operator=(Descriptor&& other) noexcept
{
    std::swap(m_number, other.m_number);
    return *this;
}

Descriptor::~Descriptor()
{
    if (m_number >= 0)
        ::close(m_number);
}

std::string systemError()
{
    return std::generic_category().message(errno);
}

Result<Bytes> readFile(const std::filesystem::path& path, std::size_t limit)
{
    return readFile(path, [limit](ByteView) { return limit; });
}

Result<Bytes> readFile(const std::filesystem::path& path, const std::function<std::size_t(ByteView)>& limitFor)
{
    const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
    struct stat status {};
    if (!file || ::fstat(file.number(), &status) != 0)
        return failure("cannot read {}: {}", path.string(), systemError());
    const auto announced = static_cast<std::size_t>(status.st_size);
    Bytes content;
    std::size_t limit = 0;
    while (content.empty() || std::max(announced, content.size()) <= limit) {
        content.reserve(std::min(announced, limit));
        std::array<Byte, 65536> chunk;
        const ssize_t count = ::read(file.number(), chunk.data(), chunk.size());
        if (count == 0)
            return content;
        if (count > 0)
            append(content, ByteView(chunk).first(static_cast<std::size_t>(count)));
        else if (errno != EINTR)
            return failure("cannot read {}: {}", path.string(), systemError());
        limit = limitFor(content);
    }
    return failure("{} is too large: the limit is {}", path.string(),
                   limit >= 1U << 20 ? fmt::format("{} MiB", limit >> 20) : fmt::format("{} bytes", limit));
}

Result<> writeAll(int descriptor, ByteView bytes)
{
    while (!bytes.empty()) {
        const ssize_t count = ::write(descriptor, bytes.data(), bytes.size());
        if (count >= 0)
            bytes = bytes.subspan(static_cast<std::size_t>(count));
        else if (errno != EINTR)
            return failure("{}", systemError());
    }
    return {};
}

Result<> writePrivateFile(const std::filesystem::path& path, ByteView bytes)
{
    const auto failed = [&](const std::string& cause) { return failure("cannot write {}: {}", path.string(), cause); };
    struct stat status {};
    if (::stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode))
        return failed("it is not a plain file");

    // A fixed name, so that power cuts leave at most one such file behind.
    const std::string temporary = path.string() + ".unfinished";
    ::unlink(temporary.c_str());
    const Descriptor file(::open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600));
    if (!file)
        return failed(systemError());
    Result<> written = writeAll(file.number(), bytes);
    if (written && (::fsync(file.number()) != 0 || ::rename(temporary.c_str(), path.c_str()) != 0))
        written = failure("{}", systemError());
    if (!written) {
        ::unlink(temporary.c_str());
        return failed(written.error());
    }
    const Descriptor folder(::open(path.has_parent_path() ? path.parent_path().c_str() : ".", O_RDONLY | O_CLOEXEC));
    ::fsync(folder.number());
    return {};
}

std::filesystem::path unusedName(const std::string& stem)
{
    for (int number = 1;; ++number)
        if (std::string name = fmt::format("{}-{}", stem, number); ::access(name.c_str(), F_OK) != 0)
            return name;
}

} // namespace bridge
