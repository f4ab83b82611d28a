#include "app/service/core.h"

#include "app/system/log.h"
#include "config/config_file.h"

#include <random>

namespace bridge::app {

Result<std::unique_ptr<Core>> Core::open(const std::filesystem::path& state, std::optional<std::size_t> capacity)
{
    auto folder = StateFolder::lock(state, 1s);
    if (!folder)
        return failure(folder);
    auto store = std::make_unique<meterdb::Store>(state);
    auto loaded = store->load();
    if (!loaded)
        return failure(loaded);
    const std::size_t stored = loaded->state.observations ? loaded->state.observations->capacity : 0;
    return std::make_unique<Core>(std::move(*folder), std::move(store), std::move(*loaded),
                                  capacity.value_or(stored != 0 ? stored : config::RunOptions().capacity));
}

Core::Core(StateFolder folder, std::unique_ptr<meterdb::Store> store, meterdb::Store::Loaded loaded,
           std::size_t capacity)
    : m_folder(std::move(folder)), m_store(std::move(store)), m_warning(loaded.warning),
      m_isFirstStart(!loaded.state.configuration), m_receiver(capacity),
      m_committer(m_receiver, std::bind_front(&Core::write, this),
                  [&clock = resumed(loaded.state.clock)] { return clock.now(); })
{
    if (m_isFirstStart) {
        std::random_device entropy;
        const auto serialNumber =
            MeterId::fromNumber(std::uniform_int_distribution<std::uint32_t>(1, 99'999'999)(entropy));
        loaded.state.configuration = {config::Settings(serialNumber, Key::random())};
    }
    m_receiver.apply(std::move(loaded.state), m_clock.now());
    if (m_isFirstStart || m_warning)
        m_receiver.markAllUnsaved();
    if (m_warning)
        log("warning: " + *m_warning);
}

Clock& Core::resumed(const std::optional<meterdb::ClockMark>& saved)
{
    if (saved)
        m_clock.resumeFrom(*saved);
    return m_clock;
}

void Core::write(meterdb::StoreJob job, meterdb::Committer::Finished finished)
{
    job.deltas.front().clock = m_clock.mark();
    Worker::Job task = [this, job = std::move(job), finished = std::move(finished)]() mutable -> Worker::Completion {
        Result<> written = m_store->write(job);
        job.deltas.front() = {}; // what was written behind is freed here, not where the bus waits
        return [written = std::move(written), job = std::move(job), finished = std::move(finished)]() mutable {
            finished(written, std::move(job));
        };
    };
    if (m_worker)
        m_worker->post(std::move(task));
    else
        task()();
}

} // namespace bridge::app
