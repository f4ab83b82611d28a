#include "support/wired_frames.h"
#include "wired_slave/transmitter.h"

#include <gmock/gmock.h>

namespace bridge::test {

class SerialTiming : public testing::Test {
protected:
    void answerWith(const wired::Answer& answer)
    {
        transmitter.filter(reqUd2(1), now);
        transmitter.queue(answer);
    }

    /// Runs the deadlines up to `length` from now, and gives what was written.
    Bytes runFor(Duration length)
    {
        const Instant end = now + length;
        Bytes written;
        while (transmitter.deadline() && transmitter.deadline() <= end) {
            now = std::max(now, *transmitter.deadline());
            const auto actions = transmitter.poll(now);
            if (actions.setBreak)
                breaks.push_back(*actions.setBreak);
            append(written, actions.bytes);
        }
        now = end;
        return written;
    }

    Instant now{1h};
    wired::Transmitter transmitter;
    std::vector<bool> breaks;
    const Bytes longAnswer = wired::Frame{0x08, 1, 0x72, Bytes(200, 0x00)}.encode();
};

TEST_F(SerialTiming, WaitsElevenBitTimes)
{
    transmitter.setBaud({300});
    answerWith(wired::Answer::ack());
    EXPECT_EQ(runFor(36ms), Silence);
    EXPECT_EQ(runFor(1ms), Acknowledged);
}

TEST_F(SerialTiming, IsBusyUntilTheLastByteHasLeft)
{
    answerWith({longAnswer});
    EXPECT_EQ(runFor(955ms), longAnswer);
    EXPECT_FALSE(transmitter.isIdle());
    runFor(10ms);
    EXPECT_TRUE(transmitter.isIdle());
}

TEST_F(SerialTiming, ACollisionStartsWithABreak)
{
    answerWith(wired::Answer::collision());
    EXPECT_EQ(runFor(10ms), Silence);
    EXPECT_THAT(breaks, testing::ElementsAre(true));
    EXPECT_EQ(transmitter.filter(hex("00"), now).bytes, Bytes());
    EXPECT_EQ(runFor(50ms), Collision);
    EXPECT_THAT(breaks, testing::ElementsAre(true, false));
}

TEST_F(SerialTiming, ABreakFromTheMasterEndsTheAnswer)
{
    answerWith({longAnswer});
    EXPECT_LT(runFor(100ms).size(), 50U);
    EXPECT_TRUE(transmitter.filter(hex("00"), now).isBreak);
    EXPECT_EQ(runFor(2s), Silence);
}

TEST_F(SerialTiming, OurEchoIsNeitherABreakNorARequest)
{
    answerWith({longAnswer});
    Bytes written;
    for (int step = 0; step < 100; ++step) {
        const Bytes piece = runFor(10ms);
        const auto input = transmitter.filter(piece, now);
        EXPECT_FALSE(input.isBreak);
        EXPECT_EQ(input.bytes, Bytes());
        append(written, piece);
    }
    EXPECT_EQ(written, longAnswer);
}

TEST_F(SerialTiming, ARequestThatStartsLikeTheAnswerComesThroughWhole)
{
    const Bytes answer = wired::Frame{0x08, 1, 0x72, Bytes(4)}.encode();
    for (const Bytes& request : {sndUd(1, 0x51, Bytes(4)), sndUd(0, 0x51, Bytes(9)), sndNke(0)}) {
        answerWith({answer});
        runFor(20ms);
        Bytes passed;
        for (const Byte byte : request)
            append(passed, transmitter.filter({&byte, 1}, now).bytes);
        EXPECT_EQ(passed, request);
        runFor(1s);
    }
}

} // namespace bridge::test
