#include "base/text.h"
#include "lcd_ui/pages/editors.h"
#include "lcd_ui/pages/pages.h"
#include "lcd_ui/pages/widgets.h"
#include "lcd_ui/words/setting_words.h"

#include <algorithm>

namespace bridge::lcd {
namespace {

using config::MenuPlace;
using config::Setting;
using config::SettingRow;

void saveSetting(Ui& ui, Setting setting, const config::SettingValue& value)
{
    ui.change([=](meterdb::Draft& draft) { return draft.set(setting, value); }, [&ui] { ui.close(); });
}

std::string valueText(const Ui& ui, const SettingRow& row)
{
    if (row.type == SettingRow::Type::Key)
        return ui(ui.settings().globalKey() ? say::KeyIsSet : say::None);
    if (row.access == SettingRow::Access::Secret)
        return "****";
    if (const auto choice = std::ranges::find(row.choices, ui.settings().number(row.id), &config::Choice::value);
        choice != row.choices.end())
        return ui(wordsOf(*choice, row.id));
    return std::string(trimmed(fmt::format("{} {}", config::formatValue(row, ui.settings().value(row.id)), row.unit)));
}

PagePointer choicePage(Ui& ui, const SettingRow& row)
{
    const auto items = [&ui, &row] {
        std::vector<MenuItem> choices;
        for (const config::Choice& choice : row.choices)
            choices.push_back(
                {{(choice.value == ui.settings().number(row.id) ? "•" : " ") + ui(wordsOf(choice, row.id))},
                 [&ui, &row, &choice] { saveSetting(ui, row.id, choice.value); }});
        return choices;
    };
    const auto present =
        std::ranges::find(row.choices, ui.settings().number(row.id), &config::Choice::value) - row.choices.begin();
    return menuPage(
        ui, {titled(ui, wordsOf(row.id).label), items, wordsOf(row.id).help, static_cast<std::size_t>(present), false});
}

PagePointer globalKeyPage(Ui& ui)
{
    const auto verdict = [&ui](const Key& key) {
        // A sample, so that a long list does not slow the keys or the bus.
        constexpr int MostTried = 99;
        int tried = 0;
        int opened = 0;
        ui.receiver().meters().forEach([&](const meterdb::Meter& meter) {
            const meterdb::Reading* kept = meter.heard.newest();
            if (kept != nullptr &&
                (kept->protection == wmbus::Protection::Locked || kept->openedBy == meterdb::KeyRole::Global)) {
                ++tried;
                opened += keyStateWith(meter, key) == meterdb::KeyState::Opens ? 1 : 0;
            }
            return tried < MostTried;
        });
        return tried == 0 ? ui(say::KeyUntested) : ui(say::KeyOpensCount, opened, tried);
    };
    const SettingWords& words = wordsOf(Setting::GlobalKey);
    return keyPage(ui, {words.label, words.help, ui.settings().globalKey().has_value(), verdict,
                        [](meterdb::Draft& draft, const Key& key) { return draft.set(Setting::GlobalKey, key); }});
}

PagePointer digitsPage(Ui& ui, const SettingRow& row)
{
    const SettingWords& words = wordsOf(row.id);
    const auto save = [&ui, &row](const std::string& digits) {
        saveSetting(ui, row.id, config::parseValue(row, digits).value());
    };
    if (row.access != SettingRow::Access::Secret)
        return codePage(ui, {words.label, words.help, config::formatValue(row, ui.settings().value(row.id)), save});
    const std::string zeros(2 * row.bytes, '0');
    return codePage(
        ui, {words.label, words.help, zeros, [&ui, &words, save, zeros](const std::string& first) {
                 ui.replace(codePage(
                     ui, {say::RepeatPassword, words.help, zeros, [&ui, save, first](const std::string& second) {
                              first == second ? save(second)
                                              : ui.replace(messagePage(ui, say::NotChanged, ui(say::PasswordsDiffer)));
                          }}));
             }});
}

PagePointer editorOf(Ui& ui, const SettingRow& row)
{
    switch (row.type) {
    case SettingRow::Type::Choice: return choicePage(ui, row);
    case SettingRow::Type::Key: return globalKeyPage(ui);
    case SettingRow::Type::Digits: return digitsPage(ui, row);
    default: break;
    }
    NumberEditor editor{wordsOf(row.id).label,
                        wordsOf(row.id).help,
                        ui.settings().number(row.id),
                        row.range,
                        row.unit,
                        [&ui, &row](std::int64_t value) { saveSetting(ui, row.id, value); }};
    if (row.id == Setting::Contrast)
        editor.preview = [](Screen& screen, std::int64_t value) { screen.contrast = static_cast<int>(value); };
    if (row.id == Setting::PrimaryAddress)
        editor.preview = [&ui](Screen& screen, std::int64_t value) {
            const PrimaryAddress primary{static_cast<Byte>(value)};
            if (value <= PrimaryAddress::Highest && (ui.receiver().meters().primaryUse().holdersOf(primary) > 0 ||
                                                     ui.receiver().observations().wiredPrimaries[primary.value]))
                screen.centre(5, ui(say::AddressTaken));
        };
    return numberPage(ui, std::move(editor));
}

/// The table says which settings are here, and in what order. The system page also has two that only show.
std::vector<MenuItem> itemsOn(Ui& ui, MenuPlace::Page page)
{
    std::map<int, MenuItem> byPosition;
    for (const SettingRow& row : config::settingTable())
        if (row.menu.page == page && row.menu.position > 0)
            byPosition[row.menu.position] = {
                {ui(wordsOf(row.id).label)}, [&ui, &row] { ui.open(editorOf(ui, row)); }, valueText(ui, row)};
    if (page == MenuPlace::System) {
        byPosition[5] = {{ui(say::SystemInfo)}, [&ui] { ui.open(systemInfoPage(ui)); }};
        byPosition[6] = {{ui(say::RadioStatus)}, [&ui] { ui.open(radioStatusPage(ui)); }};
    }
    std::vector<MenuItem> items;
    items.reserve(byPosition.size());
    for (auto& entry : byPosition)
        items.push_back(std::move(entry.second));
    return items;
}

void resetEverything(Ui& ui)
{
    const auto edit = [](meterdb::Draft& draft) {
        draft.factoryReset();
        return Result<>();
    };
    ui.change(edit, [&ui] {
        ui.host().clearCounters();
        ui.logOut();
    });
}

void rebootAppliance(Ui& ui)
{
    ui.host().reboot();
    ui.logOut();
}

} // namespace

PagePointer settingsPage(Ui& ui)
{
    const auto submenu = [&ui](const Phrase& title, MenuPlace::Page page) {
        return MenuItem{{ui(title)}, [&ui, title, page] {
                            ui.open(menuPage(ui, {titled(ui, title), [&ui, page] { return itemsOn(ui, page); }}));
                        }};
    };
    const auto confirmed = [&ui](const Phrase& title, const Phrase& question, void (*act)(Ui&)) {
        return MenuItem{{ui(title)}, [&ui, title, question, act] {
                            ui.open(confirmPage(ui, title, ui(question), [&ui, act] { act(ui); }));
                        }};
    };
    return menuPage(ui, {titled(ui, say::Settings), [=] {
                             return std::vector{submenu(say::WirelessMenu, MenuPlace::Wireless),
                                                submenu(say::WiredMenu, MenuPlace::Wired),
                                                submenu(say::SystemMenu, MenuPlace::System),
                                                confirmed(say::FactoryReset, say::AskReset, resetEverything),
                                                confirmed(say::Reboot, say::AskReboot, rebootAppliance)};
                         }});
}

} // namespace bridge::lcd
