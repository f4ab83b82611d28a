#pragma once

#include "base/text.h"
#include "meterdb/store/store.h"
#include "support/receiver_fixture.h"
#include "support/scratch.h"

namespace bridge::test {

/// A receiver on a real store.
class StoreFixture : public ReceiverFixture {
protected:
    /// What a start makes of a folder.
    struct Reopened {
        Reopened(const std::filesystem::path& path, Instant now) : disk(path)
        {
            auto loaded = disk.load().value();
            findings = joined(loaded.findings, "\n");
            clock = loaded.snapshot.clock;
            if (loaded.snapshot.setup.configuration)
                receiver.load(std::move(loaded.snapshot), now);
        }

        /// As the appliance does first.
        void save(Instant now)
        {
            const meterdb::Committer::Writer write = [&](meterdb::StoreJob job, const auto& finished) {
                job.clock = {{now, {}, "boot", 1s}};
                finished(disk.write(job), job);
            };
            meterdb::Committer(receiver, write, [now] {
                return now;
            }).saveEverything([](const meterdb::Commit& commit) { EXPECT_EQ(commit.cause, ""); });
        }

        meterdb::Store disk;
        meterdb::Receiver receiver{1000};
        std::string findings;
        std::optional<meterdb::SavedClock> clock;
    };

    StoreFixture()
    {
        store = [this](meterdb::StoreJob job) {
            job.clock = {{now, {}, "boot", 1s}};
            return disk->write(job);
        };
        committer.onFinding = [this](const std::string& finding) { findings += finding + "\n"; };
    }

    void save()
    {
        committer.saveEverything([](const meterdb::Commit& commit) { EXPECT_EQ(commit.cause, ""); });
    }

    /// The files as they are now, as a power cut would leave them.
    std::map<std::string, std::string> files() const
    {
        std::map<std::string, std::string> all;
        for (const auto& entry : std::filesystem::directory_iterator(folder.path()))
            all[entry.path().filename()] = contentOf(entry.path());
        return all;
    }

    static void lay(const Scratch& into, const std::map<std::string, std::string>& contents)
    {
        for (const auto& entry : std::filesystem::directory_iterator(into.path()))
            std::filesystem::remove(entry.path());
        for (const auto& [name, content] : contents)
            into.write(name, content);
    }

    static std::string flipped(std::string content, std::size_t at, unsigned bit = 0)
    {
        content.at(at) = static_cast<char>(content.at(at) ^ 1 << bit);
        return content;
    }

    Scratch folder;
    std::optional<meterdb::Store> disk{std::in_place, folder.path()};
    std::string findings;
};

} // namespace bridge::test
