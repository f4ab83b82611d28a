#include "meterdb/store/setup_files.h"

#include "meterdb/store/contents.h"
#include "meterdb/store/version1.h"

#include <algorithm>

namespace bridge::meterdb {
namespace {

/// Beyond this, the copy is made anew from the first file, so that a large import is not held twice.
constexpr std::size_t MostEditsForCopy = 4096;

std::pair<Recovered, Inspection> readWhole(RowFile& file, bool& hasResetMark)
{
    Recovered content;
    Inspection found = file.inspect([&](const Row& row) {
        hasResetMark = hasResetMark || row.key.kind == RowKind::ResetMark;
        readRow(row, content.snapshot);
    });
    if (found.isVersion1) {
        Database database(file.path().string(), Database::Use::Inspect);
        content = readVersion1(database);
    }
    if (!found.damage && (!content.setupIsWhole || !content.snapshot.setup.configuration))
        found.damage = "parts of it cannot be read";
    content.setupIsWhole = !found.damage;
    return {std::move(content), std::move(found)};
}

bool isAhead(const Inspection& one, const Inspection& other)
{
    return !one.damage && one.head && other.head && one.head->generation > other.head->generation;
}

} // namespace

SetupFiles::SetupFiles(const std::filesystem::path& folder, std::vector<std::string>& findings)
    : m_main(folder / "store.db", RowFile::Journal::WriteAhead),
      m_copy(folder / "store.good.db", RowFile::Journal::Rollback), m_findings(findings)
{
}

Snapshot SetupFiles::load()
{
    if (!m_main.exists() && !m_copy.exists())
        return {};
    auto [main, ofMain] = readWhole(m_main, m_resetIsUnfinished);
    if (ofMain.isForbidden) // its copy may be older, and must not take its place
        throw StoreError(StoreError::Kind::Unavailable, *ofMain.damage);
    const Inspection ofCopy = m_copy.inspect();
    if (isAhead(ofCopy, ofMain) && !ofMain.damage)
        ofMain.damage = "it lacks changes that its copy has";
    if (ofMain.damage)
        return recover(std::move(main), ofMain);

    if (main.lostReadings)
        m_findings.push_back(fmt::format("{} was damaged; some readings are lost, and nothing else", m_main.name()));
    if (ofMain.head) {
        m_generation = ofMain.head->generation;
        m_needsReplacing = m_resetIsUnfinished || !main.snapshot.readings.heard.empty();
        if (ofCopy.head == ofMain.head)
            m_forCopy.emplace();
        judgeCopy(ofCopy);
    }
    return std::move(main.snapshot);
}

Snapshot SetupFiles::recover(Recovered main, const Inspection& ofMain)
{
    auto [copy, ofCopy] = readWhole(m_copy, m_resetIsUnfinished);
    Salvage salvage;
    const auto add = [&](const Row& row) { salvage.add(row); };
    for (RowFile* file : {&m_main, &m_copy})
        if (const auto head = file->inspect(add).head)
            add(*unsealRow(head->sealed()));
    for (RowFile* file : {&m_main, &m_copy})
        if (!salvage.hasWholeSetup())
            scanForRows(file->rawBytes(), add);
    m_generation = salvage.generation();
    Recovered salvaged = salvage.recovered();

    if (salvaged.setupIsWhole || copy.setupIsWhole) {
        const bool isCertain = salvaged.setupIsWhole && ofMain.head;
        noteDamage(m_main, *ofMain.damage,
                   isCertain ? "it is repaired from its copy, and nothing is lost"
                             : "its copy is used, which may lack the last changes before the appliance stopped");
        judgeCopy(ofCopy);
        return std::move(salvaged.setupIsWhole ? salvaged.snapshot : copy.snapshot);
    }

    // Version 1 has no rows to gather, so what was read of its two files is put together.
    Snapshot rest = std::move(salvage.isEmpty() ? main.snapshot : salvaged.snapshot);
    if (ofCopy.isVersion1) {
        rest.setup.meters.merge(copy.snapshot.setup.meters);
        if (!rest.setup.configuration)
            rest.setup.configuration = copy.snapshot.setup.configuration;
    }
    noteDamage(
        m_main, *ofMain.damage,
        fmt::format("it has no whole copy, so meters may be missing: {} could be saved, and the settings are {}. "
                    "Restore a backup, or import the list again",
                    rest.setup.meterCount(), rest.setup.configuration ? "kept" : "lost"));
    if (m_copy.exists())
        noteDamage(m_copy, ofCopy.damage.value_or(""), "what could be read of it is used");
    return rest;
}

void SetupFiles::judgeCopy(const Inspection& ofCopy)
{
    if (!ofCopy.damage)
        return;
    m_forCopy.reset();
    noteDamage(m_copy, *ofCopy.damage, "it is made anew, and nothing is lost");
}

void SetupFiles::noteDamage(RowFile& file, const std::string& damage, std::string_view outcome)
{
    m_findings.push_back(file.exists() ? fmt::format("{} was damaged ({}); {}. The damaged file is kept as {}",
                                                     file.name(), damage, outcome, file.keepWhenReplaced())
                                       : fmt::format("{} was missing or empty; {}", file.name(), outcome));
}

void SetupFiles::condemnMain(const std::string& damage)
{
    m_needsReplacing = true;
    noteDamage(m_main, damage, "it is written anew from memory, and nothing is lost");
}

void SetupFiles::replace(const RowSource& whole)
{
    m_needsReplacing = true;
    m_forCopy.reset();
    const EditSource edits = editsOf(whole, ++m_generation);
    // The copy goes first: while the other file loses its log, one of them must be whole.
    try {
        m_copy.replace(m_generation, edits);
        m_forCopy.emplace();
    } catch (const StoreError&) {
        if (m_resetIsUnfinished)
            m_copy.remove();
    }
    if (m_resetIsUnfinished) {
        m_main.discardWhenReplaced();
        removeOldFiles(path().parent_path());
    }
    m_main.replace(m_generation, edits);
    m_needsReplacing = m_resetIsUnfinished = false;
}

void SetupFiles::commit(const RowSource& edits)
{
    if (m_needsReplacing)
        throw StoreError(StoreError::Kind::Unavailable, "it must be written anew");
    const EditSource source = editsOf(edits, ++m_generation);
    try {
        m_main.edit(m_generation, [&](const RowSink& sink) {
            source([&](RowEdit edit) {
                if (m_forCopy && m_forCopy->size() == MostEditsForCopy)
                    m_forCopy.reset();
                if (m_forCopy)
                    m_forCopy->push_back(edit);
                sink(std::move(edit));
            });
        });
    } catch (const StoreError& error) {
        m_needsReplacing = true;
        if (error.kind() == StoreError::Kind::Damaged)
            condemnMain(error.what());
        throw;
    }
}

void SetupFiles::commitReset(const RowSource& edits, const RowSource& whole)
{
    // The mark has the next start finish the work, should the power fail in between.
    commit([&](RowWriter& rows) {
        edits(rows);
        rows.put({RowKind::ResetMark}, {});
    });
    m_resetIsUnfinished = true;
    try {
        replace(whole);
    } catch (const std::runtime_error&) {
        m_needsReplacing = true; // the reset itself is stored; the next write tries the rest again
    }
}

void SetupFiles::updateCopy()
{
    if (m_needsReplacing)
        throw StoreError(StoreError::Kind::Unavailable, "it must be written anew");
    const auto edits = std::exchange(m_forCopy, std::nullopt);
    if (edits) {
        try {
            if (!edits->empty())
                m_copy.edit(m_generation, [&](const RowSink& sink) { std::ranges::for_each(*edits, sink); });
            m_forCopy.emplace();
        } catch (const StoreError& error) {
            if (error.kind() == StoreError::Kind::Damaged)
                judgeCopy({.damage = error.what()});
        }
    }
    if (!m_forCopy)
        rebuildCopy();
    m_main.foldInLog();
}

void SetupFiles::rebuildCopy()
{
    if (const auto damage = m_main.inspect().damage) {
        condemnMain(*damage);
        throw StoreError(StoreError::Kind::Damaged, *damage);
    }
    m_copy.replace(m_generation, [&](const RowSink& sink) {
        const auto pass = [&](const Row& row) { sink({row.key.kind, row.key.id, toBytes(row.sealed)}); };
        if (const auto damage = m_main.inspect(pass).damage)
            throw StoreError(StoreError::Kind::Unavailable, *damage);
    });
    m_forCopy.emplace();
}

void SetupFiles::check()
{
    const Inspection ofMain = m_main.inspect();
    judgeCopy(m_copy.inspect());
    if (ofMain.damage || !ofMain.head || ofMain.head->generation != m_generation)
        condemnMain(ofMain.damage.value_or("it lacks the last changes"));
}

} // namespace bridge::meterdb
