#include "e2e/rig.h"

#include <csignal>
#include <random>
#include <set>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <thread>
#include <unistd.h>

namespace bridge::test {

class FaultsTest : public QObject {
    Q_OBJECT

    static Bytes answerWith(std::uint32_t value) { return litres(value) + hex("0F"); }
    static QJsonValue storeProblem(const Box& box) { return box.status().value("store")["problem"]; }

    static void limitFileSize(const Box& box, rlim_t bytes)
    {
        const rlimit limit{bytes, RLIM_INFINITY};
        QCOMPARE(::prlimit(static_cast<pid_t>(box.pid()), RLIMIT_FSIZE, &limit, nullptr), 0);
    }

    /// Readout goes on, changes are refused, and after `repair` all is caught up with.
    static void checkOutage(Box& box, const std::function<void()>& repair)
    {
        box.hear(from(Water, 2).plain(litres(2)));
        box.hear(from(Heat).plain(litres(3)));
        QVERIFY(box.master().staysSilent(sndUd(251, 0x51, meterRecord(Gas))));
        QCOMPARE(box.command({"settings", "set", "age-limit", "5"}).exitCode, 1);
        QVERIFY_HAS(box.command({"status"}).out, "cannot be written");
        QCOMPARE_BYTES(box.master().read(Water), answerWith(2));
        repair();
        QVERIFY(eventually([&] { return storeProblem(box).isNull(); }));
        box.kill();
        box.start();
        QCOMPARE_BYTES(box.master().read(Water), answerWith(2));
        QCOMPARE_BYTES(box.master().read(Heat), answerWith(3));
        QCOMPARE(box.status().value("meters")["installed"], 2);
        QCOMPARE(box.command({"settings", "get", "age-limit"}).out, "1440\n");
    }

private Q_SLOTS:
    void aStoreThatTheSystemCannotReadIsNotSetAside()
    {
        Box box;
        box.hear(from(Water).plain(litres(1)));
        box.stop();
        QVERIFY_THROWS_EXCEPTION(std::runtime_error,
                                 box.start({}, {"env", "LD_PRELOAD=" KERNEL_SHIM, "SHIM_STAT_FAILS=1"}));
        QVERIFY_HAS(box.log(), "Value too large");
        box.kill();
        box.start();
        QVERIFY_LACKS(box.log(), "damaged");
        QCOMPARE_BYTES(box.master().read(Water), litres(1) + hex("0F"));
    }

    void whateverWasAcknowledgedSurvivesAKill()
    {
        Box box;
        std::mt19937 random(1);
        std::set<std::string> acknowledged;
        std::uint32_t number = 0;
        for (int round = 0; round < 300; ++round) {
            const std::jthread killer([pid = box.pid(), delay = random() % 15'000 * 1us] {
                std::this_thread::sleep_for(delay);
                ::kill(static_cast<pid_t>(pid), SIGKILL);
            });
            // Two meters in one frame, to see that it applies whole or not at all.
            while (number < 8000 &&
                   box.master().ask(sndUd(251, 0x51,
                                          meterRecord(meterNumber(number + 1), RightKey) +
                                              meterRecord(meterNumber(number + 2), RightKey))) == Acknowledged) {
                number += 2;
                acknowledged.insert(meterNumber(number).id.text());
            }
            number += 2;
            box.awaitEnd();
            box.start();
        }
        std::set<std::string> stored;
        for (const QJsonValue meter : box.command({"meters", "list", "--json", "--show-keys"}).array()) {
            stored.insert(meter["id"].toString().toStdString());
            QCOMPARE(meter["key"].toString().toStdString(), RightKey.reveal());
        }
        QVERIFY(!acknowledged.empty() && std::ranges::includes(stored, acknowledged));
        for (std::uint32_t first = 1; first < number; first += 2)
            QCOMPARE(stored.contains(meterNumber(first).id.text()), stored.contains(meterNumber(first + 1).id.text()));
        QVERIFY_LACKS(box.log(), "damaged");
    }

    void aMeterFromTheAirIsSavedUnasked()
    {
        Box box;
        box.hear(from(Water).plain(litres(1)));
        QVERIFY(eventually([&] {
            return contentOf(box.state() + "/store.good.db").find(asText(hex("21436587"))) != std::string::npos;
        }));
        box.kill();
        box.start();
        QCOMPARE_BYTES(recordsIn(box.master().ask(reqUd2(1))), answerWith(1));
    }

