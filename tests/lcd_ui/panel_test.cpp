#include "base/text.h"
#include "lcd_ui/panel.h"
#include "lcd_ui/picture.h"
#include "lcd_ui/words/meter_words.h"
#include "lcd_ui/words/setting_words.h"
#include "support/receiver_fixture.h"
#include "wmbus/demo/building.h"

namespace bridge::test {

using testing::AllOf;
using testing::IsEmpty;
using testing::Not;

class FrontPanel : public ReceiverFixture {
protected:
    FrontPanel() { restart(); }

    void restart()
    {
        panel.emplace(receiver, committer,
                      lcd::Host{[this] { return health; }, [this] { health.faults = {}; }, [this] { ++reboots; }});
    }

    /// Presses keys, with spaces between, and gives the screen's text.
    std::string press(const std::string& keys)
    {
        for (const std::string_view name : split(keys, ' '))
            if (!name.empty())
                panel->press(lcd::KeyPress::parse(name).value(), now);
        const lcd::Screen screen = panel->draw(now);
        EXPECT_THAT(screen.flaws(), IsEmpty()) << "after " << keys;
        return screen.text();
    }

    std::string type(const std::string& characters)
    {
        for (const char character : characters)
            press({character});
        return press("");
    }

    std::int64_t number(Setting setting) const { return receiver.settings().number(setting); }

