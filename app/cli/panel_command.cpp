#include "app/cli/commands.h"
#include "app/cli/output_file.h"
#include "app/cli/terminal.h"
#include "app/panel/framebuffer.h"

#include <fstream>
#include <unistd.h>

namespace bridge::app {
namespace {

struct PanelFlags {
    std::vector<std::string> keys;
    std::string png;
    int scale = 1;
};

Result<> runPanel(ControlClient& appliance, const PanelFlags& flags)
{
    if (flags.keys.empty() && flags.png.empty() && ::isatty(STDIN_FILENO) != 0 && ::isatty(STDOUT_FILENO) != 0)
        return runTerminalPanel(appliance);
    if (auto allowed = checkOutputName(flags.png, false); !allowed)
        return allowed;
    if (std::string start; std::filesystem::is_regular_file(flags.png) && std::ifstream(flags.png) >> start &&
                           !start.starts_with("\x89PNG"))
        return failure("{} exists and is no picture, so it is left as it is", flags.png);
    PressKeys request;
    for (const std::string& name : flags.keys) {
        const auto key = lcd::KeyPress::parse(name);
        if (!key)
            return failure(key);
        request.keys.push_back(*key);
    }
    return appliance.ask(request).and_then([&](const lcd::Screen& screen) {
        std::fputs(screen.text().c_str(), stdout);
        return flags.png.empty() ? Result<>() : writePng(flags.png, lcd::Picture(screen), flags.scale);
    });
}

} // namespace

void addPanelCommand(Commands& commands)
{
    auto& flags = commands.make<PanelFlags>();
    CLI::App* panel =
        commands.root().add_subcommand("panel", "Use the running appliance's front panel from this terminal");
    panel
        ->add_option("--press", flags.keys,
                     "Press these keys and print the screen: up down left right ok esc help, a digit, a letter")
        ->type_name("KEY,KEY...")
        ->delimiter(',')
        ->allow_extra_args(false);
    panel->add_option("--png", flags.png, "Save the screen as a picture of 128x64 pixels")->type_name("FILE");
    panel->add_option("--scale", flags.scale, "Make that picture larger")
        ->type_name("N")
        ->check(CLI::Range(1, 16).description(""));
    panel->footer("There is one panel: the display, the keypad and every terminal show and steer the same.");
    commands.on(panel, [&] {
        return ControlClient::open(commands.state(), ControlClient::Need::Running).and_then([&](const auto& client) {
            return runPanel(*client, flags);
        });
    });
}

} // namespace bridge::app
