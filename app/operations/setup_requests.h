#pragma once

#include "app/radios/device_list.h"
#include "meterdb/state/snapshot.h"

/// The requests that say what the appliance is connected to, and who may use it.
namespace bridge::app {

struct Done {
    std::vector<std::string> warnings;
};

// Radios, ports and destinations.

using config::Connection;

struct ConnectionView {
    enum class State { Unused, Starting, Working, Failing, Count };

    Connection::Kind kind{};
    std::string entry;
    std::string user;
    bool hasPassword = false;
    /// A flag or the config file gives it.
    bool isLocked = false;
    State state = State::Unused;
    std::string problem = {};
    /// Of its telegrams, requests or messages.
    std::uint64_t count = 0;

    static ConnectionView of(const Connection& connection);
};
std::string_view nameOf(ConnectionView::State state);

struct ListConnections {
    using Reply = std::vector<ConnectionView>;
    /// If this one is failing, it is tried again at once.
    std::optional<Connection> retried = {};
};
struct PutConnection {
    using Reply = Done;
    Connection::Kind kind{};
    std::string entry;
    /// The entry that it takes the place of.
    std::optional<std::string> replaces = {};
    std::string user = {};
    /// Without one, that of the replaced entry stays.
    std::optional<std::string> password = {};
};
struct DeleteConnection {
    using Reply = Done;
    Connection::Kind kind{};
    std::string entry;
};
struct ListDevices {
    using Reply = std::vector<AttachedDevice>;
};

// Scheduled reports.

struct ScheduleView {
    std::string name;
    /// Of one that is from a file, only that it is set.
    meterdb::Options options;
};
struct ListSchedules {
    using Reply = std::vector<ScheduleView>;
};
struct PutSchedule {
    using Reply = Done;
    std::string name;
    bool isNew = false;
    /// An empty one is removed.
    meterdb::Options options;
};
struct DeleteSchedule {
    using Reply = Done;
    std::string name;
};
struct SentReport {
    std::string file;
    std::string destination;
    std::vector<std::string> summary;
};
struct SendReport {
    using Reply = SentReport;
    std::string name;
    /// A day of the period; without it, the last period that is over.
    std::optional<Date> on;
};

// Who may use the web page. The caller hashes, so no secret crosses the socket or holds up the event loop.

struct SetWebPassword {
    using Reply = Done;
    /// Nothing removes it.
    std::optional<meterdb::PasswordHash> password;
    bool isViewers = false;
    /// It is refused if one has been set meanwhile.
    bool isFirst = false;
};
struct AddToken {
    using Reply = Done;
    meterdb::ApiToken token;
};
struct RevokeToken {
    using Reply = Done;
    std::string name;
};
struct TokenView {
    std::string name;
    bool isAdmin = false;
};
struct ListTokens {
    using Reply = std::vector<TokenView>;
};

} // namespace bridge::app
