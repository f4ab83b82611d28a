#pragma once

#include "base/bytes.h"
#include "base/result.h"

#include <filesystem>
#include <functional>
#include <utility>

namespace bridge {

/// Owns a file descriptor.
class Descriptor {
public:
    explicit Descriptor(int number = -1) : m_number(number) {}
    Descriptor(Descriptor&& other) noexcept : m_number(std::exchange(other.m_number, -1)) {}
    Descriptor& operator=(Descriptor&& other) noexcept;
    Descriptor(const Descriptor&) = delete;
    Descriptor& operator=(const Descriptor&) = delete;
    ~Descriptor();

    int number() const { return m_number; }
    explicit operator bool() const { return m_number >= 0; }

private:
    int m_number;
};

/// `errno` in words.
std::string systemError();

/// Refuses a file, or a stream, of more than `limit` bytes without reading on.
Result<Bytes> readFile(const std::filesystem::path& path, std::size_t limit);
/// The same, where the limit depends on how the file starts.
Result<Bytes> readFile(const std::filesystem::path& path, const std::function<std::size_t(ByteView)>& limitFor);
Result<> writeAll(int descriptor, ByteView bytes);
/// For its owner only. The old content stays until the new is whole and on disk.
Result<> writePrivateFile(const std::filesystem::path& path, ByteView bytes);
/// `stem` with the first number behind it that names no file.
std::filesystem::path unusedName(const std::string& stem);

} // namespace bridge
