#include "base/text.h"
#include "support/samples.h"
#include "wmbus/link/frame_format.h"
#include "wmbus/radio/drivers.h"
#include "wmbus/radio/text_lines.h"

#include <gmock/gmock.h>

namespace bridge::test {

using wmbus::RadioFault;
using wmbus::RadioMode;

class TextLines : public testing::Test {
protected:
    /// "ok", with mode and RSSI if any, for our telegram; else what it was taken for.
    std::string read(const std::string& line)
    {
        const wmbus::ParsedLine parsed = m_parser.parse(line);
        if (const auto* fault = std::get_if<RadioFault>(&parsed))
            return std::string(nameOf(*fault));
        const auto* heard = std::get_if<wmbus::Reception>(&parsed);
        if (heard == nullptr || heard->telegram != telegram)
            return heard == nullptr ? "nothing" : toHex(heard->telegram);
        return std::string(
            trimmed(fmt::format("ok {} {}", nameOf(heard->mode), heard->rssi ? std::to_string(heard->rssi->dBm) : "")));
    }

    std::string rtl433(const char* mode, int lengthError, const std::string& rest)
    {
        return read(fmt::format(
            R"({{"time" : "@0.1s", "model" : "Wireless-MBus", "mode" : "{}", "data_length" : 9, "data" : "{:02x}{}", "rssi" : -3.1}})",
            mode, telegram[0] + lengthError, lowered(rest)));
    }

    Bytes telegram = from(Water).plain(litres(5) + litres(6));
    std::string plain = toHex(telegram);

private:
    wmbus::TextLineParser m_parser;
};

TEST_F(TextLines, HexLosesCrcsThatVerifyAndUpToThreeStrayBytes)
{
    const std::string formatA = toHex(addCrcs(wmbus::FrameFormat::A, telegram));
    for (const std::string& line :
         {plain, lowered(toHex(telegram, " ")), "0x" + plain, plain + "AABBCC", formatA, formatA + "801C"})
        EXPECT_EQ(read(line), "ok") << line;
    EXPECT_EQ(read(toHex(addCrcs(wmbus::FrameFormat::B, telegram))), "ok Cb");
    EXPECT_EQ(read(plain + "AABBCCDD"), "wrong-length");
    EXPECT_EQ(read(plain.substr(0, 30)), "wrong-length");
    EXPECT_EQ(read(formatA.substr(0, plain.size() + 2)), "wrong-length");
    EXPECT_EQ(read(formatA.substr(0, formatA.size() - 2) + "00"), "crc-t");
    EXPECT_EQ(read("# " + plain), "nothing");
}

TEST_F(TextLines, AHexdumpBringsItsRssiAndMode)
{
    EXPECT_EQ(read("87654321; TST;05;07;00;-101; S;" + plain + ";"), "ok S -101");
    EXPECT_EQ(read("87654321; TST;05;07;00;   0;Ca;" + plain + ";"), "ok Ca");
    EXPECT_EQ(read("87654321; TST;05;07;00;-101; S;"), "nothing");
}

TEST_F(TextLines, RtlWmbusCountsBadFramesAndPrintsGoodOnesTwice)
{
    const std::string rest = ";117;102;87654321;0x" + lowered(plain);
    EXPECT_EQ(read("rla;T1;1;1;2026-12-20 10:00:00.123" + rest), "ok T");
    EXPECT_EQ(read("t2a;T1;1;1;2026-12-20 10:00:00.125" + rest), "nothing");
    EXPECT_EQ(read("S1;1;1;2026-12-20 10:01:00.125" + rest), "ok S");
    EXPECT_EQ(read("S1;0;1;2026-12-20 10:02:00.125" + rest), "crc-s");
    EXPECT_EQ(read("T1;0;0;2026-12-20 10:02:00.125" + rest), "body-coding-t");
}

TEST_F(TextLines, Rtl433sLengthFaultsAreRepairedOrTheFrameDropped)
{
    EXPECT_EQ(rtl433("C", -2, plain.substr(2) + "ABCD"), "ok Ca");
    EXPECT_EQ(rtl433("T", 0, plain.substr(2)), "ok T");
    EXPECT_EQ(rtl433("C", 2, plain.substr(2)), "ok Cb");
    EXPECT_EQ(rtl433("C", 2, plain.substr(2, plain.size() - 6)), "garbled");
    telegram = from(Water).telegram(Bytes(140, 1));
    EXPECT_EQ(rtl433("C", 2, toHex(telegram).substr(2)), "garbled");
    EXPECT_EQ(read(R"({"model" : "Some-Thermometer", "data" : "00"})"), "nothing");
}

TEST_F(TextLines, Rtl433CsvIsReadByItsHeading)
{
    EXPECT_EQ(read("1,Wireless-MBus,T," + plain), "not-hex");
    EXPECT_EQ(read("time,model,type_string,mode,data,mic"), "nothing");
    EXPECT_EQ(read("1,Wireless-MBus,Heat\\, outlet,T," + plain + ",CRC"), "ok T");
    EXPECT_EQ(read("1,Wireless-MBus,\"Heat, outlet\",S," + plain + ",CRC"), "ok S");
    EXPECT_EQ(read("1,Other"), "nothing");
}

TEST_F(TextLines, WmbusmetersLogsLoseTheirMarks)
{
    EXPECT_EQ(read("[12:00] telegram=|" + plain.substr(0, 30) + "_" + plain.substr(30) + "|+17"), "ok");
    EXPECT_EQ(read("telegram=|" + plain.substr(0, 30) + "|" + plain.substr(30) + "#|"), "ok");
}

TEST_F(TextLines, AnyLineEndAndByteOrderMarkWillDoHoweverTheStreamIsCut)
{
    const std::string lines = plain + "\r\nbad\r" + plain + "\n\n" + plain;
    std::string utf16 = "\xFF\xFE";
    for (const char character : lines)
        utf16 += {character, '\0'};
    for (const std::string& stream : {lines, "\xEF\xBB\xBF" + lines, utf16}) {
        const auto driver = wmbus::makeTextDriver({}, {});
        for (const Byte byte : asBytes(stream))
            driver->receive({&byte, 1}, {});
        driver->finish({});
        const auto output = driver->takeOutput();
        EXPECT_EQ(output.heard, std::vector(3, wmbus::Reception{telegram}));
        ASSERT_EQ(output.skipped.size(), 1U);
        EXPECT_EQ(output.skipped[0].line, 2U);
    }
}

} // namespace bridge::test
