#include "support/properties.h"
#include "support/samples.h"
#include "wmbus/link/crc.h"
#include "wmbus/link/frame_format.h"

namespace bridge::test {

using wmbus::FrameFormat;

TEST(RadioCrc, GivesItsCheckValue)
{
    EXPECT_EQ(wmbus::crc(asBytes("123456789")), 0xC2B7);
}

TEST(FrameFormats, HaveTheStandardsSizes)
{
    EXPECT_EQ(frameSize(FrameFormat::A, 9), 12U);
    EXPECT_EQ(frameSize(FrameFormat::A, 25), 30U);
    EXPECT_EQ(frameSize(FrameFormat::A, 26), 33U);
    EXPECT_EQ(frameSize(FrameFormat::A, 255), 290U);
    EXPECT_EQ(frameSize(FrameFormat::A, 8), std::nullopt);
    EXPECT_EQ(frameSize(FrameFormat::B, 127), 128U);
    for (const Byte impossible : Bytes{10, 128, 129})
        EXPECT_EQ(frameSize(FrameFormat::B, impossible), std::nullopt);
}

RC_GTEST_PROP(FrameFormats, GiveTheTelegramBackAndCatchAnyFlippedBit, (bool formatB))
{
    const FrameFormat format = formatB ? FrameFormat::B : FrameFormat::A;
    const Bytes telegram = from(Water).telegram(anyBytes(0, formatB ? 242 : 246));
    Bytes frame = addCrcs(format, telegram);
    RC_ASSERT(removeCrcs(format, frame) == telegram);
    const auto bit = *rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, 8 * frame.size()));
    frame[bit / 8] ^= static_cast<Byte>(1 << bit % 8);
    RC_ASSERT(!removeCrcs(format, frame));
}

} // namespace bridge::test
