#pragma once

#include "wmbus/radio/driver.h"

#include <map>
#include <memory>

namespace bridge::wmbus {

struct RadioSpec;

/// One row of the table of radios.
struct RadioKind {
    enum class Transport { None, File, Serial, Process, Port, Topic };

    std::string_view name;
    Transport transport;
    /// The options that it takes, with spaces between.
    std::string_view options = {};
    int baud = 0;
    std::unique_ptr<Driver> (*makeDriver)(const RadioSpec&, const Tuning&);
    /// For a stream of samples, whose driver is too heavy for the thread that answers the bus.
    double (*bytesInSecond)(const RadioSpec&) = nullptr;
    /// For a kind that knows its own command, and takes no place.
    std::vector<std::string> (*command)(const RadioSpec&, const Tuning&) = nullptr;
    /// The cause and remedy in what that command has written to standard error; empty if it shows none.
    std::string_view (*diagnose)(std::string_view) = nullptr;
    Result<> (*check)(const RadioSpec&) = nullptr;
    std::string_view usage;
    std::string_view help;
    /// USB ids that suggest it, with '!' behind those that no other device uses; and a part of its product name, in
    /// lower case.
    std::string_view usbIds = {};
    std::string_view usbProduct = {};

    bool takes(std::string_view option) const;
};

std::span<const RadioKind> radioKinds();

/// A radio as the user names it: KIND[:PLACE][,OPTION=VALUE]...
struct RadioSpec {
    const RadioKind* kind = nullptr;
    std::string place;
    std::map<std::string, std::string, std::less<>> options;
    /// As it was given.
    std::string text = {};

    static Result<RadioSpec> parse(std::string_view text);

    std::string name() const;
    std::string option(std::string_view key) const;
    /// A numeric option, which may end in k or M.
    std::optional<double> number(std::string_view key) const;
    BaudRate baud() const;
    /// Its serial device is behind a bridge on the network, which `place` names.
    bool isBridged() const { return kind->transport == RadioKind::Transport::Serial && place.starts_with("tcp:"); }
    /// Boards and forwarders send to it.
    bool isOnNetwork() const
    {
        return kind->transport == RadioKind::Transport::Port || kind->transport == RadioKind::Transport::Topic;
    }
    /// `fromSettings` with this radio's own mode, and without what it cannot follow.
    Tuning tuning(Tuning fromSettings) const;
};

/// The program and arguments of a radio whose transport is a process.
std::vector<std::string> commandOf(const RadioSpec& spec, const Tuning& tuning);

} // namespace bridge::wmbus
