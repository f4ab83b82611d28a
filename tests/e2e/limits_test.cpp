#include "app/control/local_socket.h"
#include "e2e/rig.h"

#include <fcntl.h>
#include <sys/socket.h>
#include <thread>

namespace bridge::test {

class LimitsTest : public QObject {
    Q_OBJECT

    static bool isClosed(const Peer& peer)
    {
        char byte = 0;
        const ssize_t count = ::recv(peer.descriptor(), &byte, 1, MSG_DONTWAIT);
        return count == 0 || (count < 0 && errno != EAGAIN);
    }

    static Bytes thousandTimes(const Bytes& request)
    {
        Bytes requests;
        for (int count = 0; count < 1000; ++count)
            append(requests, request);
        return requests;
    }

    static Peer control(const Box& box)
    {
        Peer peer(app::connectLocally(box.state() + "/control.sock").value());
        ::fcntl(peer.descriptor(), F_SETFL, 0);
        return peer;
    }

private Q_SLOTS:
    void oneConnectionTooManyClosesTheQuietest()
    {
        const Box box;
        std::vector<Peer> masters;
        for (int count = 0; count < 33; ++count) {
            QCOMPARE_BYTES(masters.emplace_back(Peer::connectTo(box.readOnlyPort())).ask(sndNke(251)), Acknowledged);
            QCOMPARE_BYTES(masters[0].ask(sndNke(251)), Acknowledged);
        }
        QVERIFY(eventually([&] { return isClosed(masters[1]); }));
        QCOMPARE(std::ranges::count_if(masters, isClosed), 1);
    }

    void anIdleConnectionIsClosed()
    {
        Box box;
        box.stop();
        box.start({}, withFakeTime("+0 x50000"));
        QVERIFY(eventually([&] { return isClosed(box.master()); }));
        QCOMPARE(box.stop(), 0);
    }

    void aMasterThatNeverReadsIsDroppedWhileOthersAreServed()
    {
        const Box box;
        const Peer deaf = Peer::connectTo(box.adminPort());
        const Bytes requests = thousandTimes(reqUd2(251));
        QVERIFY(eventually([&] {
            ::send(deaf.descriptor(), requests.data(), requests.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
            return box.master().ask(sndNke(251)) != Acknowledged ||
                   box.log().find("does not read") != std::string::npos;
        }));
        QCOMPARE_BYTES(box.master().ask(sndNke(251)), Acknowledged);
        QVERIFY_HAS(box.log(), "does not read");
    }

    void aMasterThatFloodsDoesNotGetTheApplianceToItself()
    {
        const Box box;
        const Peer flooder = Peer::connectTo(box.adminPort());
        const std::jthread flood([&](const std::stop_token& stop) {
            // Broadcasts get no answer, so nothing ever holds this master back.
            const Bytes requests = thousandTimes(sndNke(255));
            while (!stop.stop_requested())
                flooder.send(requests);
        });
        for (int count = 0; count < 200; ++count)
            QCOMPARE_BYTES(box.master().ask(sndNke(251)), Acknowledged);
        QVERIFY(!isClosed(flooder));
    }

    void theControlSocketRefusesRubbishGiantsAndCrowds()
    {
        const Box box;
        const auto refusalOf = [&](const Bytes& request) {
            const Peer client = control(box);
            client.send(request);
            return std::string(asText(client.receiveSome(Patience)));
        };
        QVERIFY_HAS(refusalOf(toBytes(asBytes("[1\n"))), "not a JSON object");
        QVERIFY_HAS(refusalOf(Bytes(app::LongestControlMessage, ' ')), "too large");
        std::vector<Peer> crowd;
        while (crowd.size() < 16)
            crowd.push_back(control(box));
        QVERIFY_HAS(refusalOf({}), "too many");
        crowd.clear();
        QVERIFY(eventually([&] { return box.command({"status"}).exitCode == 0; }));
    }
};

const bool LimitsAdded = addSuite<LimitsTest>("limits");

} // namespace bridge::test

#include "limits_test.moc"
