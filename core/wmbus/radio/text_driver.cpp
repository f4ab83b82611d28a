#include "wmbus/radio/drivers.h"
#include "wmbus/radio/line_splitter.h"
#include "wmbus/radio/text_lines.h"

namespace bridge::wmbus {
namespace {

class TextDriver : public Driver {
public:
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

} // namespace

std::unique_ptr<Driver> makeTextDriver(const RadioSpec& /*spec*/, const Tuning& /*tuning*/)
{
    return std::make_unique<TextDriver>();
}

} // namespace bridge::wmbus
