#include "meterdb/store/store.h"

#include "meterdb/store/contents.h"

namespace bridge::meterdb {
namespace {

template <typename Work>
Result<> attempt(Work work)
try {
    work();
    return {};
} catch (const std::runtime_error& error) {
    return failure("{}", error.what());
}

/// The parts must outlive the result.
template <typename... Parts>
RowSource rowsOf(const Parts&... parts)
{
    return [&](RowWriter& rows) { (writeRows(rows, parts), ...); };
}

} // namespace

Store::Store(const std::filesystem::path& folder)
    : m_setup(folder, m_findings), m_readings(folder / "readings.db", RowFile::Journal::Rollback)
{
}

Result<Store::Loaded> Store::load()
try {
    Loaded loaded{m_setup.load()};
    Snapshot& snapshot = loaded.snapshot;
    const bool hasSetup = snapshot.setup.configuration || snapshot.setup.meterCount() > 0;
    if (hasSetup && snapshot.readings.heard.empty())
        loadReadings(snapshot);
    loaded.needsRewrite = m_setup.needsReplacing() || m_readingsNeedReplacing;
    loaded.findings = std::exchange(m_findings, {});
    return loaded;
} catch (const std::runtime_error& error) {
    return failure("cannot open the store {}: {}", file().string(), error.what());
}

void Store::loadReadings(Snapshot& into)
{
    if (!m_readings.exists()) {
        if (!m_setup.needsReplacing() && !into.setup.meters.empty())
            m_findings.push_back(
                m_readings.name() +
                " was missing or empty; readings and message counters are lost until the meters are heard again");
        return;
    }
    Snapshot read;
    read.readings.heard.reserve(into.setup.meters.size());
    const Inspection found = m_readings.inspect([&](const Row& row) { readRow(row, read); });
    m_readingsNeedReplacing = found.damage || !found.head;
    m_readingsGeneration = found.head ? found.head->generation : 0;
    if (m_readingsNeedReplacing) {
        Salvage salvage;
        const auto add = [&](const Row& row) { salvage.add(row); };
        m_readings.inspect(add);
        scanForRows(m_readings.rawBytes(), add);
        Recovered rest = salvage.recovered();
        read = std::move(rest.snapshot);
        m_findings.push_back(fmt::format(
            "{} was damaged ({}); {}", m_readings.name(), found.damage.value_or("it is of another kind"),
            rest.lostReadings
                ? fmt::format("the readings and message counters of {} meters are left, and the setup is whole",
                              read.readings.heard.size())
                : "it is repaired, and nothing is lost"));
    }
    into.readings = std::move(read.readings);
    // Only the clock that was written with them tells their age.
    if (read.clock)
        into.clock = read.clock;
}

StoreReport Store::write(const StoreJob& job)
{
    StoreReport report;
    const auto saveReadings = [&] {
        report.readings = attempt([&] { writeReadings(rowsOf(*job.readings), job.readings->replacesAll, job.clock); });
    };
    // A store of version 1 has its readings in the file that is about to be replaced.
    const bool readingsGoFirst = job.readings && job.hasWholeSetup() && !m_readings.exists();
    if (readingsGoFirst)
        saveReadings();
    report.setup = attempt([&] { writeSetup(job); });

    if (report.setup && job.change && job.change->replacement)
        report.readings = attempt([&] { writeReadings(rowsOf(job.change->replacement->readings), true, job.clock); });
    else if (job.readings && !readingsGoFirst && (report.setup || job.upkeep != StoreJob::Upkeep::None))
        saveReadings();
    else if (job.readings && !readingsGoFirst)
        report.readings = report.setup; // not tried every few seconds on a disk that is full

    if (report.setup && job.upkeep == StoreJob::Upkeep::UpdateCopyAndCheck) {
        report.copy = attempt([&] { m_setup.check(); });
        report.readings = report.readings.and_then([&] {
            return attempt([&] {
                if (const auto damage = m_readings.inspect().damage)
                    condemnReadings(*damage);
            });
        });
    }
    if (report.setup && report.copy && job.upkeep != StoreJob::Upkeep::None)
        report.copy = attempt([&] { m_setup.updateCopy(); });
    if (report.setup && m_setup.needsReplacing())
        (job.change ? report.copy : report.setup) = failure("{} must be written anew", file().filename().string());
    report.findings = std::exchange(m_findings, {});
    return report;
}

void Store::writeSetup(const StoreJob& job)
{
    const auto* whole = std::get_if<Setup>(&job.setup);
    if (whole != nullptr)
        m_setup.replace(rowsOf(*whole, job.clock));
    const SetupUpdate none;
    const SetupUpdate& update = whole != nullptr ? none : std::get<SetupUpdate>(job.setup);
    if (job.change && job.change->isFactoryReset)
        m_setup.commitReset(rowsOf(*job.change, job.clock), rowsOf(job.change->replacement->setup, job.clock));
    else if (job.change)
        m_setup.commit(rowsOf(update, *job.change, job.clock));
    else if (!update.isEmpty())
        m_setup.commit(rowsOf(update, job.clock));
}

void Store::writeReadings(const RowSource& rows, bool replacesAll, const SavedClock& clock)
{
    if (m_readingsNeedReplacing && !replacesAll)
        throw StoreError(StoreError::Kind::Unavailable, m_readings.name() + " must be written anew");
    const RowSource withClock = [&](RowWriter& writer) {
        rows(writer);
        writeRows(writer, clock);
    };
    const EditSource edits = editsOf(withClock, ++m_readingsGeneration);
    m_readingsNeedReplacing = true;
    try {
        replacesAll ? m_readings.replace(m_readingsGeneration, edits) : m_readings.edit(m_readingsGeneration, edits);
    } catch (const StoreError& error) {
        if (error.kind() == StoreError::Kind::Damaged)
            condemnReadings(error.what());
        throw;
    }
    m_readingsNeedReplacing = false;
}

void Store::condemnReadings(const std::string& damage)
{
    m_readingsNeedReplacing = true;
    m_findings.push_back(fmt::format("{} was damaged ({}); it is written anew from memory, and nothing is lost",
                                     m_readings.name(), damage));
    throw StoreError(StoreError::Kind::Damaged, damage);
}

} // namespace bridge::meterdb
