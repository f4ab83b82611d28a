#pragma once

#include "base/text.h"
#include "support/simulated_radio.h"
#include "wmbus/radio/serial_driver.h"

#include <cmath>

namespace bridge::test {

/// A stick whose mode is in RAM, and that takes whole requests.
class SimulatedDongle : public SimulatedRadio {
public:
    Bytes exchange(ByteView fromHost, Instant /*now*/) override
    {
        Bytes reply;
        for (const Byte byte : fromHost)
            if (m_request.push_back(byte); isComplete(m_request))
                append(reply, answer(std::exchange(m_request, {})));
        return reply;
    }

    wmbus::ModeSet hearing() const override { return m_modes; }
    void powerCycle() override { m_modes = {}; }

protected:
    virtual bool isComplete(const Bytes& request) const = 0;
    virtual Bytes answer(const Bytes& request) = 0;

    static Bytes withCrcX25(Bytes bytes)
    {
        appendLittleEndian(bytes, wmbus::crcX25(bytes), 2);
        return bytes;
    }

    wmbus::ModeSet m_modes;

private:
    Bytes m_request;
};

class SimulatedIm871a : public SimulatedDongle {
public:
    explicit SimulatedIm871a(Byte firmware = 0x15) : m_firmware(firmware) {}

    Bytes frame(const Bytes& telegram, int dBm) const override
    {
        return hex("A5") +
               withCrcX25(hex("C2 03") + telegram + Bytes{static_cast<Byte>(std::lround((dBm + 126.7) * 15 / 8))});
    }

private:
    bool isComplete(const Bytes& request) const override
    {
        return request.size() >= 4 && request.size() == request[3] + 6U;
    }

    Bytes answer(const Bytes& request) override
    {
        using namespace wmbus;
        if (!startsWith(request, {0xA5, 0x81}) || !endsWithCrcX25(fromC(request)))
            return violate("a request is malformed");
        if (request[2] == 0x0F)
            return hex("A5") + withCrcX25(hex("81 10 08 33 00") + Bytes{m_firmware} + hex("01 01020304"));
        if (request[2] != 0x03 || request[5] != 0x03 || (request[7] == 0x0A && m_firmware < 0x14))
            return violate("a request is unknown");
        flashWrites += request[4];
        m_modes =
            lookUp({{0, ModeS}, {3, ModeT}, {6, {RadioMode::Ca}}, {7, {RadioMode::Cb}}, {10, ModeTC}}, request[7]);
        return hex("A5") + withCrcX25(hex("81 04 00"));
    }

    Byte m_firmware;
};

class SimulatedIu891a : public SimulatedDongle {
public:
    Byte modeCode = 0;

    Bytes frame(const Bytes& telegram, int dBm) const override
    {
        return slip(hex("09 20 C0DB0000 00 00 02") + Bytes{static_cast<Byte>(dBm)} + telegram);
    }

private:
    static Bytes slip(const Bytes& content)
    {
        Bytes framed{0xC0};
        for (const Byte byte : withCrcX25(content))
            append(framed,
                   byte == 0xC0 || byte == 0xDB ? Bytes{0xDB, byte == 0xC0 ? Byte{0xDC} : Byte{0xDD}} : Bytes{byte});
        return framed + hex("C0");
    }

    bool isComplete(const Bytes& request) const override { return request.back() == 0xC0; }

    Bytes answer(const Bytes& request) override
    {
        using namespace wmbus;
        const Bytes rest = hex("00 0000 3200 C0D40100");
        if (request.size() == 1)
            return {};
        if (hex("C0") + request == slip(hex("09 01")))
            return slip(hex("09 02 00 00 05") + rest);
        // Only the mode and the two option bits may differ from what was read.
        if (request.size() < 3 || hex("C0") + request != slip(Bytes{0x09, 0x03, request[2], 0x06} + rest))
            return violate("a request is malformed or writes the flash");
        modeCode = request[2];
        m_modes = lookUp({{1, ModeS}, {2, ModeT}, {3, ModeTC}, {5, ModeC}, {6, ModeT}}, modeCode);
        return slip(hex("09 04 00"));
    }
};

class SimulatedAmber : public SimulatedDongle {
public:
    SimulatedAmber(bool framed, bool hasRssi) : m_framed(framed), m_hasRssi(hasRssi) {}

    Bytes frame(const Bytes& telegram, int dBm) const override
    {
        const Bytes counted = fromC(telegram) + Bytes(m_hasRssi ? 1 : 0, halfDecibels(dBm));
        return m_framed ? message(0x03, counted) : Bytes{static_cast<Byte>(counted.size())} + counted;
    }

private:
    static Bytes message(Byte command, const Bytes& payload)
    {
        Bytes bytes = Bytes{0xFF, command, static_cast<Byte>(payload.size())} + payload;
        Byte parity = 0;
        for (const Byte byte : bytes)
            parity ^= byte;
        return bytes + Bytes{parity};
    }

    bool isComplete(const Bytes& request) const override
    {
        return request.size() >= 3 && request.size() == request[2] + 4U;
    }

    Bytes answer(const Bytes& request) override
    {
        using namespace wmbus;
        if (request == message(0x0A, {request[3], 1}))
            return message(0x8A, {request[3], 1, static_cast<Byte>(request[3] == 0x05 ? m_framed : m_hasRssi)});
        if (request != message(0x04, {request[3]}))
            return violate("a request is malformed or writes the flash");
        m_modes = lookUp({{3, ModeS}, {8, ModeT}, {9, ModeTC}, {14, ModeC}}, request[3]);
        return message(0x84, {0x00});
    }

    bool m_framed;
    bool m_hasRssi;
};

class SimulatedCul : public SimulatedDongle {
public:
    explicit SimulatedCul(bool hasModeC = true) : m_hasModeC(hasModeC) {}

    std::string name = "nanoCUL868";

    Bytes frame(const Bytes& telegram, int dBm) const override
    {
        return text("b" + toHex(addCrcs(wmbus::FrameFormat::A, telegram) + Bytes{0x80, halfDecibels(dBm)}) + "\r\n");
    }

private:
    bool isComplete(const Bytes& request) const override { return request.back() == '\n'; }

    Bytes answer(const Bytes& request) override
    {
        using namespace wmbus;
        const std::string_view line = trimmed(asText(request));
        if (line == "V")
            return text("V 1.67 " + name + "\r\n");
        if (line.empty())
            return {};
        m_modes = {};
        if (line == "X21")
            return {};
        if (line.size() != 3 || !line.starts_with("br"))
            return violate("a command is unknown");
        m_modes = lookUp({{'s', ModeS}, {'t', ModeT}, {'c', m_hasModeC ? ModeTC : ModeSet()}}, line[2]);
        return text(m_modes == ModeSet() ? "OFF\r\n" : fmt::format("{:c}MODE\r\n", line[2] - 32));
    }

    bool m_hasModeC;
};

} // namespace bridge::test
