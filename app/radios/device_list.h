#pragma once

#include <filesystem>
#include <vector>

namespace bridge::app {

/// A serial device or SDR stick, as the kernel describes it.
struct AttachedDevice {
    /// One that stays the same when the device is plugged in again, if there is one. Empty for an SDR stick.
    std::string path;
    /// Such as 10c4:ea60; empty if it is not on USB.
    std::string usbId;
    std::string product;
    /// The kind of radio that its USB identity suggests; empty if it suggests none.
    std::string driver;
    /// The identity is only that of a serial chip, which other devices use too.
    bool isGuess = false;
    /// An RTL-SDR Blog V4, which older versions of rtl_sdr mistune without failing.
    bool isBlogV4 = false;
};

/// Reads `root`/sys and `root`/dev, and opens no device.
std::vector<AttachedDevice> attachedDevices(const std::filesystem::path& root = "/");

} // namespace bridge::app
