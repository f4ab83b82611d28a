#include "e2e/rig.h"

#include <thread>

namespace bridge::test {

/// `read` on a bus of wired meters.
class ReadTest : public QObject {
    Q_OBJECT

    static Finished readMeterThatAnswers(const Bytes& answer)
    {
        const Scratch devices;
        const FakeSerial bus(devices / "tty");
        const std::jthread meter([&](const std::stop_token& stop) {
            while (!stop.stop_requested())
                if (const Bytes request = bus.receive(20ms); !request.empty())
                    bus.send(request == sndNke(7) ? Acknowledged : answer);
        });
        return runProgram({"read", "serial:" + devices / "tty", "7"});
    }

private Q_SLOTS:
    void theFixedStructureIsShown()
    {
        const Finished read =
            readMeterThatAnswers(wired::Frame{0x08, 7, 0x73, hex("21436587 01 04 E9 7E 45230100 00200100")}.encode());
        QVERIFY_HAS(read.out, "87654321, water, primary address 7, status 04 (power low)");
        QVERIFY_HAS(read.out, "12.345 m³");
    }

    void eachFailureHasItsOwnCause()
    {
        const Bytes sound = wired::Frame{0x08, 7, 0x72, onWire(Heat) + Bytes(4) + litres(5)}.encode();
        Bytes flipped = sound;
        flipped[20] ^= 1;
        const std::pair<Bytes, const char*> cases[] = {
            {wired::Frame{0x08, 7, 0x70, {0x08}}.encode(), "application error 08: too busy"},
            {flipped, "fails its checksum"},
            {toBytes(ByteView(sound).first(12)), "cut short"},
            {Collision, "more than one slave"}};
        for (const auto& [answer, cause] : cases) {
            const Finished read = readMeterThatAnswers(answer);
            QCOMPARE(read.exitCode, 1);
            QVERIFY_HAS(read.err, cause);
        }
    }

    void aScanThatLeavesACollisionFails()
    {
        Box box;
        box.hear(from(Water).plain(litres(1)));
        box.hear(from({Water.id, Water.manufacturer, 9, 6}).plain(litres(2)));
        const Finished scan =
            runProgram({"read", fmt::format("tcp:{}", box.readOnlyPort()), "--scan", "--timeout", "100"});
        QCOMPARE(scan.exitCode, 1);
        QVERIFY_HAS(scan.out, "00012345");
        QVERIFY_HAS(scan.err, "87654321: more than one slave answers");
        QVERIFY_HAS(scan.err, "1 collision could not be resolved");
    }
};

const bool ReadAdded = addSuite<ReadTest>("read");

} // namespace bridge::test

#include "read_test.moc"
