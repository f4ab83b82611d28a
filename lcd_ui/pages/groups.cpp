#include "lcd_ui/pages/pages.h"
#include "lcd_ui/pages/widgets.h"
#include "lcd_ui/words/meter_words.h"

namespace bridge::lcd {
namespace {

/// In three characters.
std::string shortCount(std::size_t count)
{
    return count < 1000 ? fmt::format("{:3}", count) : fmt::format("{:2}k", std::min<std::size_t>(count / 1000, 99));
}

PagePointer stopPage(Ui& ui)
{
    const auto stop = [&ui] {
        const auto edit = [](meterdb::Draft& draft) {
            draft.stopInstallation();
            return Result<>();
        };
        ui.change(edit, [&ui] { ui.close(2); });
    };
    return menuPage(ui, {titled(ui, say::Installation), [&ui, stop] {
                             return std::vector<MenuItem>{{{ui(say::StopInstalling)}, stop},
                                                          {{ui(say::KeepInstalling)}, [&ui] { ui.close(2); }}};
                         }});
}

class GroupsPage : public Page {
public:
    GroupsPage(Ui& owner, bool isProgress) : Page(owner), m_isProgress(isProgress) {}

    void draw(Screen& screen) override
    {
        const int firstRow = m_isProgress ? 2 : 1;
        const auto visible = static_cast<std::size_t>(Screen::Rows - 1 - firstRow);
        const std::vector<Row> rows = count();
        const std::size_t top = m_scroller.fit(rows.size(), visible);
        screen.title(ui(m_isProgress ? say::Installation : say::Meters), m_isProgress ? timeLeft() : "");
        if (m_isProgress)
            screen.line(1, "", ui(say::CountHeads));
        for (std::size_t index = top; index < std::min(rows.size(), top + visible); ++index) {
            const auto& [group, counts] = rows[index];
            const std::string name = (index == m_scroller.cursor() ? "▸" : " ") + group.name(ui);
            const std::string numbers = m_isProgress ? fmt::format("{} {} {}", shortCount(counts.all - counts.fresh),
                                                                   shortCount(counts.fresh), shortCount(counts.all))
                                                     : std::to_string(counts.all);
            // No gap is needed: a count rarely fills its three places.
            screen.put(firstRow + static_cast<int>(index - top), 0, name);
            screen.put(firstRow + static_cast<int>(index - top), Screen::Columns - widthOf(numbers), numbers);
        }
        screen.line(Screen::Rows - 1, "◂" + ui(m_by == Group::Medium ? say::Medium : say::Maker) + "▸",
                    scrollMarks(top, visible, rows.size()), true);
    }

    void press(KeyPress key) override
    {
        if (key.name == KeyPress::Left || key.name == KeyPress::Right)
            m_by = m_by == Group::Medium ? Group::Maker : Group::Medium;
        const std::vector<Row> rows = count();
        m_scroller.press(key, rows.size());
        m_chosen = rows[m_scroller.cursor()].first;
        if (key.name == KeyPress::Ok)
            ui.open(meterListPage(ui, m_chosen));
    }

    void escape() override
    {
        const bool isInstalling = m_isProgress && ui.receiver().installer().isRunning(ui.now());
        isInstalling ? ui.open(stopPage(ui)) : ui.close();
    }
    std::string help() const override { return ui(say::HelpGroups); }

private:
    struct Counts {
        std::size_t all = 0;
        std::size_t fresh = 0;
    };
    using Row = std::pair<Group, Counts>;

    /// Also puts the cursor on its group, wherever that now is.
    std::vector<Row> count()
    {
        std::map<Group, Counts> groups;
        Counts& total = groups[Group()];
        ui.receiver().meters().forEach([&](const meterdb::Meter& meter) {
            for (Counts* counts : {&total, &groups[Group::of(meter.address, m_by)]}) {
                ++counts->all;
                counts->fresh += ui.receiver().installer().isNewInThisInstallation(meter) ? 1 : 0;
            }
            return true;
        });
        m_scroller.moveTo(groups.contains(m_chosen)
                              ? static_cast<std::size_t>(std::distance(groups.begin(), groups.find(m_chosen)))
                              : 0);
        return {groups.begin(), groups.end()};
    }

    std::string timeLeft() const
    {
        if (ui.settings().isOn(config::Setting::InstallContinuous))
            return ui(say::Continuous);
        const auto left = std::chrono::ceil<std::chrono::seconds>(
            ui.receiver().configuration().installUntil.value_or(ui.now()) - ui.now());
        return left > 0s ? fmt::format("{}:{:02}", left / 1min, left.count() % 60) : ui(say::Ended);
    }

    bool m_isProgress;
    Group::By m_by = Group::Medium;
    Group m_chosen;
    Scroller m_scroller;
};

} // namespace

Group Group::of(const Address& meter, By by)
{
    if (by == Everything)
        return {};
    return {by, static_cast<std::uint16_t>(by == Medium ? wmbus::trueMedium(meter) : meter.manufacturer.code & 0x7FFF)};
}

std::string Group::name(const Ui& ui) const
{
    if (by != Medium)
        return by == Maker ? Manufacturer{code}.letters() : ui(say::All);
    const auto words = mediumWords(static_cast<Byte>(code));
    return words ? ui(*words) : fmt::format("{} {:02X}", ui(say::Type), code);
}

PagePointer groupsPage(Ui& ui, bool isProgress)
{
    return std::make_shared<GroupsPage>(ui, isProgress);
}

} // namespace bridge::lcd
