#include "app/radios/device_list.h"

#include "base/files.h"
#include "base/text.h"
#include "wmbus/radio/radio_spec.h"

#include <algorithm>

namespace bridge::app {
namespace {

namespace fs = std::filesystem;

std::string attribute(const fs::path& file)
{
    return printable(trimmed(asText(readFile(file, 65536).value_or(Bytes()))));
}

std::vector<fs::path> entriesOf(const fs::path& folder)
{
    std::error_code absent;
    std::vector<fs::path> entries(fs::directory_iterator(folder, absent), {});
    std::ranges::sort(entries);
    return entries;
}

AttachedDevice describeUsb(const fs::path& usb)
{
    AttachedDevice device{.usbId = attribute(usb / "idVendor") + ":" + attribute(usb / "idProduct"),
                          .product = attribute(usb / "product")};
    for (const wmbus::RadioKind& kind : wmbus::radioKinds()) {
        const bool named = !kind.usbProduct.empty() && contains(lowered(device.product), kind.usbProduct);
        if (named || (device.driver.empty() && device.usbId.size() > 1 && contains(kind.usbIds, device.usbId))) {
            device.driver = kind.name;
            device.isGuess = !named && !contains(kind.usbIds, device.usbId + "!");
        }
    }
    device.isBlogV4 = attribute(usb / "manufacturer") == "RTLSDRBlog" && device.product == "Blog V4";
    return device;
}

std::optional<fs::path> usbParentOf(const fs::path& tty)
{
    std::error_code absent;
    for (fs::path folder = fs::canonical(tty / "device", absent); folder.has_relative_path();
         folder = folder.parent_path())
        if (fs::exists(folder / "idVendor", absent))
            return folder;
    return std::nullopt;
}

std::string stablePath(const fs::path& root, const fs::path& name)
{
    std::error_code absent;
    for (const char* folder : {"dev/serial/by-id", "dev/serial/by-path"})
        for (const fs::path& link : entriesOf(root / folder))
            if (fs::read_symlink(link, absent).filename() == name)
                return "/" / fs::path(folder) / link.filename();
    return "/dev" / name;
}

} // namespace

std::vector<AttachedDevice> attachedDevices(const fs::path& root)
{
    std::vector<AttachedDevice> devices;
    for (const fs::path& tty : entriesOf(root / "sys/class/tty")) {
        // The kernel lists consoles too, and sockets for serial ports that are not fitted.
        if (std::error_code absent; !fs::exists(tty / "device", absent) || attribute(tty / "type") == "0")
            continue;
        const auto usb = usbParentOf(tty);
        devices.push_back(usb ? describeUsb(*usb) : AttachedDevice());
        devices.back().path = stablePath(root, tty.filename());
    }
    for (const fs::path& usb : entriesOf(root / "sys/bus/usb/devices"))
        if (const AttachedDevice stick = describeUsb(usb); stick.driver == "rtlsdr")
            devices.push_back(stick);
    return devices;
}

} // namespace bridge::app
