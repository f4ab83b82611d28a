#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/radios/stick_support.h"

namespace bridge::app {
namespace {

std::string suggestedRadio(const AttachedDevice& device)
{
    return device.driver.empty() || device.path.empty() ? device.driver : device.driver + ":" + device.path;
}

void printDevices(const std::vector<AttachedDevice>& devices)
{
    if (devices.empty())
        return printLine("No serial device or SDR stick is attached.");
    std::vector<TableRow> rows{{"DEVICE", "USB ID", "PRODUCT", "TRY --radio"}};
    for (const AttachedDevice& device : devices)
        rows.push_back(
            {device.path.empty() ? "-" : device.path, device.usbId, device.product,
             device.driver.empty()
                 ? "(its identity suggests no driver)"
                 : suggestedRadio(device) + (device.isGuess ? "  (a guess: other devices use this id too)" : "")});
    printTable(rows);
    for (const AttachedDevice& device : devices)
        if (const std::string warning = stickWarning(device); !warning.empty())
            printLine("Warning: " + warning);
}

} // namespace

void addRadiosCommand(Commands& commands)
{
    auto& asJson = commands.make<bool>();
    CLI::App* radios = commands.root().add_subcommand(
        "radios", "List attached devices and the driver that each one's USB identity suggests");
    radios->add_flag("--json", asJson, "Print JSON");
    radios->footer("Nothing is sent to the devices.\n\n" + radioHelp());
    commands.on(radios, [&] {
        const std::vector<AttachedDevice> devices = attachedDevices();
        std::vector<json::DeviceReport> reports;
        for (const AttachedDevice& device : asJson ? devices : std::vector<AttachedDevice>())
            reports.push_back({device.path, device.usbId, device.product, suggestedRadio(device), device.isGuess,
                               stickWarning(device)});
        asJson ? printJsonArray(reports) : printDevices(devices);
        return Result<>();
    });
}

} // namespace bridge::app
