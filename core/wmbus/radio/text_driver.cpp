#include "wmbus/radio/drivers.h"
#include "wmbus/radio/line_splitter.h"
#include "wmbus/radio/serial_driver.h"
#include "wmbus/radio/text_lines.h"

#include <algorithm>

namespace bridge::wmbus {
namespace {

class TextDriver : public Driver {
public:
    explicit TextDriver(TextLineParser::Source source) : m_parser(source) {}

    void receive(ByteView bytes, Instant /*now*/) override
    {
        m_lines.feed(bytes, [this](auto line) { handle(line); });
    }

    void finish(Instant /*now*/) override
    {
        m_lines.finish([this](auto line) { handle(line); });
    }

private:
    void handle(std::optional<std::string_view> line)
    {
        ParsedLine parsed = line ? m_parser.parse(*line) : RadioFault::LineTooLong;
        if (auto* reception = std::get_if<Reception>(&parsed))
            output().heard.push_back(std::move(*reception));
        else if (const auto* fault = std::get_if<RadioFault>(&parsed))
            output().skipped.push_back({*fault, m_lines.lineNumber()});
    }

    LineSplitter m_lines;
    TextLineParser m_parser;
};

/// One connection, datagram or message. It is lines of text, or else one binary telegram, which may hold line ends.
class BoardDriver : public TextDriver {
public:
    BoardDriver() : TextDriver(TextLineParser::Source::Network) {}

    void receive(ByteView bytes, Instant now) override
    {
        if (m_isText)
            return TextDriver::receive(bytes, now);
        append(m_start, bytes);
        m_isText = !mayBeBinary();
        if (m_isText)
            TextDriver::receive(std::exchange(m_start, {}), now);
    }

    void finish(Instant now) override
    {
        if (startIsPrintable())
            TextDriver::receive(m_start, now);
        else if (m_start.size() == m_start[0] + 1U)
            TextDriver::receive(asBytes(fmt::format(R"({{"crcs":false,"frame":"{}"}})", toHex(m_start))), now);
        else
            skip(RadioFault::WrongLength);
        TextDriver::finish(now);
    }

private:
    bool startIsPrintable() const
    {
        return std::ranges::all_of(m_start, [](Byte byte) {
            return (byte >= ' ' && byte <= '~') || byte == '\n' || byte == '\r' || byte == '\t';
        });
    }

    /// Hex such as "1D44" starts like a binary telegram, and must not wait for the connection's end.
    bool mayBeBinary() const
    {
        constexpr std::size_t ShortestLine = 20;
        if (m_start.size() < 2)
            return true;
        const bool isLine = m_start.size() > ShortestLine && m_start.back() == '\n' && startIsPrintable();
        return isDefinedControl(m_start[1]) && m_start.size() <= m_start[0] + 1U && !isLine;
    }

    Bytes m_start;
    bool m_isText = false;
};

} // namespace

std::unique_ptr<Driver> makeTextDriver(const RadioSpec& /*spec*/, const Tuning& /*tuning*/)
{
    return std::make_unique<TextDriver>(TextLineParser::Source::Program);
}

std::unique_ptr<Driver> makeBoardDriver(const RadioSpec& /*spec*/, const Tuning& /*tuning*/)
{
    return std::make_unique<BoardDriver>();
}

} // namespace bridge::wmbus
