#pragma once

#include "app/appliance/notices.h"
#include "app/radios/radio_state.h"
#include "base/address.h"
#include "meterdb/state/downtime.h"

#include <map>
#include <memory>
#include <vector>

namespace bridge::app {

class Appliance;

/// By the name of the cause; only those that have happened.
using Counts = std::map<std::string, std::uint64_t>;

struct RadioStatus {
    std::string name;
    RadioState state = RadioState::Starting;
    std::string problem;
    std::string device;
    std::optional<std::string> mode;
    std::string note;
    std::uint64_t telegrams = 0;
    std::optional<Duration> sinceTelegram;
    Counts errors;
    /// Only of a source of samples: all, and their share of the recent ones.
    std::optional<std::uint64_t> clippedSamples;
    std::optional<std::uint64_t> clippedInMillion;
    bool isOnNetwork = false;
    /// Only of a board or a forwarder: the port or topic that it sends to.
    std::optional<std::string> via = {};
    Duration sinceStart{};

    /// Empty unless the gain is too high. A near meter's own frames clip for far less of the time.
    std::string overload() const;
};

struct PortStatus {
    std::string name;
    std::string state;
    bool isOpen = false;
    bool allowsChanges = false;
    std::uint64_t requests = 0;
    std::uint64_t answers = 0;
    std::uint64_t collisions = 0;
    std::uint64_t refused = 0;
    std::optional<Duration> sinceRequest;
    Counts errors;
};

struct MasterPortStatus {
    std::string name;
    std::string state;
    bool isOpen = false;
};

/// A Modbus port, the link to a broker, the web server, a scheduled report, or an appliance that is forwarded to.
struct OutletStatus {
    enum class Kind { Modbus, Mqtt, Web, Report, Forward, Count };

    Kind kind = Kind::Modbus;
    std::string name;
    std::string state;
    bool isWorking = false;
    /// What it has done so far, in words.
    std::string traffic;
    /// Of the requests or messages in that.
    std::uint64_t count = 0;
};
std::string_view nameOf(OutletStatus::Kind kind);

/// What gives the appliance's values to other systems, beside the wire.
class Outlet {
public:
    Outlet() = default;
    virtual ~Outlet() = default;
    Outlet(const Outlet&) = delete;
    Outlet& operator=(const Outlet&) = delete;

    virtual OutletStatus status() const = 0;
};
using Outlets = std::vector<const Outlet*>;

struct InstallationStatus {
    bool isRunning = false;
    bool isContinuous = false;
    Minutes left{};
    std::string filter;
};

struct MeterCounts {
    std::uint64_t installed = 0;
    std::uint64_t expected = 0;
    std::uint64_t answering = 0;
    std::uint64_t readable = 0;
    std::uint64_t capacity = 0;
};

struct StoreStatus {
    std::string folder;
    std::optional<std::string> problem;
    std::optional<std::string> lesserProblem;
    /// Damage that was found, a line each.
    std::optional<std::string> findings;
    /// What a lack of space has cost the ledger, or soon will.
    std::optional<std::string> shortage;
};

struct ClockStatus {
    CalendarTime time;
    std::string zone;
    meterdb::ClockBasis basis{};
    /// What most meters' clocks show.
    std::optional<Date> metersDate;

    /// Why it is believed, or is not.
    std::string reason() const;
};

struct Status {
    std::string version;
    MeterId serialNumber;
    MeterId secondaryAddress;
    PrimaryAddress primaryAddress;
    Duration uptime{};
    std::string hexdump;
    InstallationStatus installation;
    MeterCounts meters;
    std::uint64_t formats = 0;
    StoreStatus store;
    std::vector<Notice> notices;
    ClockStatus clock;
    bool isClockSet = false;
    bool isClockInDoubt = false;
    std::vector<RadioStatus> radios;
    std::uint64_t radioRestarts = 0;
    std::vector<PortStatus> ports;
    std::optional<MasterPortStatus> masterPort;
    std::vector<OutletStatus> outlets;
    Counts telegrams;
    Counts contents;
};

Status statusOf(Appliance& appliance, const Outlets& outlets);

} // namespace bridge::app
