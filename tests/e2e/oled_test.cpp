#include "app/panel/oled.h"
#include "base/text.h"
#include "e2e/rig.h"

namespace bridge::test {

/// A controller on a module of the usual wiring, as it is after its power has come on.
class SimulatedOled {
public:
    explicit SimulatedOled(std::string name)
        : m_name(std::move(name)), m_memory(8, Bytes(m_name == "sh1106" ? 132 : 128, 0xA5))
    {
    }

    void take(const Bytes& write)
    {
        for (std::size_t at = 1; at < write.size(); ++at) {
            const Byte byte = write[at];
            if (write[0] == 0x40)
                m_memory.at(m_page).at(m_column++) = byte;
            else if (takesValue(byte))
                values[byte] = write.at(++at);
            else
                obey(byte);
        }
    }

    bool isLit(int x, int y) const
    {
        const std::size_t margin = (m_memory[0].size() - 128) / 2;
        const int row = m_scansUpwards ? y : 63 - y;
        return m_isOn && hasVoltage() && (m_memory[row / 8][margin + (m_mirrors ? x : 127 - x)] >> row % 8 & 1) != 0;
    }

    std::map<Byte, Byte> values;
    Bytes unknownCommands;

private:
    bool takesValue(Byte command) const
    {
        const std::map<std::string, Bytes> own{
            {"ssd1306", hex("20 8D")}, {"ssd1309", hex("20 FD")}, {"sh1106", hex("AD")}};
        return std::ranges::count(hex("81 A8 D3 D5 D9 DA DB") + own.at(m_name), command) > 0;
    }
    bool hasVoltage() const { return m_name != "ssd1306" || (values.contains(0x8D) && values.at(0x8D) == 0x14); }

    void obey(Byte command)
    {
        if (command < 0x20)
            m_column = command < 0x10 ? (m_column & 0xF0) | command : (m_column & 0x0F) | (command & 0x0F) << 4;
        else if ((command & 0xF8) == 0xB0)
            m_page = command & 7;
        else if ((command & 0xFE) == 0xA0)
            m_mirrors = command == 0xA1;
        else if ((command & 0xF7) == 0xC0)
            m_scansUpwards = command == 0xC8;
        else if ((command & 0xFE) == 0xAE)
            m_isOn = command == 0xAF;
        else if (command != 0x40 && command != 0xA4 && command != 0xA6)
            unknownCommands.push_back(command);
    }

    std::string m_name;
    std::vector<Bytes> m_memory;
    std::size_t m_page = 0;
    std::size_t m_column = 0;
    bool m_mirrors = false;
    bool m_scansUpwards = false;
    bool m_isOn = false;
};

class OledTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void eachControllerShowsThePictureEitherWayUpWithItsContrast()
    {
        lcd::Screen screen;
        screen.title("wmbus-bridge", "00012345");
        screen.line(7, "Left", "right");
        for (const std::string name : {"ssd1306", "ssd1309", "sh1106"}) {
            for (const bool flips : {false, true}) {
                screen.contrast = flips ? 10 : -10;
                const lcd::Picture picture(screen);
                SimulatedOled oled(name);
                for (const Bytes& write : app::oledWrites(
                         config::DisplaySpec::parse(name + ":bus" + (flips ? ",flip" : "")).value(), picture))
                    oled.take(write);
                QCOMPARE_BYTES(oled.unknownCommands, Bytes());
                QCOMPARE(oled.values.at(0x81), flips ? 255 : 12);
                for (int pixel = 0; pixel < 128 * 64; ++pixel) {
                    const auto [y, x] = std::div(pixel, 128);
                    QCOMPARE(flips ? oled.isLit(127 - x, 63 - y) : oled.isLit(x, y), picture.isInk(x, y));
                }
            }
        }
    }

    void aWrongBusIsAWarningAndGetsNothing()
    {
        const Scratch devices;
        const std::string bus = devices.write("bus", "");
        const Box box({"--config", devices.write("c.toml", "[panel]\ndisplay = 'SH1106:" + bus + ", address=0x3D'")});
        QVERIFY(eventually([&] { return contains(box.log(), bus + ": it is no I2C bus"); }));
        QCOMPARE(contentOf(bus), "");
        QVERIFY_HAS(config::DisplaySpec::parse("ssd1306:bus,address=68").error(), "address=3C|3D");
    }
};

const bool OledAdded = addSuite<OledTest>("oled");

} // namespace bridge::test

#include "oled_test.moc"
