#include "wmbus/sdr/stick.h"

#include "base/text.h"
#include "wmbus/radio/drivers.h"

#include <algorithm>
#include <array>

namespace bridge::wmbus {

double sdr::rateOf(const RadioSpec& spec)
{
    return spec.number("rate").value_or(1.6e6);
}

double sdr::centreOf(const RadioSpec& spec)
{
    // Between the two channels, so that the stick's DC spike is in neither. But not midway, for a stick mirrors each
    // signal about the centre, and one channel's mirror would lie on the other. A low rate must still reach mode S.
    constexpr double Best = 868.75e6;
    constexpr double ChannelS = 868.3e6;
    return spec.number("centre").value_or(std::min(Best, ChannelS - HalfASignal + rateOf(spec) / 2));
}

std::vector<std::string> rtlSdrCommand(const RadioSpec& spec, const Tuning& tuning)
{
    // A fixed gain, because the stick's automatic one would make the RSSI meaningless.
    constexpr double UsualGain = 40;
    const std::string device = spec.option("device");
    return {"rtl_sdr",
            "-d",
            device.empty() ? "0" : device,
            "-f",
            fmt::format("{:.0f}", sdr::centreOf(spec) + tuning.offsetHz),
            "-s",
            fmt::format("{:.0f}", sdr::rateOf(spec)),
            "-g",
            fmt::format("{}", spec.number("gain").value_or(UsualGain)),
            "-p",
            fmt::format("{:.0f}", spec.number("ppm").value_or(0)),
            "-"};
}

std::string_view diagnoseRtlSdr(std::string_view said)
{
    struct Symptom {
        std::string_view words;
        std::string_view cause;
    };
    constexpr auto Symptoms = std::to_array<Symptom>({
        {"usb_open error -3",
         "no permission to open the stick; install the package's udev rules, and put the user in the group 'plugdev'"},
        {"Kernel driver is active",
         "the kernel's television driver or another program has the stick; blacklist the module dvb_usb_rtl28xxu"},
        {"usb_claim_interface error", "another program has the stick"},
        {"No supported devices", "no stick is plugged in"},
        {"No matching devices", "no stick has the number or serial that device= gives"},
        {"cb transfer status", "the stick was unplugged, or its USB power is weak"},
    });
    const auto* found =
        std::ranges::find_if(Symptoms, [&](const Symptom& symptom) { return contains(said, symptom.words); });
    return found != Symptoms.end() ? found->cause : "";
}

} // namespace bridge::wmbus