    lcd::Health health;
    int reboots = 0;
    std::optional<lcd::Panel> panel;
};

class EveryPage : public FrontPanel, public testing::WithParamInterface<int> {
protected:
    /// Everything that reading and scrolling can show of the page that `path` leads to, and of its help.
    std::string readAll(const std::string& path)
    {
        restart();
        std::string seen = press(path);
        EXPECT_GT(std::ranges::count_if(split(seen, '\n'), [](auto line) { return !line.empty(); }), 1) << path;
        const std::string page = seen;
        std::string help = press("help");
        EXPECT_NE(help, page) << path;
        for (int step = 0; step < 12; ++step)
            help += press("down");
        EXPECT_EQ(press("help"), page) << path;
        for (int step = 0; step < 40; ++step)
            seen += press("down");
        return seen + help + press("right") + press("right") + press("right up");
    }
};
INSTANTIATE_TEST_SUITE_P(InEachLanguage, EveryPage, testing::Range(0, 3));

TEST_P(EveryPage, FitsTheDisplayAndHasHelp)
{
    set(Setting::Language, GetParam());
    set(Setting::GlobalKey, wmbus::DemoBuilding::sharedKey());
    for (const wmbus::Reception& heard : wmbus::DemoBuilding().poll(now))
        hear(heard.telegram, heard.rssi, heard.mode);
    const Address odd{{0x0000ABCD}, {0x7FFF}, 255, 0xEE};
    put(odd, {.name = "Mieszkanie Żółte, 3. piętro, po lewej stronie klatki schodowej"});
    hear(from(odd).plain(hex("87F0FF7F 03 FFFFFFFFFFFFFF7F 0A5A DDDD")));
    put(meterNumber(1));
    health.faults.count(wmbus::RadioFault::CrcCb, 1'000'000'000'000);

    for (const char* path : {"",
                             "ok",
                             "ok 1 ok",
                             "ok ok",
                             "ok ok 1",
                             "ok ok 1 right",
                             "ok ok 1 esc",
                             "ok ok 2",
                             "ok ok 2 right",
                             "ok ok 2 ok",
                             "ok ok 2 ok right ok",
                             "ok ok 2 ok right ok ok",
                             "ok ok 2 ok left ok",
                             "ok ok 2 ok ok ok",
                             "ok ok 2 ok ok ok 1",
                             "ok ok 2 ok ok ok 2",
                             "ok ok 2 ok up ok ok 2",
                             "ok ok 3",
                             "ok ok 3 1",
                             "ok ok 3 2",
                             "ok ok 3 3",
                             "ok ok 3 4",
                             "ok ok 3 5",
                             "ok ok 3 3 5",
                             "ok ok 3 3 6",
                             "ok ok 3 3 3 ok",
                             "ok ok 3 3 3 1 ok ok",
                             "ok 1 ok 1 ok 1 ok"})
        readAll(path);
    for (std::string path = "ok ok 2 ok"; path.size() < 10 + 5 * receiver.meters().size(); path += " down")
        readAll(path + " ok");
    for (const config::SettingRow& row : config::settingTable()) {
        if (row.menu.position == 0)
            continue;
        const std::string pick = row.menu.position <= 10 ? std::to_string(row.menu.position % 10) : "up ok";
        const std::string seen = readAll(fmt::format("ok ok 3 {} {}", int{row.menu.page}, pick));
        EXPECT_THAT(seen, HasSubstr(lcd::wordsOf(row.id).label.texts.at(GetParam())));
        for (const config::Choice& choice : row.choices) {
            const std::string_view label = lcd::wordsOf(choice, row.id).texts.at(GetParam());
            EXPECT_THAT(seen, HasSubstr(label));
            EXPECT_FALSE(label[0] >= 'a' && label[0] <= 'z') << "not translated: " << label;
        }
    }
    set(Setting::InstallContinuous, 0);
    set(Setting::InstallTime, 0);
    health = {.radiosWork = true, .lastTelegram = now, .portsWork = true, .lastRequest = now, .storeWorks = false};
    breakStore("full");
    for (const char* path :
         {"", "ok ok 1", "ok ok 1 ok", "ok ok 1 ok ok", "ok ok 1 ok down ok", "ok ok 1 ok up ok", "ok ok 3 3 5"})
        readAll(path);
    advance(1h);
    readAll("");
}

TEST_P(EveryPage, HasRoomForEveryMediumAndStatus)
{
    for (int code = 0; code < 256; ++code)
        EXPECT_LE(lcd::widthOf(lcd::mediumWords(static_cast<Byte>(code)).value_or(lcd::say::All).texts.at(GetParam())),
                  9)
            << code;
    std::set<std::string_view> statuses;
    for (int verdict = 0; verdict < static_cast<int>(wmbus::Verdict::Count); ++verdict) {
        const std::string_view words =
            lcd::statusWords(meterdb::LastTelegram{.verdict = static_cast<wmbus::Verdict>(verdict)})
                .texts.at(GetParam());
        EXPECT_EQ(lcd::displayable(words), words);
        statuses.insert(words);
    }
    EXPECT_EQ(statuses.size(), 15U);
}

TEST(Screen, NoticesClippedAndUnknownText)
{
    lcd::Screen screen;
    screen.line(0, "twelve chars", "nine more");
    screen.put(1, 0, "Ω");
    screen.paragraph(2, 2, "this text needs more than one line");
    EXPECT_EQ(screen.flaws().size(), 3U);
}

TEST(Picture, DrawsGlyphsAndInvertsWholeRows)
{
    lcd::Screen screen;
    screen.put(1, 1, "T");
    screen.line(7, "", "", true);
    const lcd::Picture picture(screen);
    std::string pixels;
    for (const int y : {8, 9})
        for (int x = 7; x < 14; ++x)
            pixels += picture.isInk(x, y) ? '#' : '.';
    EXPECT_EQ(pixels, ".#####....#...");
    EXPECT_TRUE(picture.isInk(0, 63) && picture.isInk(127, 56) && !picture.isInk(0, 54));
}

TEST_F(FrontPanel, TheTenthItemIsNumberedAsInTheManualAndPickedByZero)
{
    EXPECT_THAT(press("ok ok 3 2 up up"), testing::HasSubstr("▸10 "));
    const std::string page = press("ok");
    EXPECT_EQ(press("esc up 0"), page);
}

TEST_F(FrontPanel, WrongPasswordsSlowFurtherTries)
{
    set(Setting::Password, 0x1000);
    EXPECT_THAT(press("ok ok ok ok"), HasSubstr("Wait 5 s"));
    EXPECT_THAT(press("esc ok up ok"), Not(HasSubstr("Settings")));
    advance(5s);
    EXPECT_THAT(press("up ok"), HasSubstr("Wait 10 s"));
    advance(10s);
    EXPECT_THAT(press("up ok"), HasSubstr("Settings"));
}

TEST_F(FrontPanel, LocksItselfAfterTheSleepTimeAndThenNeedsNoClock)
{
    press("ok ok");
    advance(4min);
    EXPECT_THAT(press("down"), HasSubstr("Settings"));
    advance(5min);
    EXPECT_THAT(press(""), HasSubstr("wmbus-bridge"));
    EXPECT_EQ(panel->deadline(), std::nullopt);
}

TEST_F(FrontPanel, TheSleepScreenShowsWhetherRadioAndBusAreAlive)
{
    health = {.radiosWork = true, .lastTelegram = now};
    EXPECT_THAT(press(""), AllOf(HasSubstr("receiving"), HasSubstr("MISSING")));
    now = panel->deadline().value();
    health.portsWork = true;
    EXPECT_THAT(press(""), AllOf(HasSubstr("hears nothing"), HasSubstr("no requests")));
}

TEST_F(FrontPanel, InstallsWithAFilterAndCountsOldAndNew)
{
    hear(from(Water).plain(litres(1)));
    set(Setting::InstallContinuous, 0);
    press("ok ok ok t s t right 7 ok ok");
    advance(90s);
    hear(from(Heat).plain(litres(1)));
    hear(from(meterNumber(5)).plain(litres(1)));
    EXPECT_THAT(press(""), AllOf(HasSubstr("58:30"), HasSubstr("Water      1   1   2"), Not(HasSubstr("Heat"))));
    EXPECT_THAT(press("right"), HasSubstr("TST"));
    EXPECT_THAT(press("esc ok"), HasSubstr("Home"));
    EXPECT_FALSE(receiver.installer().isRunning(now));
    EXPECT_THAT(press("ok ok down ok right ok"), HasSubstr("All        0   0   0"));
}

TEST_F(FrontPanel, TheCursorStaysOnItsMeterWhileTelegramsArrive)
{
    for (std::uint32_t id = 1; id <= 10'000; ++id)
        hear(from(meterNumber(id)).plain(litres(1)));
    EXPECT_THAT(press("ok ok 2 ok up up right ok"), AllOf(HasSubstr("▸00009999"), HasSubstr("Age       9999/10000")));
    hear(from(meterNumber(7)).plain(litres(2)));
    EXPECT_THAT(press(""), AllOf(HasSubstr("▸00009999"), HasSubstr("9998/10000")));
    EXPECT_THAT(press("left left ok right ok"), HasSubstr("▸00010000"));
    EXPECT_FALSE(isInstalled(meterNumber(9999)));
}

TEST_F(FrontPanel, SortingByStatusPutsTheProblemsFirst)
{
    hear(from(meterNumber(1)).plain(litres(1)));
    hear(from(meterNumber(2)).mode5(litres(1)));
    put(meterNumber(3));
    EXPECT_THAT(press("ok ok 2 ok right ok ok"),
                testing::ContainsRegex("00000003 TST +-\n 00000002 TST +0s K\n▸00000001"));
}

TEST_F(FrontPanel, AKeySaysAtOnceWhetherItOpensTheTelegram)
{
    hear(from(Water).mode5(litres(12345)), wmbus::Rssi{-85});
    EXPECT_THAT(press("ok ok 2 ok ok"), AllOf(HasSubstr("Encrypted"), HasSubstr("▂▄▁▁")));
    press("ok 2");
    EXPECT_THAT(type(RightKey.reveal().substr(0, 31)), HasSubstr("Does not open it"));
    EXPECT_THAT(type(RightKey.reveal().substr(31)), HasSubstr("Opens last telegram"));
    EXPECT_THAT(press("ok ok esc"), HasSubstr("Volume      12.345 m³"));
    EXPECT_THAT(press("ok 2"), Not(HasSubstr(RightKey.reveal().substr(0, 4))));
    press("ok");
    EXPECT_EQ(meter(Water).setup.key, RightKey);
}

TEST_F(FrontPanel, EditsAMetersAddressAndLock)
{
    put(Water);
    put(Heat);
    EXPECT_THAT(press("ok ok 2 ok right right ok 1 up"), HasSubstr("In use already"));
    press("left up ok 3");
    EXPECT_EQ(
        meter(Water).setup,
        (meterdb::MeterSetup{
            .primary = PrimaryAddress{12}, .locked = true, .isConfirmed = true, .slot = {1}, .hasGivenPrimary = true}));
    EXPECT_THAT(press("1 9 9 9 ok"), HasSubstr("250"));
    EXPECT_EQ(meter(Water).setup.primary->value, 12);
}

TEST_F(FrontPanel, ChangesSettingsThroughTheSharedOperations)
{
    set(Setting::ConfigurationTag, 5);
    press("ok ok 3 1 6 3 0 ok 6 up esc esc 2 1 down ok esc 3 3 1 2 3 4 ok 1 2 3 4 ok");
    EXPECT_EQ(number(Setting::AgeLimit), 30);
    EXPECT_EQ(number(Setting::Baud), 4800);
    EXPECT_EQ(number(Setting::Password), 0x1234);
    EXPECT_EQ(number(Setting::ConfigurationTag), 0);
    EXPECT_THAT(press("1 down ok"), HasSubstr("Språk"));
}

TEST_F(FrontPanel, ContrastShowsBeforeItIsSaved)
{
    const lcd::Picture normal(panel->draw(now));
    press("ok ok 3 3 2 down");
    EXPECT_NE(lcd::Picture(panel->draw(now)).ink(), normal.ink());
    press("esc");
    EXPECT_EQ(lcd::Picture(panel->draw(now)).ink(), normal.ink());
}

TEST_F(FrontPanel, KeysWaitWhileAChangeIsStored)
{
    storeIsSlow = true;
    EXPECT_THAT(press("ok ok 3 3 4 up ok esc"), HasSubstr("Saving"));
    finishWrite();
    EXPECT_THAT(press(""), HasSubstr("Factory reset"));
    EXPECT_EQ(number(Setting::SleepTime), 6);
}

TEST_F(FrontPanel, ResetAndRebootNeedAYes)
{
    put(Water);
    health.faults.count(wmbus::RadioFault::CrcCb, 7);
    EXPECT_THAT(press("ok ok 3 4 ok 5 ok 3 6 up"), HasSubstr("C-Err Cb           7"));
    EXPECT_THAT(press("ok"), HasSubstr("C-Err Cb           0"));
    EXPECT_TRUE(isInstalled(Water) && reboots == 0);
    press("esc esc 5 right ok ok ok 3 4 right ok");
    EXPECT_TRUE(!isInstalled(Water) && reboots == 1);
}

} // namespace bridge::test
