#include "app/lists/scratch_file.h"

#include <fcntl.h>
#include <unistd.h>

namespace bridge::app {

Result<std::shared_ptr<ScratchFile>> ScratchFile::make(std::string_view content)
{
    std::error_code ignored;
    const std::filesystem::path folder = std::filesystem::temp_directory_path(ignored);
    std::string path = (folder.empty() ? "/tmp" : folder) / "wmbus-bridge-XXXXXX";
    Descriptor file(::mkostemp(path.data(), O_CLOEXEC));
    if (!file)
        return failure("cannot make a temporary file in {}: {}", folder.string(), systemError());
    auto made = std::make_shared<ScratchFile>(std::move(path), std::move(file));
    return made->append(content).map([&] { return made; });
}

ScratchFile::~ScratchFile()
{
    ::unlink(m_path.c_str());
}

Result<> ScratchFile::append(std::string_view text)
{
    return writeAll(m_file.number(), asBytes(text)).map_error([&](const std::string& cause) {
        return fmt::format("cannot write the temporary file {}: {}", m_path, cause);
    });
}

Result<Bytes> ScratchFile::read(std::size_t from, std::size_t most) const
{
    Bytes piece(most);
    const ssize_t count = ::pread(m_file.number(), piece.data(), most, static_cast<off_t>(from));
    if (count < 0)
        return failure("cannot read the temporary file {}: {}", m_path, systemError());
    piece.resize(static_cast<std::size_t>(count));
    return piece;
}

} // namespace bridge::app
