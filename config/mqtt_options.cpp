#include "config/mqtt_options.h"

#include "base/text.h"
#include "config/port_spec.h"

#include <algorithm>
#include <span>

namespace bridge::config {
namespace {

Result<BrokerSpec> readBroker(std::string_view text)
{
    const auto parts = split(text, ',');
    std::string_view place = trimmed(parts[0]);
    BrokerSpec broker{.usesTls = place.starts_with("mqtts://")};
    if (!broker.usesTls && !place.starts_with("mqtt://"))
        return failure("it must start with mqtt:// or mqtts://");
    place.remove_prefix(place.find("//") + 2);
    place.remove_suffix(place.ends_with('/') ? 1 : 0);

    const auto colon = place.ends_with(']') ? std::string_view::npos : place.rfind(':');
    const std::int64_t usualPort = broker.usesTls ? 8883 : 1883;
    const auto port = colon != std::string_view::npos ? parseInteger(place.substr(colon + 1)).value_or(0) : usualPort;
    std::string_view host = place.substr(0, colon);
    const bool isIpv6 = host.starts_with('[') && host.ends_with(']');
    host = isIpv6 ? host.substr(1, host.size() - 2) : host;
    if (host.empty() || host.find_first_of(isIpv6 ? "/ " : "/ :") != std::string_view::npos)
        return failure("it needs a host, and no path");
    if (port < 1 || port > 65535)
        return failure("its port must be a number from 1 to 65535, with no path behind it");
    broker.host = host;
    broker.port = static_cast<std::uint16_t>(port);

    for (const std::string_view option : std::span(parts).subspan(1)) {
        if (trimmed(option) != "discovery")
            return failure("it has no option {}", excerpt(option));
        broker.announces = true;
    }
    return broker;
}

/// Without the slash at its end, if it has one.
Result<std::string> parseTopicPrefix(std::string_view text)
{
    constexpr std::size_t LongestPrefix = 200;
    text.remove_suffix(text.ends_with('/') ? 1 : 0);
    if (text.empty() || text.size() > LongestPrefix || text.find_first_of("+#") != std::string_view::npos ||
        text.starts_with('$') || printable(text) != text)
        return failure("a prefix has 1 to {} characters, no + or #, and no $ at its start", LongestPrefix);
    return std::string(text);
}

constexpr auto Texts = std::to_array<std::pair<std::string_view, std::string MqttOptions::*>>({
    {"user", &MqttOptions::user},
    {"password-file", &MqttOptions::passwordFile},
    {"ca-file", &MqttOptions::caFile},
    {"cert-file", &MqttOptions::certificateFile},
    {"key-file", &MqttOptions::keyFile},
    {"client-id", &MqttOptions::clientId},
    {"prefix", &MqttOptions::prefix},
    {"discovery-prefix", &MqttOptions::discoveryPrefix},
});

std::string MqttOptions::*textNamed(std::string_view name)
{
    const auto* found = std::ranges::find(Texts, name, [](const auto& row) { return row.first; });
    return found != Texts.end() ? found->second : nullptr;
}

Result<int> numberUpTo(int highest, std::string_view name, std::string_view unit, std::string_view text)
{
    const auto number = parseInteger(text);
    if (number >= 0 && number <= highest)
        return static_cast<int>(*number);
    return failure("{} must be a number{} from 0 to {}", name, unit, highest);
}

} // namespace

Result<BrokerSpec> BrokerSpec::parse(std::string_view text)
{
    if (contains(text, "@"))
        return failure("a broker's address must hold no user or password, which every process could read; give user "
                       "and password-file under [mqtt] in the config file");
    return readBroker(trimmed(text)).map_error([&](const std::string& cause) {
        return fmt::format("bad broker '{}': {}; allowed: mqtt[s]://HOST[:PORT][,discovery]", printable(text), cause);
    });
}

std::string BrokerSpec::name() const
{
    return (usesTls ? "mqtts://" : "mqtt://") + hostAndPort(host, port);
}

bool MqttOptions::takesText(std::string_view name)
{
    return name == "broker" || textNamed(name) != nullptr;
}

Result<> MqttOptions::set(std::string_view name, const std::string& text)
{
    if (name == "broker")
        return BrokerSpec::parse(text).map([&](const BrokerSpec& given) { broker = given; });
    if (name == "least-interval")
        return numberUpTo(24h / 1s, name, " of seconds", text).map([&](int given) { leastInterval = given * 1s; });
    if (name == "rate")
        return numberUpTo(10'000, name, " of messages in a second", text).map([&](int given) { rate = given; });
    if (name == "qos")
        return numberUpTo(1, name, "", text).map([&](int given) { qos = given; });
    if (name == "retain") {
        retains = text == "on";
        return retains || text == "off" ? Result<>() : failure("retain must be true or false");
    }
    if (name == "client-id" && (text.size() > 128 || printable(text) != text))
        return failure("client-id must be up to 128 characters of plain text");
    if (const auto member = textNamed(name))
        return (name.ends_with("prefix") ? parseTopicPrefix(text) : text).map([&](const std::string& valid) {
            this->*member = valid;
        });
    std::vector<std::string> names{"broker", "least-interval", "rate", "retain", "qos"};
    for (const auto& [known, member] : Texts)
        names.emplace_back(known);
    return failure("[mqtt] has no entry {}; allowed: {}", excerpt(name), joined(names, ", "));
}

Result<> MqttOptions::check() const
{
    if (certificateFile.empty() != keyFile.empty())
        return failure("[mqtt] needs both cert-file and key-file, or neither");
    if (broker && !broker->usesTls && !(caFile.empty() && keyFile.empty()))
        return failure("[mqtt] has a {}, but {} has no TLS; write mqtts://", caFile.empty() ? "cert-file" : "ca-file",
                       broker->name());
    if (broker && user.empty() && !passwordFile.empty())
        return failure("[mqtt] has a password-file, but no user");
    return {};
}

} // namespace bridge::config
