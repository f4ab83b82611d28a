#include "meterdb/store/row_file.h"

#include "base/files.h"
#include "base/text.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

namespace bridge::meterdb {
namespace {

namespace fs = std::filesystem;

const std::string KeptEnd = ".damaged";
const std::string UnfinishedEnd = ".unfinished";

void mustSucceed(bool succeeded, const fs::path& file)
{
    if (!succeeded)
        throw StoreError(StoreError::Kind::Unavailable, fmt::format("{}: {}", file.filename().string(), systemError()));
}

void removeIfThere(const fs::path& file)
{
    mustSucceed(::unlink(file.c_str()) == 0 || errno == ENOENT, file);
}

void sync(const fs::path& path)
{
    const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
    mustSucceed(file && ::fsync(file.number()) == 0, path);
}

Inspection inspectFile(const fs::path& path, const std::function<void(const Row&)>& visit)
{
    const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
    if (!file && (errno == EACCES || errno == EPERM))
        return {.damage = systemError(), .isForbidden = true};
    try {
        if (struct stat status{}; !file || ::fstat(file.number(), &status) != 0) {
            const int number = errno;
            throw StoreError(StoreError::Kind::Unavailable, systemError(), number);
        }
        ::posix_fadvise(file.number(), 0, 0, POSIX_FADV_DONTNEED);
        Database database(path.string(), Database::Use::Inspect);
        database.executeScript("PRAGMA cache_size = -256");
        return inspectRows(database, visit);
    } catch (const StoreError& error) {
        if (error.kind() == StoreError::Kind::TooNew || error.saysNothingOfFile())
            throw;
        return {.damage = error.what()};
    }
}

void appendReadableSectors(Bytes& to, const fs::path& path)
{
    constexpr off_t Sector = 4096;
    constexpr off_t LargestFile = 1 << 30;
    const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
    const off_t size = file ? std::min(::lseek(file.number(), 0, SEEK_END), LargestFile) : 0;
    for (off_t at = 0; at < size; at += Sector) {
        to.resize(to.size() + Sector);
        std::ignore = ::pread(file.number(), &to[to.size() - Sector], Sector, at);
    }
}

} // namespace

bool RowFile::exists() const
{
    std::error_code error;
    return fs::file_size(m_path, error) > 0 && error != std::errc::no_such_file_or_directory;
}

Inspection RowFile::inspect(const std::function<void(const Row&)>& visit)
{
    m_writer.reset();
    return inspectFile(m_path, visit);
}

Bytes RowFile::rawBytes()
{
    m_writer.reset();
    Bytes bytes;
    appendReadableSectors(bytes, m_path);
    appendReadableSectors(bytes, m_path.string() + "-wal");
    return bytes;
}

Database& RowFile::writer()
{
    if (!m_writer) {
        auto opened = std::make_unique<Database>(m_path.string(), Database::Use::Write);
        opened->executeScript(m_journal == Journal::WriteAhead
                                  ? "PRAGMA journal_mode = WAL; PRAGMA wal_autocheckpoint = 0"
                                  : "PRAGMA journal_mode = TRUNCATE");
        opened->executeScript("PRAGMA synchronous = FULL; PRAGMA secure_delete = ON; PRAGMA cache_size = -256;"
                              "PRAGMA temp_store = MEMORY");
        m_writer = std::move(opened);
        m_logIsReady = false;
    }
    return *m_writer;
}

void RowFile::edit(Generation generation, const EditSource& edits)
try {
    editRows(writer(), generation, edits);
    m_logIsReady = false;
} catch (const StoreError&) {
    m_writer.reset(); // rolls back, and lets the next write find a disk that has recovered
    throw;
}

void RowFile::foldInLog()
try {
    Database& database = writer();
    // The first commit into an empty log costs more syncs. This one pays them, so that no command's does.
    if (!m_logIsReady)
        database.executeScript(
            fmt::format("PRAGMA wal_checkpoint(TRUNCATE); PRAGMA user_version = {}", Head::PresentVersion).c_str());
    m_logIsReady = true;
} catch (const StoreError&) {
    m_writer.reset();
    throw;
}

void RowFile::replace(Generation generation, const EditSource& edits)
{
    m_writer.reset();
    const fs::path fresh = m_path.string() + UnfinishedEnd;
    try {
        createPrivate(fresh);
        {
            Database database(fresh.string(), Database::Use::Write);
            database.executeScript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -256");
            createRows(database, generation, edits);
        }
        sync(fresh);
        if (const auto damage = inspectFile(fresh, [](const Row&) {}).damage)
            throw StoreError(StoreError::Kind::Unavailable,
                             fmt::format("{} does not read back as it was written: {}", name(), *damage));
        if (m_keptAs && ::link(m_path.c_str(), m_keptAs->c_str()) != 0)
            ::rename(m_path.c_str(), m_keptAs->c_str()); // for a file system without links
        for (const std::string_view end : SideFiles) {
            const std::string side = m_path.string() + std::string(end);
            if (m_keptAs)
                ::rename(side.c_str(), (m_keptAs->string() + std::string(end)).c_str());
            removeIfThere(side);
        }
        m_keptAs.reset();
        mustSucceed(::rename(fresh.c_str(), m_path.c_str()) == 0, m_path);
        sync(m_path.parent_path());
    } catch (const StoreError&) {
        ::unlink(fresh.c_str());
        throw;
    }
}

std::string RowFile::keepWhenReplaced()
{
    if (!m_keptAs)
        m_keptAs = unusedName(m_path.string() + KeptEnd);
    return m_keptAs->string();
}

void RowFile::remove()
{
    m_writer.reset();
    removeIfThere(m_path);
    for (const std::string_view end : SideFiles)
        removeIfThere(m_path.string() + std::string(end));
}

void createPrivate(const fs::path& path)
{
    removeIfThere(path);
    const Descriptor file(::open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600));
    mustSucceed(static_cast<bool>(file), path);
    // What root writes by the command line must stay readable for the appliance's own user.
    if (struct stat folder{}; ::geteuid() == 0 && ::stat(path.parent_path().c_str(), &folder) == 0)
        std::ignore = ::fchown(file.number(), folder.st_uid, folder.st_gid);
}

void removeOldFiles(const fs::path& folder)
{
    for (const fs::directory_entry& entry : fs::directory_iterator(folder))
        if (const std::string name = entry.path().filename().string();
            contains(name, ".db" + KeptEnd) || name.ends_with(".db" + UnfinishedEnd) ||
            name.starts_with("history.db") || name.starts_with("ledger.db"))
            removeIfThere(entry.path());
    std::error_code ignored;
    fs::remove_all(folder / "spool", ignored);
    sync(folder);
}

} // namespace bridge::meterdb
