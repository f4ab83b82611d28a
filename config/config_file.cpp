#include "config/config_file.h"

#include "base/text.h"

#include <toml++/toml.h>

namespace bridge::config {
namespace {

Result<std::string> textOf(std::string_view name, const toml::node& value)
{
    if (!value.is_string())
        return failure("{} must be text in double quotes", name);
    return value.as_string()->get();
}

/// As the command line would have it.
std::string asWord(const toml::node& value)
{
    if (const auto* number = value.as_integer())
        return std::to_string(number->get());
    if (const auto* flag = value.as_boolean())
        return flag->get() ? "on" : "off";
    return value.value_or(std::string());
}

class ConfigReader {
public:
    ConfigReader(std::string_view fileName, const RadioCheck& checkRadio)
        : m_fileName(fileName), m_checkRadio(checkRadio)
    {
    }

    Result<RunOptions> read(const toml::table& root)
    {
        if (const auto done = forEachEntry(root, &ConfigReader::readTopLevel); !done)
            return failure("{}, line {}: {}", m_fileName, m_line, done.error());
        return m_options;
    }

private:
    using EntryReader = Result<> (ConfigReader::*)(std::string_view, const toml::node&);

    Result<> forEachEntry(const toml::node& section, EntryReader readEntry)
    {
        if (!section.is_table())
            return failure("this must be a section, with its name in square brackets");
        for (const auto& [name, value] : *section.as_table()) {
            m_line = name.source().begin.line;
            if (auto done = (this->*readEntry)(name.str(), value); !done)
                return done;
        }
        return {};
    }

    Result<> readTopLevel(std::string_view name, const toml::node& value)
    {
        if (name == "settings")
            return forEachEntry(value, &ConfigReader::readSetting);
        if (name == "panel")
            return forEachEntry(value, &ConfigReader::readPanel);
        if (name == "mqtt")
            return value.is_string() ? readMqtt("broker", value) : forEachEntry(value, &ConfigReader::readMqtt);
        if (name == "radios" || name == "slaves" || name == "modbus" || name == "forward")
            return readList(name, value);
        if (name == "capacity")
            return readCapacity(value);
        if (name == "generation")
            return readGeneration(value);
        if (name == "install") {
            m_options.install = value.value_or(false);
            return value.is_boolean() ? Result<>() : failure("install must be true or false");
        }
        if (name == "state" || name == "master" || name == "web" || name == "serial-number" || name == "manufacturer")
            return readText(name, value);
        const std::vector<std::string> names{"state",      "radios",  "slaves",        "master",   "modbus",
                                             "web",        "install", "serial-number", "capacity", "manufacturer",
                                             "generation", "forward", "[mqtt]",        "[panel]",  "[settings]"};
        const std::string nearest = suggestion(name, names);
        return failure("there is no entry {}{}", excerpt(name),
                       nearest.empty() ? "; allowed: " + joined(names, ", ") : nearest);
    }

    Result<> readList(std::string_view name, const toml::node& value)
    {
        if (!value.is_array())
            return readText(name, value);
        for (const toml::node& item : *value.as_array()) {
            m_line = item.source().begin.line;
            if (auto done = readText(name, item); !done)
                return done;
        }
        return {};
    }

    Result<> readText(std::string_view name, const toml::node& value)
    {
        const auto given = textOf(name, value);
        if (!given)
            return failure(given);
        const std::string& text = *given;
        if (name == "radios")
            return m_checkRadio(text).map([&] { m_options.radios.push_back(text); });
        if (name == "slaves")
            return PortSpec::parse(text, PortSpec::Role::Slave).map([&](const PortSpec& port) {
                m_options.slaves.push_back(port);
            });
        if (name == "modbus")
            return PortSpec::parse(text, PortSpec::Role::Modbus).map([&](const PortSpec& port) {
                m_options.modbus.push_back(port);
            });
        if (name == "forward")
            return PortSpec::parse(text, PortSpec::Role::Forward).map([&](const PortSpec& port) {
                m_options.forward.push_back(port);
            });
        if (name == "web")
            return PortSpec::parse(text, PortSpec::Role::Web).map([&](const PortSpec& port) { m_options.web = port; });
        if (name == "master")
            return PortSpec::parse(text, PortSpec::Role::Master).map([&](const PortSpec& port) {
                m_options.master = port;
            });
        if (name == "serial-number")
            return parseSerialNumber(text).map([&](MeterId id) { m_options.serialNumber = id; });
        if (name == "manufacturer")
            return Manufacturer::parse(text).map([&](Manufacturer code) { m_options.model.manufacturer = code; });
        if (name == "display")
            return DisplaySpec::parse(text).map([&](const DisplaySpec& display) { m_options.display = display; });
        if (name == "state")
            m_options.state = text;
        else
            (name == "keypad" ? m_options.keypad : m_options.framebuffer) = text;
        return {};
    }

    Result<> readCapacity(const toml::node& value)
    {
        const auto capacity = value.value_exact<std::int64_t>().value_or(0);
        if (capacity < 1 || capacity > static_cast<std::int64_t>(RunOptions::LargestCapacity))
            return failure("capacity must be a number from 1 to {}", RunOptions::LargestCapacity);
        m_options.capacity = static_cast<std::size_t>(capacity);
        return {};
    }

    Result<> readGeneration(const toml::node& value)
    {
        const auto generation = value.value_exact<std::int64_t>().value_or(-1);
        if (generation < 0 || generation >= 0xFF) // FF is a selection's wildcard
            return failure("generation must be a number from 0 to 254");
        m_options.model.generation = static_cast<Byte>(generation);
        return {};
    }

    Result<> readPanel(std::string_view name, const toml::node& value)
    {
        if (name != "framebuffer" && name != "display" && name != "keypad")
            return failure("[panel] has no entry {}; allowed: framebuffer, display, keypad", excerpt(name));
        return readText(name, value);
    }

    Result<> readMqtt(std::string_view name, const toml::node& value)
    {
        return MqttOptions::takesText(name) ? textOf(name, value).and_then([&](const std::string& text) {
            return m_options.mqtt.set(name, text);
        })
                                            : m_options.mqtt.set(name, asWord(value));
    }

    Result<> readSetting(std::string_view name, const toml::node& value)
    {
        const auto found = findSetting(name);
        if (!found)
            return failure(found);
        const SettingRow& row = **found;
        if (!row.isWritable() || row.live)
            return failure("{} cannot be set here", row.name);
        return parseValue(row, asWord(value)).map([&](const SettingValue& parsed) {
            m_options.settings[row.id] = parsed;
        });
    }

    std::string_view m_fileName;
    const RadioCheck& m_checkRadio;
    RunOptions m_options;
    std::size_t m_line = 0;
};

} // namespace

Result<RunOptions> parseConfigFile(std::string_view text, std::string_view fileName, const RadioCheck& checkRadio)
{
    try {
        return ConfigReader(fileName, checkRadio).read(toml::parse(text));
    } catch (const toml::parse_error& error) {
        // The parser quotes what it saw, which may be part of a key.
        const std::string_view cause = error.description().substr(0, error.description().find(", saw"));
        return failure("{}, line {}: {}; entries look like name = \"text\" or name = 12", fileName,
                       error.source().begin.line, printable(cause));
    }
}

Result<MeterId> parseSerialNumber(std::string_view text)
{
    return parseValue(rowOf(Setting::SerialNumber), text).map([](const SettingValue& value) {
        return MeterId{static_cast<std::uint32_t>(std::get<std::int64_t>(value))};
    });
}

} // namespace bridge::config
