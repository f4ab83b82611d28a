#include "support/line_fixture.h"

namespace bridge::test {

class SlowStore : public LineFixture {
protected:
    SlowStore()
    {
        hear(from(Water).plain(litres(1)));
        hear(from(Gas).plain(litres(2)));
        runFor(1min);
        storeIsSlow = true;
    }

    static Bytes ageLimit(std::string_view value) { return sndUd(251, 0x51, named("age", value)); }

    Bytes askAfter(Duration pause, const Bytes& request)
    {
        advance(pause);
        return ask(request);
    }

    Bytes answersOnceStored(Duration after)
    {
        advance(after);
        storeIsSlow = false;
        finishWrite();
        return master.take();
    }
};

TEST_F(SlowStore, AMasterThatWaitsGetsItsAckHoweverLate)
{
    ask(ageLimit("0A00"));
    askAfter(1s, hex("FF"));
    EXPECT_EQ(answersOnceStored(5s), Acknowledged);
}

TEST_F(SlowStore, AMasterThatGaveUpIsAnsweredAtOnceAndGetsNoAck)
{
    ask(ageLimit("0A00"));
    EXPECT_EQ(recordsIn(askAfter(190ms, reqUd2(1))), litres(1) + hex("0F"));
    EXPECT_EQ(recordsIn(askAfter(1ms, reqUd2(2))), litres(2) + hex("0F"));
    EXPECT_EQ(answersOnceStored(1s), Silence);
    EXPECT_EQ(receiver.settings().number(Setting::AgeLimit), 10);
}

TEST_F(SlowStore, ARepeatedCommandGetsOneAck)
{
    ask(ageLimit("0A00"));
    askAfter(190ms, ageLimit("0A00"));
    askAfter(190ms, ageLimit("1400"));
    EXPECT_EQ(answersOnceStored(1s), Acknowledged);
    EXPECT_EQ(receiver.settings().number(Setting::AgeLimit), 20);
}

TEST_F(SlowStore, TheFirstByteOfARequestEndsTheWait)
{
    ask(ageLimit("0A00"));
    askAfter(190ms, hex("10"));
    EXPECT_EQ(answersOnceStored(1ms), Silence);
}

TEST_F(SlowStore, SoDoesABreakOrTheMastersLeaving)
{
    ask(ageLimit("0A00") + reqUd2(1));
    master.line.abandonRequest();
    EXPECT_EQ(answersOnceStored(1ms), Silence);
}

TEST_F(SlowStore, AnImpatientMasterGetsOnlyItsLastAnswer)
{
    ask(ageLimit("0A00"));
    askAfter(60ms, selecting(Gas));
    askAfter(60ms, reqUd2(253));
    EXPECT_EQ(recordsIn(answersOnceStored(1s)), litres(2) + hex("0F"));
}

TEST_F(SlowStore, AnAckInTheStandardsTimeIsAlwaysSent)
{
    ask(ageLimit("0A00"));
    askAfter(100ms, sndNke(1));
    EXPECT_EQ(answersOnceStored(20ms), Acknowledged + Acknowledged);
}

TEST_F(SlowStore, FramesSentBackToBackAreAllAnsweredInOrder)
{
    ask(sndUd(1, 0x51, hex("017A09")) + ageLimit("0A00"));
    askAfter(40ms, sndNke(9));
    master.line.noteUnreadBytes();
    askAfter(1s, sndNke(9));
    EXPECT_EQ(answersOnceStored(5s), Bytes(4, 0xE5));
}

TEST_F(SlowStore, AWarningIsLoggedEvenIfItsMasterHasGone)
{
    {
        Master visitor(port);
        ask(visitor, sndUd(1, 0x51, hex("017A02")));
    }
    answersOnceStored(1s);
    EXPECT_THAT(logged, testing::AllOf(HasSubstr("warning: "), HasSubstr("share the primary address 2")));
}

} // namespace bridge::test
