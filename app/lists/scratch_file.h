#pragma once

#include "base/files.h"

#include <memory>

namespace bridge::app {

/// A file in the system's folder for temporary ones, for its owner only. It goes with this object.
class ScratchFile {
public:
    static Result<std::shared_ptr<ScratchFile>> make(std::string_view content = "");

    ScratchFile(std::string path, Descriptor file) : m_path(std::move(path)), m_file(std::move(file)) {}
    ~ScratchFile();
    ScratchFile(const ScratchFile&) = delete;
    ScratchFile& operator=(const ScratchFile&) = delete;

    const std::string& path() const { return m_path; }
    Result<> append(std::string_view text);
    /// Empty at the end.
    Result<Bytes> read(std::size_t from, std::size_t most) const;

private:
    std::string m_path;
    Descriptor m_file;
};

} // namespace bridge::app
