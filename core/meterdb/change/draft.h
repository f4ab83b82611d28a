#pragma once

#include "meterdb/change/consequences.h"
#include "meterdb/change/list_draft.h"
#include "meterdb/hearing/key_guard.h"

namespace bridge::meterdb {

/// Who asks for a change. Only the wire leaves the configuration tag standing.
enum class Origin { Wire, Local };

struct InstallationPlan {
    /// Without it, the setting's.
    std::optional<Minutes> length;
    bool isContinuous = false;
    bool deletesAllMeters = false;
    /// Without it, the present one stays.
    std::optional<config::InstallFilter> filter = {};
};

/// A change in the making. Wire, menu and command line fill it by the same operations, which check their rules. The
/// receiver stays as it is until the change has reached the store, so that applies whole or not at all.
class Draft {
public:
    Draft(const Receiver& receiver, Instant now) : m_receiver(receiver), m_now(now) {}
    Draft(const Draft&) = delete;
    Draft& operator=(const Draft&) = delete;
    ~Draft() = default;

    const Receiver& receiver() const { return m_receiver; }
    const config::Settings& settings() const { return m_configuration.settings; }
    const KeyGuard& keyGuard() const { return m_keyGuard; }
    const ListDraft& list() const { return m_list; }
    ListDraft& list() { return m_list; }
    Consequences& consequences() { return m_consequences; }
    /// Unchecked, as is `change`.
    Configuration& configuration() { return m_configuration; }
    Change& change() { return m_change; }

    void consentToLoss(bool consents = true) { m_consequences.consent(consents); }
    /// `meter` is one that the old key opens, and the next, if there is any, does not.
    void noteLockOut(const Meter* meter, std::string_view key, bool hasNext);
    /// For settings that come with a tag of their own.
    void keepTag() { m_keepsTag = true; }

    Result<> set(config::Setting setting, const config::SettingValue& value);
    Result<> startInstallation(const InstallationPlan& plan);
    void stopInstallation();
    void factoryReset();

    std::vector<std::string> warnings() const;
    Change finish(Origin origin) &&;

private:
    const Receiver& m_receiver;
    Instant m_now;
    Configuration m_configuration = m_receiver.configuration();
    Change m_change;
    ListDraft m_list{m_receiver, m_configuration.settings, m_change};
    KeyGuard m_keyGuard{m_receiver.meters(), m_receiver.settings()};
    Consequences m_consequences;
    bool m_keepsTag = false;
};

} // namespace bridge::meterdb
