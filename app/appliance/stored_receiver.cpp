#include "app/appliance/stored_receiver.h"

#include "app/system/log.h"
#include "config/config_file.h"

#include <random>

namespace bridge::app {

Result<std::unique_ptr<StoredReceiver>> StoredReceiver::open(const std::filesystem::path& state,
                                                             std::optional<std::size_t> capacity)
{
    auto folder = StateFolder::lock(state, 1s);
    if (!folder)
        return failure(folder);
    auto store = std::make_unique<meterdb::Store>(state);
    auto loaded = store->load();
    if (!loaded)
        return failure(loaded);
    const std::size_t stored = loaded->snapshot.setup.observations.capacity;
    return std::make_unique<StoredReceiver>(std::move(*folder), std::move(store), std::move(*loaded),
                                            capacity.value_or(stored != 0 ? stored : config::RunOptions().capacity));
}

StoredReceiver::StoredReceiver(StateFolder folder, std::unique_ptr<meterdb::Store> store, meterdb::Store::Loaded loaded,
                               std::size_t capacity)
    : m_folder(std::move(folder)), m_store(std::move(store)), m_isFirstStart(!loaded.snapshot.setup.configuration),
      m_receiver(capacity), m_committer(m_receiver, std::bind_front(&StoredReceiver::write, this),
                                        [&clock = resumed(loaded.snapshot)] { return clock.now(); })
{
    if (m_isFirstStart) {
        std::random_device entropy;
        const auto serialNumber =
            MeterId::fromNumber(std::uniform_int_distribution<std::uint32_t>(1, 99'999'999)(entropy));
        loaded.snapshot.setup.configuration = {config::Settings(serialNumber, Key::random())};
    }
    m_receiver.load(std::move(loaded.snapshot), m_clock.now());
    m_receiver.followList([this](const meterdb::MeterHandle& meter) { m_beforeMeterChanges.announce(meter); });
    followCalendar();
    if (loaded.needsRewrite) {
        m_receiver.unsaved().noteWholeSetup();
        m_receiver.unsaved().noteWholeReadings();
    }
    m_ledger.emplace(m_folder.path(), m_receiver, m_clock);
    m_ledger->onFinding = m_committer.onFinding = std::bind_front(&StoredReceiver::noteFinding, this);
    std::ranges::for_each(loaded.findings, m_committer.onFinding);
}

Clock& StoredReceiver::resumed(meterdb::Snapshot& snapshot)
{
    m_clock.follow(snapshot.setup.configuration.value_or(meterdb::Configuration()).settings);
    m_clock.lookForNetworkTime();
    auto& saved = snapshot.clock;
    if (!saved) {
        if (snapshot.setup.configuration)
            snapshot.setup.configuration->installUntil.reset();
        return m_clock;
    }
    const auto isInDoubt = [&](const auto& entry) {
        return std::ranges::any_of(entry.second.readings, [&](const meterdb::Reading& reading) {
            return reading.heard.at <= saved->doubt->until;
        });
    };
    if (saved->doubt && std::ranges::none_of(snapshot.readings.heard, isInDoubt))
        saved->doubt.reset();
    m_clock.resumeFrom(*saved);
    return m_clock;
}

void StoredReceiver::writeInBackground()
{
    m_worker.emplace();
    m_ledger->workInBackground();
    m_committer.later = [this](std::function<void()> step) { QTimer::singleShot(0, &m_lifetime, std::move(step)); };
}

void StoredReceiver::runAside(Worker::Job job)
{
    if (!m_worker)
        return job()();
    if (!m_helper)
        m_helper.emplace();
    m_helper->post(std::move(job));
}

void StoredReceiver::followCalendar()
{
    for (const auto& [more, until] : m_clock.takeOverlookedDowntime())
        m_receiver.addDowntime(more, until);
    m_receiver.setAgeUnknownUntil(m_clock.doubt() ? Deadline(m_clock.doubt()->until) : std::nullopt);
}

void StoredReceiver::noteFinding(const std::string& finding)
{
    constexpr std::size_t MostFindings = 8;
    if (std::ranges::find(m_findings, finding) != m_findings.end())
        return;
    log("warning: " + finding);
    if (m_findings.size() == MostFindings)
        m_findings.erase(m_findings.begin());
    m_findings.push_back(finding);
}

void StoredReceiver::write(meterdb::StoreJob job, meterdb::Committer::Finished finished)
{
    job.clock = m_clock.toSave();
    Worker::Job task = [this, job = std::move(job), finished = std::move(finished)]() mutable -> Worker::Completion {
        meterdb::StoreReport report = m_store->write(job);
        job = {.change = std::move(job.change)}; // what was written behind is freed here, not where the bus waits
        return [report = std::move(report), job = std::move(job), finished = std::move(finished)]() mutable {
            finished(report, std::move(job));
        };
    };
    if (m_worker)
        m_worker->post(std::move(task));
    else
        task()();
}

} // namespace bridge::app
