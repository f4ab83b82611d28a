#pragma once

#include "base/text.h"
#include "support/simulated_radio.h"

namespace bridge::test {

class SimulatedRadiocrafts : public SimulatedRadio {
public:
    enum class State { Idle, Asleep, Configuring, AwaitingArgument, AwaitingAddress, AwaitingValue };

    explicit SimulatedRadiocrafts(int featureSet) : m_featureSet(featureSet)
    {
        memory[0x00] = featureSet == 4 ? 3 : 1;
        memory[0x02] = featureSet == 4 ? 1 : 3;
        memory[0x03] = featureSet == 4 ? 16 : 1;
        memory[0x12] = featureSet == 1 ? 0 : 1;
        memory[0x3D] = 2;
        memory[0x61] = 0x93;
        const std::string part =
            fmt::format("{}-MBUS{},2.00,3.14", featureSet == 4 ? "RC1701HP" : "RC1180", featureSet);
        std::ranges::copy(part, &memory.at(std::array<std::size_t, 4>{0x3D, 0x61, 0x61, 0x89}.at(featureSet - 1)));
        SimulatedRadiocrafts::powerCycle();
    }

    void powerCycle() override
    {
        state = State::Idle;
        volatileSettings = {{'G', memory[0x03]}, {'C', memory[0x00]}, {'I', m_featureSet == 1 ? 2 : memory[0x3D]}};
        m_receiverOn = true;
    }

    Bytes exchange(ByteView fromHost, Instant /*now*/) override
    {
        Bytes reply;
        for (const Byte byte : fromHost) {
            if (!reply.empty() && byte != 0xFF)
                violate("a byte came before the prompt");
            append(reply, step(byte));
        }
        return reply;
    }

    wmbus::ModeSet hearing() const override
    {
        if (state != State::Idle || !m_receiverOn || volatileSettings.at('I') != 2 || memory[0x12] != 1)
            return {};
        return lookUp(modes(), volatileSettings.at('G'));
    }

    Bytes frame(const Bytes& telegram, int dBm) const override
    {
        const bool hasCrc = (memory[0x36] & 8) != 0;
        Bytes counted = telegram + Bytes(memory[0x05], static_cast<Byte>(-2 * dBm));
        counted[0] = static_cast<Byte>(counted.size() - 1 + (hasCrc ? 2 : 0));
        if (hasCrc)
            wmbus::appendWithCrc(counted, std::exchange(counted, {}));
        return (memory[0x36] & 4) != 0 ? hex("68") + counted + hex("16") : counted;
    }

    std::array<Byte, 256> memory{};
    std::map<Byte, Byte> volatileSettings;
    State state = State::Idle;

private:
    std::map<int, wmbus::ModeSet> modes() const
    {
        using namespace wmbus;
        switch (m_featureSet) {
        case 1: return {{0, ModeS}, {1, ModeT}, {4, ModeR}};
        case 2: return {{1, ModeT}};
        case 3: return {{1, ModeT}, {3, ModeS}, {4, ModeR}, {10, ModeTC}};
        default: return {{17, ModeN}};
        }
    }

    Bytes prompt(State next = State::Configuring)
    {
        state = next;
        return text(">");
    }

    Bytes step(Byte byte)
    {
        switch (state) {
        case State::Asleep: state = byte == 0xFF ? State::Idle : state; return {};
        case State::Idle: return whileIdle(byte);
        case State::Configuring: return command(byte);
        case State::AwaitingArgument: return argument(byte);
        case State::AwaitingAddress:
            flashWrites += byte == 0xFF ? 1 : 0;
            m_pending = byte;
            state = State::AwaitingValue;
            return byte == 0xFF ? prompt() : Bytes();
        default:
            memory[m_pending] = byte;
            state = State::AwaitingAddress;
            return {};
        }
    }

    Bytes whileIdle(Byte byte)
    {
        if (byte == 0x00)
            return prompt();
        if (m_featureSet == 4 && (byte == 0xFD || byte == 0xFF))
            m_receiverOn = byte == 0xFD;
        else if (byte != 0xFF)
            violate("a byte was taken for the length of a message to transmit");
        return {};
    }

