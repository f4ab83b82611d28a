#include "meterdb/store/store.h"

#include "base/files.h"
#include "meterdb/store/schema.h"

#include <algorithm>
#include <sys/stat.h>
#include <unistd.h>

namespace bridge::meterdb {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t LargestStore = 1U << 30;

/// An old version is migrated in memory, so that the file need not be writable to be read.
Delta readWhole(Database& database)
{
    const std::int64_t version = schema::versionOf(database);
    schema::checkIntegrity(database);
    if (version == 0)
        return {};
    if (version == schema::currentVersion())
        return schema::read(database);
    Database migrated(database.image());
    schema::migrate(migrated);
    return schema::read(migrated);
}

/// What root writes by the command line must stay readable for the appliance's own user.
Result<> writeForFolderOwner(const fs::path& file, ByteView bytes)
{
    Result<> written = writePrivateFile(file, bytes);
    if (struct stat folder{}; written && ::geteuid() == 0 && ::stat(file.parent_path().c_str(), &folder) == 0)
        std::ignore = ::lchown(file.c_str(), folder.st_uid, folder.st_gid);
    return written;
}

Delta readStoreFile(const fs::path& file)
{
    Database database(file.string());
    return readWhole(database);
}

} // namespace

Store::Store(const fs::path& folder) : m_file(folder / "store.db"), m_goodCopy(folder / "store.good.db") {}

Store::~Store() = default;

Result<Store::Loaded> Store::load()
try {
    try {
        Delta state = fs::exists(m_file) ? readStoreFile(m_file) : Delta();
        if (!state.configuration && fs::exists(m_goodCopy))
            return recover("it is empty or missing");
        return Loaded{std::move(state)};
    } catch (const StoreError& error) {
        if (error.kind() != StoreError::Kind::Damaged)
            throw;
        return recover(error.what());
    }
} catch (const std::runtime_error& error) {
    return failure("cannot open the store {}: {}", m_file.string(), error.what());
}

Store::Loaded Store::recover(const std::string& cause)
{
    Loaded loaded{.warning = fmt::format("the store was damaged ({})", cause)};
    try {
        loaded.state = readStoreFile(m_goodCopy);
        *loaded.warning += "; its last good copy is used, so the latest changes may be missing";
    } catch (const StoreError& error) {
        if (error.kind() == StoreError::Kind::TooNew)
            throw;
        *loaded.warning += "; there is no good copy, so the meter list starts empty";
        if (std::error_code ignored; fs::exists(m_goodCopy))
            fs::rename(m_goodCopy, unusedName(m_goodCopy.string() + ".damaged"), ignored);
    }
    try {
        if (fs::exists(m_file))
            *loaded.warning += "; the damaged file is kept as " + setAside().string();
    } catch (const fs::filesystem_error& error) {
        *loaded.warning += "; it cannot be set aside yet: " + error.code().message();
    }
    return loaded;
}

fs::path Store::setAside()
{
    m_database.reset();
    fs::path aside = unusedName(m_file.string() + ".damaged");
    fs::rename(m_file, aside);
    if (const fs::path journal = m_file.string() + "-journal"; fs::exists(journal))
        fs::rename(journal, aside.string() + "-journal");
    return aside;
}

void Store::open()
{
    try {
        if (fs::exists(m_file))
            readStoreFile(m_file);
    } catch (const StoreError& error) {
        if (error.kind() != StoreError::Kind::Damaged)
            throw;
        setAside();
    }
    // SQLite would create the file readable by all, and it holds keys. Its journal copies these permissions.
    if (!fs::exists(m_file))
        if (const auto created = writeForFolderOwner(m_file, {}); !created)
            throw StoreError(StoreError::Kind::Unavailable, created.error());
    m_database = std::make_unique<Database>(m_file.string());
    m_database->executeScript("PRAGMA journal_mode = TRUNCATE; PRAGMA synchronous = FULL; PRAGMA secure_delete = ON;"
                              "PRAGMA cache_size = -512; PRAGMA temp_store = MEMORY");
}

Result<> Store::write(const StoreJob& job)
try {
    if (!m_database)
        open();
    if (job.isCheckpoint && m_goodCopyIsBehind)
        schema::checkIntegrity(*m_database);
    m_database->execute("BEGIN IMMEDIATE");
    schema::migrate(*m_database);
    for (const Delta& delta : job.deltas)
        schema::write(*m_database, delta);
    m_database->execute("COMMIT");

    m_goodCopyIsBehind = m_goodCopyIsBehind || std::ranges::any_of(job.deltas, &Delta::changesSetup);
    if (job.isCheckpoint && m_goodCopyIsBehind)
        refreshGoodCopy();
    return {};
} catch (const std::runtime_error& error) {
    m_database.reset(); // rolls back, and lets the next write find a disk that has recovered
    return failure("{}", error.what());
}

void Store::refreshGoodCopy()
{
    // The change is safe already, so a copy that does not fit is only tried again later.
    m_goodCopyIsBehind = !readFile(m_file, LargestStore).and_then([&](const Bytes& bytes) {
        return writeForFolderOwner(m_goodCopy, bytes);
    });
}

Result<Bytes> toBackup(const Delta& snapshot)
try {
    Database database;
    database.execute("BEGIN");
    schema::migrate(database);
    schema::write(database, snapshot);
    database.execute("COMMIT");
    return database.image();
} catch (const StoreError& error) {
    return failure("cannot make a backup: {}", error.what());
}

Result<Delta> fromBackup(ByteView backup)
try {
    Database database(backup);
    Delta snapshot = readWhole(database);
    if (!snapshot.configuration || !snapshot.clock)
        return failure("this is not a usable backup: it is empty");
    return snapshot;
} catch (const StoreError& error) {
    return failure("this is not a usable backup: {}", error.what());
}

} // namespace bridge::meterdb
