#include "support/line_fixture.h"
#include "support/properties.h"

namespace bridge::test {

class Link : public LineFixture {
protected:
    Link()
    {
        hear(from(Water).plain(litres(1)));
        hear(from(Heat).plain(litres(2)));
        hearLongAnswer(1);
    }

    /// Two parts, filled with `filling`, at primary address 3.
    void hearLongAnswer(Byte filling) { hear(from(Gas).telegram(hex("A0") + Bytes(220, filling))); }

    /// Which part, of which filling.
    std::string part(Byte control, Byte address = 3)
    {
        const Bytes records = recordsIn(ask(wired::Frame{control, address}.encode()));
        return fmt::format("{} of {}", records.back() == 0x1F ? "first" : "second", records[records.size() - 2]);
    }
};

TEST_F(Link, SelectsWithWildcardsAndShortMasks)
{
    for (const char* mask : {"21436587 7452 05 07", "F1FFFFFF", "21", "FFFFFF8F FFFF FF 07", "21436587 74FF FF 00"}) {
        EXPECT_EQ(ask(selecting(hex(mask))), Acknowledged) << mask;
        EXPECT_EQ(recordsIn(ask(reqUd2(253))), litres(1) + hex("0F")) << mask;
    }
    for (const char* mask : {"21436587 F452", "21436587 7452 F5", "21436587 7452 05 04", "23"})
        EXPECT_EQ(ask(selecting(hex(mask))), Silence) << mask;
    EXPECT_EQ(ask(reqUd2(253)), Silence);
}

TEST_F(Link, TwoSlavesCollideUntilTheyAreDeselected)
{
    for (const Bytes& request :
         {selecting(hex("2F436587")), reqUd2(253), sndUd(253, 0x51, hex("017A09")), reqUd2(254), sndNke(254)})
        EXPECT_EQ(ask(request), Collision);
    EXPECT_EQ(meter(Water).setup.primary->value, 1);
    EXPECT_EQ(ask(sndNke(253)), Acknowledged);
    EXPECT_EQ(ask(sndNke(253)), Silence);
}

TEST_F(Link, EnhancedSelectionNeedsTheReceiversAddress)
{
    set(Setting::MeterAccess, 1);
    EXPECT_EQ(ask(selecting(Water)), Silence);
    EXPECT_EQ(ask(reqUd2(1)), Silence);
    EXPECT_EQ(ask(selecting(onWire(Water) + hex("0C78 46230100"))), Silence);
    EXPECT_EQ(ask(selecting(onWire(Water) + hex("0C78 4FFF0100"))), Acknowledged);
    EXPECT_EQ(recordsIn(ask(reqUd2(253))), litres(1) + hex("0F"));
}

TEST_F(Link, LaterPartsBelongToTheFirstOnesSnapshot)
{
    EXPECT_EQ(part(0x7B), "first of 1");
    hearLongAnswer(2);
    EXPECT_EQ(part(0x7B), "first of 2");
    hearLongAnswer(3);
    ask(reqUd2(1));
    EXPECT_EQ(part(0x5B), "second of 2");
    EXPECT_EQ(part(0x5B), "second of 2");
    EXPECT_EQ(part(0x7B), "first of 3");
}

TEST_F(Link, TheSequenceRestarts)
{
    for (const Bytes& restart : {sndNke(3), sndNke(255), sndUd(3, 0x50), wired::Frame{0x4B, 3}.encode()}) {
        ask(sndNke(3));
        part(0x7B);
        ask(restart);
        EXPECT_EQ(part(0x5B), "first of 1") << toHex(restart);
    }
    EXPECT_EQ(part(0x6B), "first of 1");
}

TEST_F(Link, FramesAreCountedSeparatelyAtEachAddress)
{
    ask(selecting(Gas));
    EXPECT_EQ(part(0x5B, 253), "first of 1");
    EXPECT_EQ(part(0x7B), "first of 1");
    ask(selecting(Gas));
    EXPECT_EQ(part(0x7B, 253), "first of 1");
    EXPECT_EQ(part(0x5B), "second of 1");
    ask(sndNke(3));
    EXPECT_EQ(part(0x5B, 253), "second of 1");
}

TEST_F(Link, ASelectionInTheOtherByteOrderDeselects)
{
    ask(selecting(Water));
    EXPECT_EQ(ask(sndUd(253, 0x56, onWire(Water))), Acknowledged);
    EXPECT_EQ(ask(reqUd2(253)), Silence);
    EXPECT_EQ(ask(sndUd(253, 0x56, onWire(Water))), Silence);
}

TEST_F(Link, ASelectionSentToAPrimaryAddressSelectsOnlyThere)
{
    ask(selecting(Water));
    EXPECT_EQ(ask(sndUd(2, 0x52, hex("FFFFFFFF"))), Acknowledged);
    EXPECT_EQ(recordsIn(ask(reqUd2(253))), litres(2) + hex("0F"));
    EXPECT_EQ(ask(sndUd(2, 0x52, onWire(Water))), Silence);
    EXPECT_EQ(ask(reqUd2(253)), Silence);
    EXPECT_EQ(ask(sndUd(255, 0x52, onWire(Water))), Silence);
    EXPECT_EQ(recordsIn(ask(reqUd2(253))), litres(1) + hex("0F"));
}

TEST_F(Link, NoFrameHasTheLengthOfARadioTelegramsControlField)
{
    Bytes records;
    for (std::uint32_t value = 0; value < 8; ++value)
        append(records, litres(value));
    hear(from(Water, 2).plain(records + hex("025A0100")));
    EXPECT_EQ(recordsIn(ask(reqUd2(1))), records + hex("025A0100 2F 0F"));
    hear(from(Water, 3).plain(records + hex("0F 01020304")));
    EXPECT_EQ(recordsIn(ask(reqUd2(1))), records + hex("2F 0F 01020304"));
}

TEST_F(Link, APageOfTheListIsBuiltWhenItIsAskedFor)
{
    for (std::uint32_t number = 1; number <= 7; ++number)
        put(meterNumber(number));
    const auto page = [&](bool frameCountBit) { return recordsIn(ask(reqUd2(251, frameCountBit))); };
    page(true);
    const Bytes first = page(false);
    change([](meterdb::Draft& draft) { return meterdb::deleteMeter(draft, meterNumber(1)); });
    change([](meterdb::Draft& draft) { return meterdb::deleteMeter(draft, meterNumber(6)); });
    EXPECT_EQ(page(false), first);
    const Bytes second = page(true);
    EXPECT_EQ(toBytes(ByteView(second).subspan(3, 8)), onWire(meterNumber(7)));
    EXPECT_EQ(second.size(), 4 * 46 + 1U);
    EXPECT_EQ(second.back(), 0x0F);
    EXPECT_TRUE(startsWith(page(false), {0x0C, 0x78}));
}

TEST_F(Link, TheReceiverCanTakeAnotherGeneration)
{
    EXPECT_EQ(ask(selecting(hex("45230100 9615 03 31"))), Silence);
    slaves.model.generation = 3;
    EXPECT_EQ(ask(selecting(hex("45230100 9615 03 31"))), Acknowledged);
    EXPECT_EQ(ask(reqUd2(253)).at(13), 3);
}

TEST_F(Link, AnAbandonedSnapshotIsNotServedAsNew)
{
    part(0x7B);
    advance(1h);
    hearLongAnswer(2);
    EXPECT_EQ(part(0x5B), "first of 2");
}

TEST_F(Link, ALateRepeatIsANewPoll)
{
    part(0x7B);
    part(0x5B);
    hearLongAnswer(2);
    advance(9s);
    EXPECT_EQ(part(0x5B), "second of 1");
    advance(2s);
    EXPECT_EQ(part(0x5B), "first of 2");
}

TEST_F(Link, OnASlowLineARepeatIsLateOnlyOnceThePartHasLeft)
{
    master.line.setPace({300});
    part(0x7B);
    part(0x5B);
    advance(11s);
    EXPECT_EQ(part(0x5B), "second of 1");
}

TEST_F(Link, ASnapshotEndsAtTheAgeLimit)
{
    set(Setting::AgeLimit, 10);
    advance(9min);
    part(0x7B);
    advance(61s);
    hearLongAnswer(2);
    EXPECT_EQ(part(0x5B), "first of 2");
}

TEST_F(Link, AMeterAnswersAtNoPrimaryAddressThatTheStoreLacks)
{
    runFor(1s);
    breakStore("full");
    hear(from(meterNumber(4)).plain(litres(4)));
    runFor(1s);
    EXPECT_EQ(ask(reqUd2(4)), Silence);
    ask(selecting(meterNumber(4)));
    EXPECT_EQ(ask(reqUd2(253)).at(5), 253);
    EXPECT_EQ(recordsIn(ask(reqUd2(1))), litres(1) + hex("0F"));
}

TEST_F(Link, EachMasterHasItsOwnSelectionAndANewOneInheritsIt)
{
    Master other(port);
    ask(selecting(Water));
    ask(other, selecting(Heat));
    Master heir(port, master.line.leftSelected());
    EXPECT_EQ(recordsIn(ask(heir, reqUd2(253))), litres(1) + hex("0F"));
    EXPECT_EQ(recordsIn(ask(other, reqUd2(253))), litres(2) + hex("0F"));
}

TEST_F(Link, NothingAnswersABroadcastOrAnotherSlavesFrames)
{
    for (const Bytes& frame : {sndNke(255), reqUd2(255), reqUd2(252), Acknowledged, ask(reqUd2(1))})
        EXPECT_EQ(ask(frame), Silence);
    EXPECT_EQ(ask(hex("10 5A 01 5B 16")), Acknowledged);
}

TEST_F(Link, AnUnfinishedFrameIsForgottenAfterAPause)
{
    EXPECT_EQ(ask(hex("68 20 20 68 53")), Silence);
    advance(299ms);
    EXPECT_EQ(ask(sndNke(1)), Acknowledged);
    EXPECT_EQ(port.counters.faults[wired::FrameFault::Unfinished], 1U);
}

TEST_F(Link, ARequestInsideADamagedFrameIsNotAnswered)
{
    Bytes frame = sndUd(9, 0x51, sndNke(1));
    frame[frame.size() - 2] ^= 1;
    EXPECT_EQ(ask(frame), Silence);
    EXPECT_EQ(port.counters.faults[wired::FrameFault::BadChecksum], 1U);
}

RC_GTEST_PROP(FrameReader, FindsFramesWhereverTheStreamIsCut, (Byte control, Byte address, Byte ci))
{
    const std::vector<wired::Frame> sent{{control, address, ci, anyBytes(0, 252)}, {control, address}};
    const Bytes stream = sent[0].encode() + sent[1].encode();
    wired::FrameReader reader;
    std::vector<wired::Frame> found;
    for (Cursor in(stream); !in.atEnd();)
        for (const auto& event : reader.receive(in.take(*rc::gen::inRange<std::size_t>(1, in.rest().size() + 1)), {}))
            found.push_back(std::get<wired::Frame>(event));
    RC_ASSERT(found == sent);
}

} // namespace bridge::test
