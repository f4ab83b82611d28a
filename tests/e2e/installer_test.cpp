#include "app/operations/operations.h"
#include "base/text.h"
#include "e2e/rig.h"

namespace bridge::test {

/// What helps an installer to find a meter, and what is wrong.
class InstallerTest : public QObject {
    Q_OBJECT

    static std::string findingsOf(const Box& box)
    {
        Words found;
        for (const auto finding : box.command({"check", "--json"}).array())
            found.push_back(
                (finding[u"kind"].toString() + " " + finding[u"subject"].toString().section('.', 0, 0)).toStdString());
        return joined(found, ", ");
    }

    static std::string namesOf(const Box& box, Words flags)
    {
        flags.insert(flags.begin(), {"meters", "list", "--json"});
        Words names;
        for (const auto meter : box.command(flags).array())
            names.push_back(meter[u"name"].toString().toStdString());
        return joined(names, ", ");
    }

private Q_SLOTS:
    void checkNamesEachMeterThatNeedsAttention()
    {
        Box box;
        box.command({"meters", "add", "87654321", "--key", RightKey.reveal()});
        box.hear(from(Water, 9).mode7(litres(9)));
        QCOMPARE(box.command({"check"}).exitCode, 0);

        for (const std::uint32_t counter : {1, 2, 3})
            box.hear(from(Water, counter).mode7(litres(1)));
        box.hearText("0;x;0;0;0; -97; T;" + toHex(from(meterNumber(1)).mode5(litres(2))) + ";\n");
        box.hear(wmbus::Composer{.meter = meterNumber(2), .status = 4}.plain(litres(1)));
        box.hear(from(meterNumber(2, 0x08)).telegram(hex("A0 010203")));
        box.command({"meters", "add", "3", "--primary", "1"});
        QCOMPARE(
            findingsOf(box).c_str(),
            "meter-error 00000002, never-heard 00000003, key 00000001, unreadable 00000002, dropped 87654321, "
            "weak 00000001, shared-primary 87654321, shared-primary 00000003, shared-id 00000002, shared-id 00000002");
        QCOMPARE(box.command({"check"}).exitCode, 1);
        QVERIFY_HAS(box.command({"check"}).out, "Remedy: meters set METER --primary N");
        box.hear(from(Water, 10).mode7(litres(10)));
        QVERIFY_LACKS(findingsOf(box), "dropped");
    }

    void checkNamesWhatAilsTheAppliance()
    {
        Box box;
        box.hear(from(Water).plain(litres(1)));
        box.stop();
        QCOMPARE(findingsOf(box).c_str(), "not-running ");
        box.start({"--radio", "cul:/nonexistent", "--slave", "serial:/nonexistent"}, withFakeTime("+2d x1000"));
        QVERIFY(eventually([&] { return contains(findingsOf(box), "radio-silent hex:"); }));
        for (const char* finding : {"radio-down cul:/nonexistent", "port-down serial:/nonexistent", "too-old 87654321"})
            QVERIFY_HAS(findingsOf(box), finding);
        box.stop();
        box.start({}, withFakeTime("@1970-01-02 00:00:00"));
        QVERIFY_HAS(findingsOf(box), "clock");
    }

