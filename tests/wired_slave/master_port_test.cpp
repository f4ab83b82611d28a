#include "support/line_fixture.h"

namespace bridge::test {

class MasterPort : public LineFixture {
protected:
    MasterPort()
    {
        port.wiredBus = readOnlyPort.wiredBus = &bus;
        bus.send = [this](ByteView bytes) { append(m_passed, bytes); };
        bus.onMeterAnswered = [this](PrimaryAddress primary) { receiver.noteWiredMeter(primary); };
        hear(from(Water).plain(litres(1)));
    }

    Bytes passed() { return std::exchange(m_passed, {}); }

    void wait(Duration length)
    {
        advance(length);
        bus.poll(now);
    }

    void meterSays(const Bytes& bytes)
    {
        bus.receive(bytes, now);
        wait(10ms);
    }

    /// All that goes out until the port is idle.
    Bytes passedInTheEnd()
    {
        while (bus.deadline())
            wait(*bus.deadline() - now);
        return passed();
    }

    wired::WiredBus bus;
    const Bytes wiredAnswer = wired::Frame{0x08, 2, 0x72, onWire(Heat) + Bytes(4) + litres(5)}.encode();

private:
    Bytes m_passed;
};

TEST_F(MasterPort, GetsOnlyWhatIsNotOurs)
{
    put(Gas, {.primary = PrimaryAddress{9}});
    for (const Bytes& ours : {reqUd2(1), reqUd2(251), reqUd2(9)})
        ask(ours);
    EXPECT_EQ(passed(), Silence);
    for (const Bytes& request : {reqUd2(2), sndNke(255), sndNke(254), selecting(Water), sndNke(253)}) {
        ask(request);
        EXPECT_EQ(passed(), request);
        wait(1s);
    }
}

TEST_F(MasterPort, RelaysAsTheAnswerArrivesEvenWhenItIsLate)
{
    ask(reqUd2(2));
    wait(2s);
    meterSays(Bytes(wiredAnswer.begin(), wiredAnswer.begin() + 6));
    EXPECT_EQ(master.inbox.size(), 6U);
    meterSays(Bytes(wiredAnswer.begin() + 6, wiredAnswer.end()));
    EXPECT_EQ(master.take(), wiredAnswer);
}

TEST_F(MasterPort, DropsAConvertersEchoAndAnAnswerThatTheMasterGaveUpOn)
{
    ask(reqUd2(2));
    meterSays(reqUd2(2) + wiredAnswer);
    EXPECT_EQ(master.take(), wiredAnswer);
    ask(reqUd2(2));
    ask(reqUd2(1));
    meterSays(wiredAnswer);
    EXPECT_EQ(master.take(), Silence);
}

TEST_F(MasterPort, OurAckOfAWildcardWaitsAndBecomesOneByteOfCollision)
{
    EXPECT_EQ(ask(selecting(hex("2F436587"))), Silence);
    wait(150ms);
    meterSays(Acknowledged);
    meterSays(Acknowledged);
    wait(1s);
    EXPECT_EQ(master.take(), Collision);
    EXPECT_EQ(ask(reqUd2(253)), Collision);
    EXPECT_EQ(ask(selecting(Water)), Acknowledged);
    EXPECT_EQ(recordsIn(ask(reqUd2(253))), litres(1) + hex("0F"));
}

TEST_F(MasterPort, AHeldAckComesWithinTheStandardsTimeEvenIfThePortIsBusy)
{
    Master other(port);
    ask(other, reqUd2(2));
    ask(selecting(hex("2F436587")));
    const Instant start = now;
    while (master.inbox.empty())
        wait(bus.deadline().value() - now);
    EXPECT_EQ(master.take(), Acknowledged);
    EXPECT_TRUE(now - start > 150ms && now - start < 180ms);
}

TEST_F(MasterPort, AHeldAckIsNotGivenToAMasterThatHasMovedOn)
{
    ask(selecting(hex("2F436587")));
    ask(reqUd2(7));
    wait(1s);
    EXPECT_EQ(master.take(), Silence);
}

TEST_F(MasterPort, NothingFollowsOurOwnCollision)
{
    EXPECT_EQ(ask(selecting(hex("FFFFFFFF"))), Collision);
    meterSays(Acknowledged);
    EXPECT_EQ(master.take(), Silence);
}

TEST_F(MasterPort, AScanAtTheStandardsPaceIsPassedOnWithoutDelay)
{
    for (Byte primary = 2; primary < 50; ++primary) {
        ask(sndNke(primary));
        ASSERT_EQ(passed(), sndNke(primary));
        wait(50ms);
        if (primary % 10 == 0) { // two meters at one address
            meterSays(hex("00"));
            ASSERT_EQ(master.take(), hex("00"));
        }
        wait(primary % 10 == 0 ? 25ms : 160ms);
    }
}

TEST_F(MasterPort, OnlyItsOwnMasterEndsARequestAndNeverInsideAnAnswer)
{
    Master other(port);
    ask(reqUd2(2));
    ask(reqUd2(1));
    ask(other, reqUd2(3));
    wait(200ms);
    EXPECT_EQ(passed(), reqUd2(2));
    wait(100ms);
    meterSays(toBytes(ByteView(wiredAnswer).first(9)));
    ask(other, reqUd2(4));
    wait(100ms);
    EXPECT_EQ(passed(), reqUd2(3));
    meterSays(toBytes(ByteView(wiredAnswer).subspan(9)));
    EXPECT_EQ(passed(), reqUd2(4));
    EXPECT_EQ(other.take(), Silence);
}

TEST_F(MasterPort, TheAnswerToARequestThatWasCutShortPassesForNoOther)
{
    const Bytes ofThree = wired::Frame{0x08, 3, 0x72, onWire(Gas) + Bytes(4) + hex("0413 68686868")}.encode();
    Master other(port);
    ask(reqUd2(2));
    wait(150ms);
    ask(reqUd2(3));
    ask(other, reqUd2(9));
    meterSays(wiredAnswer);
    EXPECT_EQ(master.take(), Silence);
    wait(100ms);
    EXPECT_EQ(passed(), reqUd2(2) + reqUd2(3));
    for (const Byte byte : ofThree)
        bus.receive({&byte, 1}, now);
    EXPECT_EQ(master.take(), ofThree);
    EXPECT_EQ(other.take(), Silence);
    EXPECT_TRUE(receiver.observations().wiredPrimaries[2]);
}

TEST_F(MasterPort, AWiredMeterThatWasTooSlowForOurAckStillMakesACollision)
{
    for (const bool isThere : {true, false}) {
        ask(selecting(hex("2F436587")));
        wait(170ms);
        EXPECT_EQ(ask(reqUd2(253)), Acknowledged);
        wait(80ms);
        isThere ? meterSays(Acknowledged) : wait(70ms);
        const Bytes answer = master.take();
        EXPECT_EQ(isThere ? answer : recordsIn(answer), isThere ? Collision : litres(1) + hex("0F"));
        wait(1s);
    }
}

TEST_F(MasterPort, ASelectionSentToAPrimaryAddressFirstDeselects)
{
    Master other(port);
    ask(other, selecting(Heat));
    meterSays(Acknowledged);
    passed();
    ask(sndUd(5, 0x52, onWire(Gas)));
    meterSays(Acknowledged);
    EXPECT_EQ(passed(), sndNke(253) + sndUd(5, 0x52, onWire(Gas)));
    EXPECT_EQ(master.take(), Silence);
}

TEST_F(MasterPort, AnEchoThatComesAfterTheNextRequestIsStillAnEcho)
{
    ask(sndNke(255));
    ask(reqUd2(2));
    wait(40ms);
    EXPECT_EQ(passed(), sndNke(255) + reqUd2(2));
    meterSays(sndNke(255) + reqUd2(2) + wiredAnswer);
    EXPECT_EQ(master.take(), wiredAnswer);
}

TEST_F(MasterPort, NoiseLongAfterASelectionIsNoMeter)
{
    ask(selecting(Water));
    wait(2s);
    meterSays(hex("00"));
    EXPECT_EQ(recordsIn(ask(reqUd2(253))), litres(1) + hex("0F"));
}

TEST_F(MasterPort, ALateAckIsNotRelayedOnceTheNextRequestHasBegun)
{
    ask(sndNke(2));
    ask(hex("10 40"));
    meterSays(Acknowledged);
    EXPECT_EQ(master.take(), Silence);
}

TEST_F(MasterPort, TheNextRequestWaitsForAWiredMetersAckOfADeselection)
{
    ask(selecting(hex("2F436587")));
    meterSays(Acknowledged);
    passed();
    master.take();
    EXPECT_EQ(ask(sndNke(253)), Acknowledged);
    ask(sndNke(7));
    wait(100ms);
    EXPECT_EQ(passed(), sndNke(253));
    meterSays(Acknowledged);
    EXPECT_EQ(passed(), sndNke(7));
    EXPECT_EQ(master.take(), Silence);
}

TEST_F(MasterPort, ASelectionFromASerialLineIsPassedOnWhileItArrives)
{
    const Bytes selection = selecting(Heat);
    master.line.setPace({2400});
    Bytes sent;
    for (std::size_t count = 1; count <= selection.size(); ++count) {
        ask({selection[count - 1]});
        append(sent, passed());
        ASSERT_EQ(sent, toBytes(ByteView(selection).first(count < 7 ? 0 : count)));
        wait(5ms);
    }
    meterSays(selection + Acknowledged);
    EXPECT_EQ(master.take(), Acknowledged);
}

TEST_F(MasterPort, NothingElseIsPassedOnBeforeItIsWhole)
{
    const auto allButTheEnd = [&](const Bytes& frame) {
        ask(toBytes(ByteView(frame).first(frame.size() - 1)));
        wait(1s);
        return passed();
    };
    master.line.setPace({2400});
    EXPECT_EQ(allButTheEnd(sndUd(251, 0x51, meterRecord(Gas, RightKey))), Silence);
    EXPECT_NE(allButTheEnd(selecting(Heat)), Silence);
    ask(selecting(Gas));
    EXPECT_EQ(passed(), selecting(Gas)) << "an unfinished one leaves no trace";
    master.line.setPace({1200});
    EXPECT_EQ(allButTheEnd(selecting(Heat)), Silence);
}

TEST_F(MasterPort, MastersTakeTurnsAndKeepTheirOwnSelection)
{
    Master other(port);
    ask(selecting(Heat));
    ask(other, selecting(Gas));
    EXPECT_EQ(passed(), selecting(Heat));
    meterSays(Acknowledged);
    EXPECT_EQ(passed(), selecting(Gas));
    EXPECT_EQ(ask(reqUd2(253)), Acknowledged);
    wait(1s);
    EXPECT_EQ(passed(), selecting(Heat));
    meterSays(Acknowledged);
    EXPECT_EQ(passed(), reqUd2(253));
    meterSays(wiredAnswer);
    EXPECT_EQ(master.take(), wiredAnswer);
    EXPECT_EQ(other.take(), Silence);
}

TEST_F(MasterPort, ARoundOfVirtualMetersLeavesNoQueue)
{
    for (int round = 0; round < 20; ++round)
        for (const Bytes& request : {sndNke(255), selecting(Water), reqUd2(253), sndNke(253)})
            ask(request);
    ask(selecting(Heat));
    EXPECT_EQ(passedInTheEnd(), sndNke(255) + sndNke(255) + selecting(Heat));
}

TEST_F(MasterPort, NorDoesARoundWithAConnectionForEachMeter)
{
    for (int round = 0; round < 20; ++round) {
        Master visitor(port);
        ask(visitor, selecting(Water));
    }
    ask(selecting(Heat));
    EXPECT_EQ(passedInTheEnd(), selecting(Water) + selecting(Heat));
}

TEST_F(MasterPort, AWiredMeterIsDeselectedThoughTheSelectionThatWouldHaveDoneItIsSkipped)
{
    ask(selecting(Heat));
    meterSays(Acknowledged);
    ask(reqUd2(253));
    passed();
    for (const Bytes& request : {selecting(Water), sndNke(253), sndNke(253), sndNke(7)})
        ask(request);
    wait(50ms);
    wait(100ms);
    EXPECT_EQ(passed(), sndNke(253));
    meterSays(Acknowledged);
    EXPECT_EQ(master.take(), Silence);
    EXPECT_EQ(passedInTheEnd(), sndNke(253) + sndNke(7));
}

TEST_F(MasterPort, WhatAWiredMeterMayIgnoreReplacesNoSelection)
{
    for (const Bytes& last : {selecting(onWire(Gas) + hex("0C78 45230100")), sndUd(253, 0x56, onWire(Water))}) {
        for (const Bytes& request : {reqUd2(2), selecting(Water), last})
            ask(request);
        EXPECT_EQ(passedInTheEnd(), reqUd2(2) + selecting(Water) + last);
    }
}

TEST_F(MasterPort, AReadOnlyMasterPassesOnNoCommand)
{
    Master visitor(readOnlyPort);
    ask(visitor, sndUd(2, 0x51, hex("017A09")));
    ask(visitor, sndUd(255, 0xB8));
    ask(visitor, selecting(Heat));
    EXPECT_EQ(passed(), selecting(Heat));
    wait(1s);
    ask(visitor, sndUd(253, 0x56, onWire(Heat)));
    EXPECT_EQ(passed(), sndUd(253, 0x56, onWire(Heat)));
}

TEST_F(MasterPort, InstallationSkipsWhereAWiredMeterAnswered)
{
    ask(sndNke(2));
    meterSays(Acknowledged);
    ask(sndNke(3));
    hear(from(Gas).plain(litres(1)));
    EXPECT_EQ(meter(Gas).setup.primary->value, 3);
}

TEST_F(MasterPort, AMeterThatBabblesDoesNotHoldThePort)
{
    Master other(port);
    ask(reqUd2(2));
    ask(other, reqUd2(3));
    for (int step = 0; step < 500; ++step)
        meterSays(hex("55"));
    EXPECT_EQ(passed(), reqUd2(2) + reqUd2(3));
}

} // namespace bridge::test
