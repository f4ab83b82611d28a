// To add a radio, write one file in this folder, on `SerialDriver` for a serial device. Declare its factory in
// drivers.h, and give it a row here, which makes the flag, the help and `radios`. A simulation of it, with a row in
// tests/support/radio_models.h, gets all the driver tests and a fuzz target.
#include "wmbus/radio/drivers.h"

#include <array>

namespace bridge::wmbus {

std::span<const RadioKind> radioKinds()
{
    using Transport = RadioKind::Transport;
    // clang-format off
    static constexpr auto Kinds = std::to_array<RadioKind>({
        {.name = "demo", .transport = Transport::None, .options = "interval", .makeDriver = makeDemoDriver,
         .usage = "demo[,interval=SECONDS]", .help = "a simulated building"},
        {.name = "hex", .transport = Transport::File, .makeDriver = makeTextDriver,
         .usage = "hex:PATH", .help = "lines of text from a file, a FIFO, or - for standard input"},
        {.name = "exec", .transport = Transport::Process, .makeDriver = makeTextDriver, .check = checkCommand,
         .usage = "exec:COMMAND", .help = "lines from a program such as rtl_433 or rtl_wmbus, run without a shell"},
        {.name = "radiocrafts", .transport = Transport::Serial, .options = "mode channel baud", .baud = 19200,
         .makeDriver = makeRadiocraftsDriver, .check = checkChannel,
         .usage = "radiocrafts:DEV[,mode=MODE][,channel=C][,baud=N]", .help = "Radiocrafts modules MBUS1 to MBUS4",
         .usbProduct = "rc1180"},
        {.name = "telit", .transport = Transport::Serial, .options = "mode channel baud", .baud = 19200,
         .makeDriver = makeTelitDriver, .check = checkChannel,
         .usage = "telit:DEV[,mode=MODE][,channel=C][,baud=N]", .help = "Telit ME50-868, ME50-169 and ME70-169"},
        {.name = "im871a", .transport = Transport::Serial, .options = "mode baud", .baud = 57600,
         .makeDriver = makeIm871aDriver, .usage = "im871a:DEV[,mode=MODE][,baud=N]", .help = "IMST iM871A-USB",
         .usbIds = "10c4:ea60 10c4:87ed!", .usbProduct = "im871a"},
        {.name = "iu891a", .transport = Transport::Serial, .options = "mode baud enhanced-t", .baud = 115200,
         .makeDriver = makeIu891aDriver, .usage = "iu891a:DEV[,mode=MODE][,baud=N][,enhanced-t]",
         .help = "IMST iU891A-XL",
         .usbIds = "04b4:0003", .usbProduct = "iu891a"},
        {.name = "amber", .transport = Transport::Serial, .options = "mode baud", .baud = 9600,
         .makeDriver = makeAmberDriver, .usage = "amber:DEV[,mode=MODE][,baud=N]",
         .help = "Amber and Würth AMB8465-M, AMB8665-M and Metis", .usbIds = "0403:6001", .usbProduct = "amb8"},
        {.name = "cul", .transport = Transport::Serial, .options = "mode baud", .baud = 38400,
         .makeDriver = makeCulDriver, .usage = "cul:DEV[,mode=MODE][,baud=N]", .help = "CUL and nanoCUL",
         .usbIds = "03eb:204b!", .usbProduct = "cul"},
        {.name = "tcp", .transport = Transport::Port, .options = "from", .makeDriver = makeBoardDriver,
         .usage = "tcp:HOST:PORT[,from=ADDRESS[/BITS]]...", .help = "listens for ESP32 boards, and for appliances that forward"},
        {.name = "udp", .transport = Transport::Port, .options = "from", .makeDriver = makeBoardDriver,
         .usage = "udp:HOST:PORT[,from=ADDRESS[/BITS]]...", .help = "listens for ESP32 boards"},
        {.name = "mqtt", .transport = Transport::Topic, .makeDriver = makeBoardDriver, .check = checkTopic,
         .usage = "mqtt:TOPIC", .help = "ESP32 boards that publish to the broker of --mqtt; the topic may have + and #"},
        {.name = "rtlsdr", .transport = Transport::Process, .options = "mode device gain ppm rate rssi-offset",
         .makeDriver = makeIqDriver, .bytesInSecond = bytesInSecond, .command = rtlSdrCommand,
         .diagnose = diagnoseRtlSdr,
         .usage = "rtlsdr[,mode=all][,device=N][,gain=DB][,ppm=N][,rate=HZ][,rssi-offset=DB]",
         .help = "an RTL-SDR stick, through rtl_sdr; it can hear S, T and C at once",
         .usbIds = "0bda:2832! 0bda:2838!"},
        {.name = "iq", .transport = Transport::File, .options = "mode rate centre rssi-offset",
         .makeDriver = makeIqDriver, .bytesInSecond = bytesInSecond, .check = checkIq,
         .usage = "iq:PATH,rate=HZ,centre=HZ[,mode=MODE][,rssi-offset=DB]",
         .help = "unsigned 8-bit IQ samples, 1.0 to 2.4 million a second, from a file, a FIFO or -"},
        {.name = "chips", .transport = Transport::File, .options = "mode invert", .makeDriver = makeChipsDriver,
         .usage = "chips:PATH[,mode=MODE][,invert]", .help = "packed chips from a plain FSK transceiver"},
    });
    // clang-format on
    return Kinds;
}

} // namespace bridge::wmbus
