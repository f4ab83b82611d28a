#include "base/text.h"
#include "support/properties.h"
#include "support/samples.h"
#include "support/scratch.h"

namespace bridge::test {

using testing::HasSubstr;
using testing::Not;

RC_GTEST_PROP(Hex, ReadsBackWhatItWrites, (const Bytes& bytes))
{
    RC_ASSERT(fromHex(toHex(bytes)) == bytes);
    RC_ASSERT(fromHex(lowered(toHex(bytes, " "))) == bytes);
}

TEST(Hex, RefusesHalfBytesAndOtherLetters)
{
    EXPECT_EQ(fromHex("123"), std::nullopt);
    EXPECT_EQ(fromHex("12G4"), std::nullopt);
}

TEST(Cursor, StaysFailedAfterReadingPastTheEnd)
{
    const Bytes bytes = hex("01 02 03");
    Cursor in(bytes);
    EXPECT_EQ(in.u16(), 0x0201);
    EXPECT_EQ(in.u16(), 0);
    EXPECT_EQ(in.u8(), 0);
    EXPECT_FALSE(in.ok());
}

RC_GTEST_PROP(Addresses, SurviveEverySpelling, ())
{
    const Address address = Address::unpack(littleEndian(anyBytes(8, 8)));
    Bytes both = onWire(address);
    address.appendLink(both);
    Cursor in(both);
    RC_ASSERT(Address::readWired(in) == address);
    RC_ASSERT(Address::readLink(in) == address);
    RC_ASSERT(Address::parse(address.text()).value() == address);
}

TEST(Addresses, PutTheIdFirstOnTheWire)
{
    EXPECT_EQ(onWire(Address::parse("87654321.ELV.05.07").value()), hex("21436587 9615 05 07"));
    EXPECT_EQ(MeterId::parse("4321").value().text(), "00004321");
    EXPECT_FALSE(MeterId::parse("123456789"));
    EXPECT_FALSE(MeterId::parse("1A2B").value().isDecimal());
}

TEST(Keys, AreReadAsPeopleWriteThem)
{
    const std::string digits = RightKey.reveal();
    for (const std::string& text :
         {digits, lowered(digits), "0x" + digits, toHex(RightKey.bytes(), "-"), toHex(RightKey.bytes(), " 0x")})
        EXPECT_EQ(Key::parse(text).value(), RightKey) << text;
    EXPECT_EQ(Key::parse("1122334455667788").value().reveal(), "00000000000000001122334455667788");
}

TEST(Keys, AreNeverQuotedInAMessage)
{
    const std::string almost = RightKey.reveal().substr(1);
    EXPECT_THAT(Key::parse(almost).error(), testing::AllOf(HasSubstr("31"), Not(HasSubstr(almost))));
    EXPECT_THAT(MeterId::parse(almost).error(), Not(HasSubstr(almost.substr(0, 8))));
}

TEST(Text, CannotSteerATerminal)
{
    EXPECT_EQ(printable("a\x1B[2Jb\nc\xC2\x9B\xFF"), "a?[2Jb?c??");
    EXPECT_EQ(printable("Küche °C"), "Küche °C");
    EXPECT_EQ(printable("\xC0\x9B"), "??");
}

TEST(Files, AreWrittenForTheOwnerOnlyAndReadWithinALimit)
{
    const Scratch scratch;
    const std::string path = scratch.write("file", "old");
    ASSERT_TRUE(writePrivateFile(path, asBytes("new text")));
    EXPECT_EQ(contentOf(path), "new text");
    EXPECT_EQ(std::filesystem::status(path).permissions(), std::filesystem::perms(0600));
    EXPECT_THAT(readFile(path, 7).error(), HasSubstr("too large"));
    EXPECT_THAT(readFile(scratch / "absent", 7).error(), HasSubstr("No such file"));
}

} // namespace bridge::test
