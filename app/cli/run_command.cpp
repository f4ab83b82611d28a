#include "app/cli/commands.h"
#include "app/radios/radio.h"
#include "app/service/service.h"
#include "app/system/text_file.h"
#include "base/files.h"

#include <sys/stat.h>

namespace bridge::app {
namespace {

struct RunFlags {
    std::string configFile;
    std::vector<std::string> radios;
    std::vector<std::string> slaves;
    std::string master;
    std::vector<std::string> modbus;
    std::vector<std::string> forward;
    std::string mqtt;
    std::string web;
    std::string display;
    std::string framebuffer;
    std::string keypad;
    bool onlyChecks = false;
    bool install = false;
    std::optional<std::string> serialNumber;
    std::optional<std::size_t> capacity;
};

Result<config::RunOptions> loadConfigFile(const std::string& path)
{
    constexpr std::size_t LargestConfigFile = 1U << 20;
    const auto bytes = readFile(path, LargestConfigFile);
    if (!bytes)
        return failure(bytes);
    const auto text = decodeTextFile(*bytes);
    if (!text)
        return failure("{}: {}", path, text.error());
    auto options = config::parseConfigFile(*text, path, Radio::check);
    if (struct stat status{}; options && ::stat(path.c_str(), &status) == 0)
        options->editedAt = CalendarTime(std::chrono::seconds(status.st_mtime));
    return options;
}

/// Any flags take the place of all the config file's entries.
Result<> overridePorts(std::string_view flag, const std::vector<std::string>& texts, config::PortSpec::Role role,
                       std::vector<config::PortSpec>& ports)
{
    if (!texts.empty())
        ports.clear();
    for (const std::string& text : texts) {
        const auto port = config::PortSpec::parse(text, role);
        if (!port)
            return failure("{}: {}", flag, port.error());
        ports.push_back(*port);
    }
    return {};
}

Result<> overridePort(std::string_view flag, const std::string& text, config::PortSpec::Role role,
                      std::optional<config::PortSpec>& port)
{
    std::vector<config::PortSpec> given;
    return text.empty() ? Result<>() : overridePorts(flag, {text}, role, given).map([&] { port = given[0]; });
}

Result<> overrideBroker(const std::string& text, config::MqttOptions& mqtt)
{
    if (!text.empty()) {
        const auto broker = config::BrokerSpec::parse(text);
        if (!broker)
            return failure("--mqtt: {}", broker.error());
        mqtt.broker = *broker;
    }
    return mqtt.check();
}

Result<> overridePanel(const RunFlags& flags, config::RunOptions& options)
{
    options.framebuffer = flags.framebuffer.empty() ? options.framebuffer : flags.framebuffer;
    options.keypad = flags.keypad.empty() ? options.keypad : flags.keypad;
    if (flags.display.empty())
        return {};
    const auto display = config::DisplaySpec::parse(flags.display);
    if (!display)
        return failure("--display: {}", display.error());
    options.display = *display;
    return {};
}

Result<config::RunOptions> combine(const RunFlags& flags, const std::string& state)
{
    using config::PortSpec;
    auto options = flags.configFile.empty() ? config::RunOptions() : loadConfigFile(flags.configFile);
    if (!options)
        return options;
    options->state = state.empty() ? options->state : state;
    options->radios = flags.radios.empty() ? options->radios : flags.radios;
    options->install = options->install || flags.install;
    options->capacity = flags.capacity.value_or(options->capacity);
    const Result<> overridden =
        overridePorts("--slave", flags.slaves, PortSpec::Role::Slave, options->slaves)
            .and_then([&] { return overridePorts("--modbus", flags.modbus, PortSpec::Role::Modbus, options->modbus); })
            .and_then(
                [&] { return overridePorts("--forward", flags.forward, PortSpec::Role::Forward, options->forward); })
            .and_then([&] { return overridePort("--master", flags.master, PortSpec::Role::Master, options->master); })
            .and_then([&] { return overridePort("--web", flags.web, PortSpec::Role::Web, options->web); })
            .and_then([&] { return overridePanel(flags, *options); })
            .and_then([&] { return overrideBroker(flags.mqtt, options->mqtt); });
    if (!overridden)
        return failure(overridden);
    if (flags.serialNumber) {
        const auto number = config::parseSerialNumber(*flags.serialNumber);
        if (!number)
            return failure("--{}", number.error());
        options->serialNumber = *number;
    }
    return options;
}

} // namespace

void addRunCommand(Commands& commands)
{
    auto& flags = commands.make<RunFlags>();
    CLI::App* run = commands.root().add_subcommand("run", "Be the appliance: hear meters and answer wired masters");
    run->add_option("--config", flags.configFile, "A config file; flags override its entries")->type_name("FILE");
    run->add_option("--state", commands.state(),
                    "The folder for meters, keys and readings (default: /var/lib/wmbus-bridge)")
        ->type_name("DIR");
    run->add_option("--radio", flags.radios, "Where telegrams come from; may be repeated")
        ->type_name("SPEC")
        ->allow_extra_args(false);
    run->add_option("--slave", flags.slaves, "Where wired masters connect; may be repeated")
        ->type_name("SPEC")
        ->allow_extra_args(false);
    run->add_option("--master", flags.master, "A port with wired meters behind it")->type_name("serial:DEV[,baud=N]");
    run->add_option("--modbus", flags.modbus, "Where PLCs read the main values; may be repeated")
        ->type_name("tcp:HOST:PORT[,swap][,further]")
        ->allow_extra_args(false);
    run->add_option("--forward", flags.forward, "Another appliance that gets what our radios hear; may be repeated")
        ->type_name("tcp:HOST:PORT")
        ->allow_extra_args(false);
    run->add_option("--mqtt", flags.mqtt, "A broker for the main values; user and TLS are in the config file")
        ->type_name("mqtt[s]://HOST:PORT[,discovery]");
    run->add_option("--web", flags.web,
                    "The web page and its API; beyond loopback with self-signed, cert= and key=, or plain-http")
        ->type_name("tcp:HOST:PORT[,OPTION]...");
    run->add_option("--display", flags.display, "An OLED for the front panel: ssd1306, ssd1309 or sh1106")
        ->type_name("KIND:/dev/i2c-N[,address=3D][,flip]");
    run->add_option("--framebuffer", flags.framebuffer, "Any other display for it")->type_name("DEV");
    run->add_option("--keypad", flags.keypad, "Its keys")->type_name("DEV");
    run->add_flag("--check", flags.onlyChecks, "Only check the config file and the flags; nothing is opened");
    run->add_flag("--install", flags.install, "Start continuous installation: every meter heard joins the list");
    run->add_option("--serial-number", flags.serialNumber, "Without it, one is drawn at the first start and kept")
        ->type_name("8DIGITS");
    run->add_option("--capacity", flags.capacity, "The most meters in the list (default: 10000)")
        ->type_name("N")
        ->check(CLI::Range(std::size_t{1}, config::RunOptions::LargestCapacity).description(""));
    run->footer("Slave ports:\n"
                "  serial:DEV               8E1, at the rate of the setting 'baud'\n"
                "  pty:LINK                 a pseudo-terminal, with a symbolic link to it\n"
                "  tcp:HOST:PORT[,admin]    without admin it only reads; tcp:PORT listens on 127.0.0.1\n"
                "  udp:HOST:PORT            one frame a datagram; it only reads\n\n" +
                radioHelp() +
                "\nIt prints a line that starts with 'ready' once its ports listen, and logs to standard error.");
    commands.on(
        run, [&] { return combine(flags, commands.state()).and_then(flags.onlyChecks ? checkService : runService); });
}

} // namespace bridge::app
