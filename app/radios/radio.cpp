#include "app/radios/radio.h"

#include "app/radios/attached_radio.h"
#include "app/radios/radio_port.h"
#include "base/text.h"

namespace bridge::app {

using Transport = wmbus::RadioKind::Transport;

std::string_view nameOf(RadioState state)
{
    constexpr std::array<std::string_view, 4> Names{"starting", "listening", "waiting", "ended"};
    return Names.at(static_cast<std::size_t>(state));
}

Result<wmbus::RadioSpec> Radio::parse(std::string_view text)
{
    auto spec = wmbus::RadioSpec::parse(text);
    if (!spec || (spec->kind->transport != Transport::Port && !spec->isBridged()))
        return spec;
    const auto port =
        config::PortSpec::parse(spec->isBridged() ? spec->place : spec->name(), config::PortSpec::Role::Reader);
    Result<> checked = port ? Result<>() : failure("it needs a port number up to 65535");
    if (checked && spec->options.contains("from"))
        checked = config::AddressList().add(spec->option("from"));
    if (!checked)
        return failure("bad radio '{}': {}; allowed: {}", printable(text), checked.error(), spec->kind->usage);
    return spec;
}

Result<> Radio::check(std::string_view text)
{
    return parse(text).map([](const wmbus::RadioSpec&) {});
}

std::unique_ptr<Radio> Radio::make(wmbus::RadioSpec spec, const wmbus::Tuning& tuning, Clock& clock, Handlers handlers)
{
    switch (spec.kind->transport) {
    case Transport::Port: return std::make_unique<RadioPort>(std::move(spec), clock, std::move(handlers));
    case Transport::Topic: return std::make_unique<RadioTopic>(std::move(spec), clock, std::move(handlers));
    default: return std::make_unique<AttachedRadio>(std::move(spec), tuning, clock, std::move(handlers));
    }
}

} // namespace bridge::app