    Bytes command(Byte letter)
    {
        m_pending = letter;
        if (letter == 'X') {
            state = State::Idle;
            return {};
        }
        if (letter == 'Y' || letter == 'G' || letter == 'C' || (letter == 'I' && m_featureSet > 1))
            return prompt(State::AwaitingArgument);
        if (letter != 'M' && letter != 0x00 && letter != 0xFF)
            violate(fmt::format("the command {:02X} is unknown or harmful", letter));
        return prompt(letter == 'M' ? State::AwaitingAddress : State::Configuring);
    }

    Bytes argument(Byte value)
    {
        if ((m_pending == 'Y' && m_featureSet == 1 && value > 0x7F) ||
            (m_pending == 'G' && value != 0 && !modes().contains(value)))
            violate("an argument is out of range");
        volatileSettings[m_pending] = value;
        return Bytes(m_pending == 'Y' ? 1 : 0, memory[value]) + prompt();
    }

    int m_featureSet;
    Byte m_pending = 0;
    bool m_receiverOn = true;
};

class SimulatedTelit : public SimulatedRadio {
public:
    /// As AT/V starts: GC.U00, GC.U03, GI.U03 or GL.U03.
    explicit SimulatedTelit(std::string model) : m_model(std::move(model))
    {
        registers = {{400, is868() ? 0 : 14}, {402, 0}, {420, 0}, {440, 0}, {452, 0}, {453, 0}};
        if (is868())
            registers[454] = 0;
        if (m_model.starts_with("GL"))
            registers.insert({{404, 0}, {432, 0}, {490, 0}});
    }

    void powerCycle() override { inAtMode = false; }

    Bytes exchange(ByteView fromHost, Instant now) override
    {
        if (!fromHost.empty())
            m_lastByte = now;
        m_input += asText(fromHost);
        if (inAtMode)
            return m_input.ends_with('\r') ? text(execute(std::exchange(m_input, {})) + "\r") : Bytes();
        if (m_input.empty() || now - m_lastByte < 5ms)
            return {};
        inAtMode = std::exchange(m_input, {}) == "+++";
        return inAtMode ? text("OK\r") : violate("bytes were taken for data to transmit");
    }

    wmbus::ModeSet hearing() const override { return inAtMode ? wmbus::ModeSet() : lookUp(modes(), registers.at(400)); }

    Bytes frame(const Bytes& telegram, int dBm) const override
    {
        if (registers.at(402) != 0xFF)
            return {telegram.begin() + 11, telegram.end()};
        return Bytes{0xFF, static_cast<Byte>(telegram[0] + (isOld() ? 2 : 0))} + fromC(telegram) +
               Bytes{2, static_cast<Byte>(dBm)};
    }

    std::map<int, int> registers;
    bool inAtMode = false;

private:
    bool is868() const { return m_model.starts_with("GC"); }
    bool isOld() const { return m_model.ends_with('0'); }

    std::map<int, wmbus::ModeSet> modes() const
    {
        using namespace wmbus;
        if (!is868())
            return {{15, ModeN}};
        if (isOld())
            return {{1, ModeS}, {5, ModeT}, {9, ModeR}};
        return {{1, ModeS}, {5, ModeT}, {9, ModeR}, {11, ModeC}, {15, ModeTC}};
    }

    std::string execute(const std::string& line)
    {
        if (line == "AT/V\r")
            return fmt::format("{}.01.02-B011\r{}.B00.01.10", m_model, m_model.substr(0, 2));
        inAtMode = line != "ATO\r";
        if (!inAtMode)
            return "OK";
        const int number = line.starts_with("ATS") ? static_cast<int>(parseInteger(line.substr(3, 3)).value_or(0)) : 0;
        if (!registers.contains(number))
            return "ERROR";
        if (line[6] == '?')
            return fmt::format("S{}={}", number, registers[number]);
        const auto value = static_cast<int>(parseInteger(trimmed(line.substr(7))).value_or(-1));
        if (value < 0 || (number == 400 && !modes().contains(value)))
            return "ERROR";
        registers[number] = value;
        ++flashWrites;
        return "OK";
    }

    std::string m_model;
    std::string m_input;
    Instant m_lastByte;
};

} // namespace bridge::test
