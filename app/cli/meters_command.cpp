#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/cli/meter_filter.h"
#include "app/cli/meter_tables.h"
#include "base/text.h"
#include "wmbus/medium.h"

namespace bridge::app {
namespace {

struct ListFlags {
    bool json = false;
    bool showKeys = false;
    std::string meter;
    std::string keyState;
    bool notHeard = false;
    bool unreadable = false;
    bool hexId = false;
    bool weak = false;
    bool alarm = false;
    std::optional<int> weakerThan;
    std::optional<int> olderThan;
    std::string name;
    std::string manufacturer;
    std::string medium;
    std::string order;
};

bool passes(const MeterView& meter, const config::InstallFilter& filter)
{
    if (meter.address() != nullptr)
        return meterdb::admits(filter, *meter.address());
    return !filter.medium &&
           (!filter.manufacturer || (meter.manufacturer() && meter.manufacturer()->sameMaker(*filter.manufacturer)));
}

bool passes(const MeterView& meter, const ListFlags& flags)
{
    const bool isWeak = meter.isWeakerThan({flags.weakerThan.value_or(WeakSignal.dBm)});
    const bool isOld =
        meter.isAgeUnknown || (meter.age ? meter.age : meter.sinceHeard) > Minutes(flags.olderThan.value_or(0));
    return (flags.keyState.empty() || nameOf(meter.keyState) == flags.keyState) && !(flags.notHeard && meter.verdict) &&
           (!flags.unreadable || (meter.verdict && meter.verdict != wmbus::Verdict::Readable)) &&
           (!flags.hexId || !meter.idOnWire().isDecimal()) && (isWeak || (!flags.weak && !flags.weakerThan)) &&
           (!flags.alarm || !meter.alarms.empty()) && (isOld || !flags.olderThan) &&
           toQt(meter.name).contains(toQt(flags.name), Qt::CaseInsensitive);
}

/// Numbers in a name count by their value, so that flat 2 comes before flat 10.
std::string sortingText(const MeterView& meter, const std::string& order)
{
    constexpr std::size_t PaddedDigits = 10;
    if (order == "manufacturer" || order == "maker")
        return meter.manufacturer() ? meter.manufacturer()->letters() : "";
    if (order == "medium")
        return meter.address() != nullptr ? wmbus::mediumNameOf(*meter.address()) : "";
    std::string text;
    const std::string name = lowered(meter.name);
    for (std::string_view rest = name; !rest.empty();) {
        const std::size_t digits = std::min(rest.find_first_not_of("0123456789"), rest.size());
        const std::size_t taken = std::max<std::size_t>(digits, 1);
        text.append(digits == 0 ? 0 : PaddedDigits - std::min(digits, PaddedDigits), '0').append(rest.substr(0, taken));
        rest.remove_prefix(taken);
    }
    return text;
}

Result<> runList(const std::string& state, const ListFlags& flags)
{
    const auto filter = parseMeterFilter(flags.manufacturer, flags.medium);
    auto meters = filter ? fetchMeters(state, flags.showKeys) : failure(filter);
    if (!meters)
        return failure(meters);
    std::erase_if(*meters, [&](const MeterView& meter) { return !passes(meter, *filter) || !passes(meter, flags); });
    if (!flags.order.empty())
        std::ranges::stable_sort(*meters, {}, [&](const MeterView& meter) { return sortingText(meter, flags.order); });
    flags.json ? printJsonArray(*meters) : printMeterList(*meters);
    return {};
}

void addOutputFlags(CLI::App& command, ListFlags& flags)
{
    command.add_flag("--json", flags.json, "Print JSON");
    command.add_flag("--show-keys", flags.showKeys, "Print the keys too");
}

} // namespace

void addMetersCommands(Commands& commands)
{
    CLI::App* meters = commands.root().add_subcommand("meters", "List, show and change the meters");
    meters->require_subcommand(0, 1);
    auto& flags = commands.make<ListFlags>();
    commands.on(meters, [&] { return runList(commands.state(), flags); });

    CLI::App* list = meters->add_subcommand("list", "List the meters; with filters, those that pass all of them");
    addOutputFlags(*list, flags);
    list->add_option("--name", flags.name, "Only those with this in their name")->type_name("TEXT");
    list->add_option("--manufacturer,--maker", flags.manufacturer, "Only those of this manufacturer")->type_name("ABC");
    list->add_option("--medium", flags.medium, MediumHelp)->type_name("MEDIUM");
    list->add_option("--sort", flags.order, "By name, manufacturer or medium, instead of by id")
        ->type_name("ORDER")
        ->check(CLI::IsMember({"name", "manufacturer", "maker", "medium"}).description(""));
    list->add_option("--key-state", flags.keyState,
                     "Only those whose key opens, is wrong, missing, untested or not-needed")
        ->type_name("STATE")
        ->check(CLI::IsMember({"opens", "wrong", "missing", "untested", "not-needed"}).description(""));
    list->add_flag("--alarm", flags.alarm, "Only those that report an alarm now");
    list->add_flag("--not-heard", flags.notHeard, "Only those that were never heard");
    list->add_flag("--unreadable", flags.unreadable, "Only those whose last telegram gave no readings");
    list->add_flag("--weak", flags.weak, "Only those below -90 dBm");
    list->add_option("--weaker-than", flags.weakerThan, "Only those below this signal")
        ->type_name("DBM")
        ->check(CLI::Range(-200, 0).description(""));
    list->add_option("--older-than", flags.olderThan, "Only those whose telegram is older")
        ->type_name("MINUTES")
        ->check(CLI::NonNegativeNumber.description(""));
    list->add_flag("--hex-id", flags.hexId, "Only those that a master's search cannot find");

    CLI::App* show = meters->add_subcommand("show", "Show one meter with its readings");
    show->add_option("METER", flags.meter, MeterHelp)->required()->type_name("");
    addOutputFlags(*show, flags);
    commands.on(show, [&] {
        return askAppliance(commands.state(), ControlClient::Need::Existing, ShowMeter{flags.meter, flags.showKeys})
            .map([&](const MeterDetails& meter) { flags.json ? printJson(meter) : printMeter(meter); });
    });

    addHistoryCommands(commands, *meters);
    addMeterEditCommands(commands, *meters);
    addImportCommand(commands, *meters);
    addExportCommand(commands, *meters);
    meters->footer("While the appliance is not running, these work on its stored state.");
}

} // namespace bridge::app
