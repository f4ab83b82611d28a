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

TEST_F(MasterPort, ASelectionThatBothAcknowledgeMakesACollision)
{
    EXPECT_EQ(ask(selecting(hex("2F436587"))), Acknowledged);
    meterSays(Acknowledged);
    EXPECT_EQ(master.take(), Acknowledged);
    EXPECT_EQ(ask(reqUd2(253)), Collision);
    ask(selecting(Water));
    EXPECT_EQ(recordsIn(ask(reqUd2(253))), litres(1) + hex("0F"));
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

TEST_F(MasterPort, AReadOnlyMasterPassesOnNoCommand)
{
    Master visitor(readOnlyPort);
    ask(visitor, sndUd(2, 0x51, hex("017A09")));
    ask(visitor, sndUd(255, 0xB8));
    ask(visitor, selecting(Heat));
    EXPECT_EQ(passed(), selecting(Heat));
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
