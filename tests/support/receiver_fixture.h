#pragma once

#include "meterdb/change/committer.h"
#include "meterdb/change/exchanges.h"
#include "support/samples.h"

#include <gmock/gmock.h>

namespace bridge::test {

using config::Setting;
using testing::HasSubstr;

/// A receiver in continuous installation, with a mock clock and a mock store.
class ReceiverFixture : public testing::Test {
protected:
    explicit ReceiverFixture(std::size_t capacity = 10'000) : receiver(capacity)
    {
        receiver.load({{meterdb::Configuration{config::Settings({0x00012345}, OtherKey)}, {.capacity = capacity}}},
                      now);
        set(Setting::InstallContinuous, 1);
    }

    void advance(Duration by) { now += by; }

    meterdb::Outcome hear(const Bytes& telegram, std::optional<wmbus::Rssi> rssi = {}, wmbus::RadioMode mode = {})
    {
        advance(1us);
        return receiver.hear({telegram, mode, rssi}, {now}).outcome;
    }

    /// The cause of its refusal, or nothing.
    std::string change(const meterdb::Edit& edit, meterdb::Origin origin = meterdb::Origin::Local)
    {
        const auto agreed = [edit](meterdb::Draft& draft) {
            draft.consentToLoss();
            return edit(draft);
        };
        return changeUnconfirmed(agreed, origin);
    }

    std::string changeUnconfirmed(const meterdb::Edit& edit, meterdb::Origin origin = meterdb::Origin::Local)
    {
        const auto cause = std::make_shared<std::string>();
        committer.submit(origin, edit, [cause](const meterdb::Commit& commit) { *cause = commit.cause; });
        return *cause;
    }

    void set(Setting setting, const config::SettingValue& value)
    {
        ASSERT_EQ(change([=](meterdb::Draft& draft) { return draft.set(setting, value); }), "");
    }

    void put(const meterdb::MeterHandle& address, const meterdb::MeterEdit& edit = {})
    {
        ASSERT_EQ(change([=](meterdb::Draft& draft) { return meterdb::putMeter(draft, address, edit); }), "");
    }

    const meterdb::Meter& meter(const Address& address) const
    {
        const meterdb::Meter* found = receiver.meters().find(address);
        return found != nullptr ? *found : throw std::runtime_error("not installed: " + address.text());
    }

    bool isInstalled(const Address& address) const { return receiver.meters().find(address) != nullptr; }
    Bytes kept(const Address& address) const { return meter(address).heard.readings.at(0).records; }

    /// Lets the committer do all that falls due meanwhile.
    void runFor(Duration length)
    {
        const Instant end = now + length;
        for (committer.poll(); committer.deadline() && committer.deadline() <= end; committer.poll())
            now = std::max(now, *committer.deadline());
        now = end;
    }

    void breakStore(const std::string& cause)
    {
        store = [cause](const meterdb::StoreJob&) { return meterdb::StoreReport{failure("{}", cause)}; };
    }

    /// Lets a write that `storeIsSlow` held up end.
    void finishWrite() { std::exchange(m_unfinished, {})(); }

    Instant now{1000h};
    bool storeIsSlow = false;
    std::function<meterdb::StoreReport(const meterdb::StoreJob&)> store = [](const meterdb::StoreJob&) {
        return meterdb::StoreReport();
    };
    meterdb::Receiver receiver;
    meterdb::Committer committer{receiver,
                                 [this](const meterdb::StoreJob& job, const meterdb::Committer::Finished& finished) {
                                     m_unfinished = [this, job, finished] { finished(store(job), job); };
                                     if (!storeIsSlow)
                                         finishWrite();
                                 },
                                 [this] { return now; }};

private:
    std::function<void()> m_unfinished;
};

} // namespace bridge::test