    void metersAreNamedAndListedAsPeopleKnowThem()
    {
        Box box(Words{});
        QVERIFY_HAS(box.command({"install", "start", "--medium", "water"}).out, "any/water");
        for (const Byte medium : hex("06 16 04"))
            box.hear(from(meterNumber(medium, medium)).plain(litres(1)));
        box.command({"meters", "set", "6", "--name", "Flat 10"});
        box.command({"meters", "set", "22", "--name", "Flat 2"});
        QVERIFY_HAS(box.command({"meters", "add", "6 ELV 00 12345678", "--name", "Cellar"}).out, "Added 12345678.ELV");
        QCOMPARE(namesOf(box, {"--sort", "name"}), "Cellar, Flat 2, Flat 10");
        QCOMPARE(namesOf(box, {"--medium", "water", "--name", "flat"}), "Flat 10, Flat 2");
        QCOMPARE(namesOf(box, {"--medium", "16"}), "Flat 2");
        QCOMPARE(namesOf(box, {"--manufacturer", "elv"}), "Cellar");
        QVERIFY_HAS(box.command({"meters", "show", "flat 2"}).out, "00000022.TST");
        box.command({"meters", "set", "cellar", "--name", "Flat 2"});
        QVERIFY_HAS(box.command({"meters", "delete", "Flat 2"}).err, "can be any of");
        box.command({"meters", "set", "12345678", "--name", "22"});
        QVERIFY_HAS(box.command({"meters", "delete", "22"}).err, "'22' can be any of");
        box.command({"meters", "set", "12345678", "--name", "101"});
        QVERIFY_HAS(box.command({"meters", "replace", "6", "101"}).err, "12345678.ELV is in the list as '101'");
    }

    void aSettingSaysWhatChanged()
    {
        const Box box;
        QCOMPARE(box.command({"settings", "set", "wireless-mode", "T1", "age-limit", "1440", "password", "1234"})
                     .out.c_str(),
                 "wireless-mode is now T; it was T+C\nage-limit stays 1440 min\npassword is set\n");
        QVERIFY_HAS(box.command({"settings", "set", "wireless-mode", "T1+C1"}).out, "now T+C");
    }

    void decodeCanUseTheAppliancesKeys()
    {
        const Box box;
        const std::string telegram = toHex(from(Water).mode5(litres(42)));
        box.command({"meters", "add", "87654321", "--key", RightKey.reveal()});
        QVERIFY_HAS(box.command({"decode", telegram}).out, "0.042 m³");
        QVERIFY_LACKS(runProgram({"decode", telegram}).out, "0.042 m³");
    }

    void eachHelpIsItsOwn()
    {
        for (const Words& command :
             {Words{"backup", "--help"}, {"meters", "set", "--help"}, {"install", "stop", "--help"}}) {
            const std::string help = runProgram(command).out;
            QVERIFY_HAS(help, "--state DIR");
            QVERIFY_LACKS(help, "{false}");
            QVERIFY_LACKS(help, "Try:");
        }
    }

    void aViewerSeesNoKeyAndChangesNothing()
    {
        const Scratch folder;
        const auto stored = app::StoredReceiver::open(folder.path(), std::nullopt).value();
        const auto isAllowed = [&](app::CallerRole role, const auto& request) {
            bool allowed = false;
            app::Operations({*stored}, role).run(request, [&](const auto& reply) { allowed = reply.has_value(); });
            return allowed;
        };
        const auto onlyForAdmins = [&](const auto& request) {
            return !isAllowed(app::CallerRole::Viewer, request) && isAllowed(app::CallerRole::Admin, request);
        };
        QVERIFY(onlyForAdmins(app::PutMeter{"5", true}));
        QVERIFY(isAllowed(app::CallerRole::Viewer, app::ListMeters()) &&
                isAllowed(app::CallerRole::Viewer, app::ShowMeter{"5"}));
        QVERIFY(onlyForAdmins(app::ListMeters{.withKeys = true}) && onlyForAdmins(app::ShowMeter{"5", true}));
        QVERIFY(onlyForAdmins(app::ListSettings{true}) && onlyForAdmins(app::MakeBackup()) &&
                onlyForAdmins(app::GetKeysFor()));
    }

    void anEventHasAnyNumberOfFollowers()
    {
        app::Event<int> event;
        int sum = 0;
        app::Subscription first = event.follow([&](int value) { sum += value; });
        const app::Subscription second = event.follow([&](int value) { sum += 10 * value; });
        event.announce(1);
        first.reset();
        event.announce(2);
        QCOMPARE(sum, 31);
    }
};

const bool InstallerAdded = addSuite<InstallerTest>("installer");

} // namespace bridge::test

#include "installer_test.moc"