    void aFullDiskIsOutlasted()
    {
        Box box;
        box.hear(from(Water).plain(litres(1)));
        limitFileSize(box, 0);
        checkOutage(box, [&] { limitFileSize(box, RLIM_INFINITY); });
    }

    void aReadOnlyStoreIsOutlasted()
    {
        using std::filesystem::perms;
        Box box;
        box.hear(from(Water).plain(litres(1)));
        box.stop();
        const auto allow = [&](int toFiles, int toFolder) {
            for (const auto& entry : std::filesystem::directory_iterator(box.state()))
                std::filesystem::permissions(entry.path(), perms(toFiles));
            std::filesystem::permissions(box.state(), perms(toFolder));
        };
        allow(0400, 0500);
        box.start({}, ::geteuid() == 0 ? Words{"setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"}
                                       : Words());
        checkOutage(box, [&] { allow(0600, 0750); });
    }

    void aDamagedStoreIsReplacedAndReported()
    {
        Box box;
        box.hear(from(Water).plain(litres(1)));
        box.stop();
        box.scratch.write("state/store.db", "rubbish");
        box.start();
        QCOMPARE_BYTES(box.master().read(Water), answerWith(1));
        QVERIFY_HAS(box.command({"status"}).out, "store.db.damaged-1");
    }

    void aFileThatWasSetAsideCanBeRestored()
    {
        Box box;
        box.command({"meters", "add", Water.text(), "--key", RightKey.reveal()});
        box.command({"meters", "add", Heat.text(), "--key", OtherKey.reveal()});
        box.stop();
        std::string damaged = contentOf(box.state() + "/store.db");
        damaged.at(damaged.find(asText(OtherKey.bytes()))) ^= 1;
        damaged.replace(0, 512, 512, '\0');

        const Box fresh;
        QVERIFY_HAS(fresh.command({"restore", fresh.scratch.write("my.backup", damaged)}).err, "--salvage");
        QVERIFY_HAS(fresh.command({"restore", fresh.scratch.write("store.db.damaged-1", damaged)}).out,
                    "Salvaged 1 meter and the settings");
        QVERIFY_HAS(fresh.command({"meters", "list", "--show-keys"}).out, RightKey.reveal());
        fresh.command({"meters", "add", Gas.text()});
        const std::string whole = fresh.scratch.write("store.db.damaged-2", contentOf(box.state() + "/store.db"));
        QCOMPARE(fresh.command({"restore", whole, "--yes"}).exitCode, 0);
        QVERIFY_HAS(fresh.command({"meters", "list"}).out, "3 meters");
    }

    void anAcknowledgementCostsOneSync()
    {
        Box box;
        box.stop();
        box.start({}, {"env", "LD_PRELOAD=" KERNEL_SHIM, "SHIM_SYNCS=" + box.scratch.write("syncs", "")});
        const auto syncs = [&] { return contentOf(box.scratch / "syncs").size(); };
        // The copy is written in pauses, which a busy machine makes anywhere; so the usual count is what matters.
        std::vector<std::size_t> counts;
        for (std::uint32_t number = 1; number <= 21; ++number) {
            const std::size_t before = syncs();
            QCOMPARE_BYTES(box.master().ask(sndUd(251, 0x51, meterRecord(meterNumber(number), RightKey))),
                           Acknowledged);
            counts.push_back(syncs() - before);
        }
        std::ranges::sort(counts);
        QCOMPARE(counts.front(), 1U);
        QCOMPARE(counts[counts.size() / 2], 1U);
    }

    void aSecondInstanceIsRefused()
    {
        const Box box;
        const Finished second = box.command({"run"});
        QCOMPARE(second.exitCode, 1);
        QVERIFY_HAS(second.err, "already running");
        QVERIFY(storeProblem(box).isNull());
    }

    void systemdHearsOfReadinessAndLife()
    {
        Box box;
        box.stop();
        const Peer systemd(Descriptor(::socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0)));
        sockaddr_un address{AF_UNIX};
        (box.scratch / "notify").copy(address.sun_path, sizeof address.sun_path - 1);
        QCOMPARE(::bind(systemd.descriptor(), reinterpret_cast<sockaddr*>(&address), sizeof address), 0);
        box.start({}, {"env", "NOTIFY_SOCKET=" + box.scratch / "notify", "WATCHDOG_USEC=300000"});
        for (const std::string expected : {"READY=1", "WATCHDOG=1", "WATCHDOG=1"})
            QCOMPARE(std::string(asText(systemd.receiveSome(Patience))), expected);
    }
};

const bool FaultsAdded = addSuite<FaultsTest>("faults");

} // namespace bridge::test

#include "faults_test.moc"
