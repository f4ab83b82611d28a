#include "e2e/rig.h"

namespace bridge::test {

class NetworkTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void anAddressThatComesLateIsUsed()
    {
        if (QProcess::execute("unshare", {"--map-root-user", "--net", "true"}) != 0)
            QSKIP("this system gives no network namespace");
        const Scratch scratch;
        // All of it in a network of its own, where the address is ours to give.
        const QString script = R"sh(
            ip link set lo up
            "$0" run --state "$1" --radio demo --install --slave tcp:192.0.2.7:10001 --slave udp:192.0.2.7:10001 &
            trap 'kill $!' EXIT
            patiently() { for _ in $(seq 200); do "$@" && return; sleep 0.1; done; exit 1; }
            patiently "$0" status --state "$1"
            ip address add 192.0.2.7/32 dev lo
            patiently "$0" read tcp:192.0.2.7:10001 251
            patiently "$0" read udp:192.0.2.7:10001 251)sh";
        QProcess inside;
        inside.setProcessChannelMode(QProcess::MergedChannels);
        inside.start("unshare", {"--map-root-user", "--net", "sh", "-c", script, PROGRAM,
                                 QString::fromStdString(scratch / "state")});
        QVERIFY(inside.waitForFinished(120'000));
        const std::string said = inside.readAll().toStdString();
        QVERIFY2(inside.exitCode() == 0, said.c_str());
        QVERIFY_HAS(said, "warning: tcp:192.0.2.7:10001: this machine does not have that address");
        QVERIFY_HAS(said, "udp:192.0.2.7:10001: waiting: this machine does not have");
    }

    void eachUdpSenderHasItsOwnSelectionAndOnlyReads()
    {
        Box box({"--install", "--slave", "udp:127.0.0.1:0"});
        box.hear(from(Water).plain(litres(1)));
        box.hear(from(Heat).plain(litres(2)));
        const Peer first = Peer::sendingDatagramsTo(box.lastPort());
        const Peer second = Peer::sendingDatagramsTo(box.lastPort());
        QCOMPARE_BYTES(first.ask(selecting(Water)), Acknowledged);
        QCOMPARE_BYTES(second.read(Heat), litres(2) + hex("0F"));
        QCOMPARE_BYTES(recordsIn(first.ask(reqUd2(253))), litres(1) + hex("0F"));
        QVERIFY(first.staysSilent(sndUd(1, 0x51, hex("017A09"))));
        QVERIFY(first.staysSilent(reqUd2(1) + reqUd2(2)));
        QVERIFY(first.staysSilent({}));
        QVERIFY_HAS(runProgram({"read", fmt::format("udp:{}", box.lastPort()), "1"}).out, "0.001 m³");
        QVERIFY_HAS(runProgram({"run", "--slave", "udp:0,admin"}).err, "only ever reads");
    }

    void oneUdpSenderTooManyForgetsTheQuietest()
    {
        Box box({"--install", "--slave", "udp:127.0.0.1:0"});
        box.hear(from(Water).plain(litres(1)));
        std::vector<Peer> senders;
        for (int count = 0; count < 33; ++count) {
            QCOMPARE_BYTES(senders.emplace_back(Peer::sendingDatagramsTo(box.lastPort())).ask(selecting(Water)),
                           Acknowledged);
            QCOMPARE_BYTES(recordsIn(senders[0].ask(reqUd2(253))), litres(1) + hex("0F"));
        }
        QVERIFY(senders[1].staysSilent(reqUd2(253)));
    }

    void aWiredMetersAnswerIsOneDatagram()
    {
        const Scratch devices;
        const FakeSerial bus(devices / "tty");
        const Box box({"--slave", "udp:127.0.0.1:0", "--master", "serial:" + devices / "tty"});
        const Peer master = Peer::sendingDatagramsTo(box.lastPort());
        const Bytes answer = wired::Frame{0x08, 7, 0x72, onWire(Heat) + Bytes(4) + litres(5)}.encode();
        master.send(reqUd2(7));
        QCOMPARE_BYTES(bus.receive(), reqUd2(7));
        bus.send(ByteView(answer).first(9));
        QVERIFY(master.receiveSome(20ms).empty());
        bus.send(ByteView(answer).subspan(9));
        QCOMPARE_BYTES(master.receiveSome(Patience), answer);
    }
};

const bool NetworkAdded = addSuite<NetworkTest>("network");

} // namespace bridge::test

#include "network_test.moc"
