#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/radios/radio.h"
#include "app/system/events.h"
#include "meterdb/hearing/several_radios.h"
#include "wired_slave/hexdump.h"

#include <QEventLoop>
#include <csignal>

namespace bridge::app {
namespace {

Result<> sniff(const std::vector<std::string>& specs)
{
    Clock clock;
    QEventLoop loop;
    meterdb::CopyFilter copies;
    Result<> result;
    std::size_t running = specs.size();
    std::vector<std::unique_ptr<Radio>> radios;
    for (const std::string& text : specs) {
        const auto spec = Radio::parse(text);
        if (!spec)
            return failure(spec);
        if (spec->kind->transport == wmbus::RadioKind::Transport::Topic)
            return failure("sniff has no broker; try: --radio \"exec:mosquitto_sub -R -h HOST -t {}\"", spec->place);
        const auto heard = [&, index = radios.size()](const wmbus::Reception& reception, const std::string& /*radio*/) {
            const auto isFromNetwork = [&](const auto&) { return radios[index]->spec().isOnNetwork(); };
            if (reception.mayBeCutShort || copies.note(reception.telegram, index, clock.now(), isFromNetwork).isCopy)
                return;
            printLine(wired::hexdumpLine(reception, true));
            if (std::fflush(stdout) != 0)
                running = 0;
        };
        const auto ended = [&, name = spec->name()](const std::string& cause) {
            running = cause.empty() && running > 0 ? running - 1 : 0;
            if (!cause.empty())
                result = failure("{}: {}", name, cause);
        };
        // Every mode that the radio can hear at once.
        const wmbus::Tuning tuning{spec->kind->transport == wmbus::RadioKind::Transport::Serial ? wmbus::ModeTC
                                                                                                : wmbus::ModeSTC};
        radios.push_back(Radio::make(*spec, tuning, clock, {.heard = heard, .ended = ended}));
    }
    const SignalWatch signals({SIGTERM, SIGINT}, [&](int) { running = 0; });
    for (const auto& radio : radios)
        radio->restart();
    while (running > 0)
        loop.processEvents(QEventLoop::WaitForMoreEvents);
    return result;
}

} // namespace

void addSniffCommand(Commands& commands)
{
    auto& specs = commands.make<std::vector<std::string>>();
    CLI::App* command =
        commands.root().add_subcommand("sniff", "Print a line for each telegram that a radio hears; nothing is stored");
    command->add_option("--radio", specs, "The radio; may be repeated")
        ->required()
        ->type_name("SPEC")
        ->allow_extra_args(false);
    command->footer(radioHelp() + "\nA line is: id; manufacturer;version;medium;status; dBm;mode;telegram;\n"
                                  "'decode' and 'hex:' read such lines. It ends with its input, or with Ctrl-C.");
    commands.on(command, [&] { return sniff(specs); });
}

} // namespace bridge::app
