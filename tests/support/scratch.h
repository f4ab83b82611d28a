#pragma once

#include "base/files.h"

#include <cstdlib>
#include <fstream>

namespace bridge::test {

/// A folder that lasts as long as this does.
class Scratch {
public:
    Scratch()
    {
        std::string pattern = std::filesystem::temp_directory_path() / "wmbus-bridge-test-XXXXXX";
        m_path = ::mkdtemp(pattern.data());
    }
    ~Scratch()
    {
        std::error_code ignored;
        std::filesystem::remove_all(m_path, ignored);
    }
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;

    const std::filesystem::path& path() const { return m_path; }
    std::string operator/(const std::string& name) const { return m_path / name; }

    std::string write(const std::string& name, std::string_view content) const
    {
        std::filesystem::create_directories((m_path / name).parent_path());
        std::ofstream(m_path / name, std::ios::binary) << content;
        return m_path / name;
    }

private:
    std::filesystem::path m_path;
};

inline std::string contentOf(const std::filesystem::path& path)
{
    return std::string(asText(readFile(path, 1U << 28).value()));
}

} // namespace bridge::test
