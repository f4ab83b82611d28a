#include "lcd_ui/pages/pages.h"
#include "wmbus/status_byte.h"

#include <algorithm>

namespace bridge::lcd {
namespace {

/// In three characters.
std::string shortAge(std::optional<Duration> known)
{
    if (!known)
        return "?";
    const Duration age = *known;
    if (age < 100min)
        return age < 1min ? fmt::format("{}s", age / 1s) : fmt::format("{}m", age / 1min);
    return age < 100h ? fmt::format("{}h", age / 1h) : fmt::format("{}d", std::min<std::int64_t>(age / 24h, 99));
}

/// The list is never sorted whole: one pass finds the few meters on either side of the cursor.
class MeterListPage : public Page {
public:
    MeterListPage(Ui& owner, Group group) : Page(owner), m_group(group) {}

    void draw(Screen& screen) override
    {
        const Window window = find();
        const std::string position = fmt::format("{}/{}", std::min(window.before + 1, window.total), window.total);
        screen.title("▾" + ui(SortNames.at(m_order)), position);
        if (window.total == 0)
            return screen.centre(3, ui(say::NoMeters));
        const int count = static_cast<int>(window.places.size());
        const int top = std::clamp(window.cursor - m_row, 0, std::max(count - Visible, 0));
        m_row = window.cursor - top;
        for (int index = top; index < std::min(count, top + Visible); ++index) {
            const meterdb::Meter& meter = *ui.receiver().meters().find(window.places[index].address);
            const auto& last = meter.heard.last;
            screen.line(
                1 + index - top,
                fmt::format("{}{} {}", index == window.cursor ? "▸" : " ", meter.address.id.text(),
                            meter.address.manufacturer.letters()),
                fmt::format("{} {}", last ? shortAge(ui.serving().ageOf(last->at)) : "", Marks.at(condition(meter))));
        }
        int column = 0;
        for (std::size_t action = 0; action < Actions.size(); ++action) {
            const std::string label = (action == m_action ? "▸" : " ") + ui(Actions[action]);
            screen.put(Screen::Rows - 1, column, label, action == m_action);
            column += widthOf(label);
        }
    }

    void press(KeyPress key) override
    {
        const Window window = find();
        if (window.total == 0)
            return;
        if (key.name == KeyPress::Up || key.name == KeyPress::Down)
            move(window, key.name == KeyPress::Down ? 1 : -1);
        else if (key.name == KeyPress::Left || key.name == KeyPress::Right)
            m_action = (m_action + (key.name == KeyPress::Right ? 1 : Actions.size() - 1)) % Actions.size();
        else if (key.name == KeyPress::Ok)
            act(m_cursor.address);
    }

    std::string help() const override { return ui(say::HelpList); }

private:
    static constexpr int Visible = Screen::Rows - 2;
    static constexpr std::array Actions{say::Info, say::Sort, say::Edit, say::Del};
    static constexpr std::array SortNames{say::ById, say::Age, say::Status};
    /// The worst first, as the list sorts them.
    static constexpr std::array<std::string_view, 5> Marks{"-", "K", "C", "!", "•"};

    struct Place {
        std::int64_t rank = std::numeric_limits<std::int64_t>::min();
        Address address;
        auto operator<=>(const Place&) const = default;
    };
    struct Window {
        std::vector<Place> places;
        int cursor = 0;
        std::size_t before = 0;
        std::size_t total = 0;
        Place first;
        Place last;
    };

    std::size_t condition(const meterdb::Meter& meter) const
    {
        if (!ui.serving().isAnswering(meter))
            return 0;
        if (ui.serving().alarmsOf(meter).any())
            return 3;
        const meterdb::KeyState key = keyStateOf(meter);
        if (key == meterdb::KeyState::Missing || key == meterdb::KeyState::Wrong)
            return 1;
        return ui.serving().isReadable(meter) && !ui.serving().isTooOldByItsOwnWord(meter) ? 4 : 2;
    }

    Place placeOf(const meterdb::Meter& meter) const
    {
        const Instant heardAt = meter.heard.last ? meter.heard.last->at : Instant::min();
        if (m_order == 0)
            return {0, meter.address};
        return {m_order == 1 ? heardAt.time_since_epoch().count() : static_cast<std::int64_t>(condition(meter)),
                meter.address};
    }

    /// The cursor follows its meter; if that is gone, the next one takes its place.
    Window find()
    {
        const meterdb::MeterList& meters = ui.receiver().meters();
        if (const meterdb::Meter* chosen = meters.find(m_cursor.address); chosen != nullptr && m_hasChosen)
            m_cursor = placeOf(*chosen);
        std::vector<Place> places;
        meters.forEach([&](const meterdb::Meter& meter) {
            if (m_group.holds(meter.address))
                places.push_back(placeOf(meter));
            return true;
        });
        if (places.empty())
            return {};
        const auto [first, last] = std::ranges::minmax(places);
        m_cursor = std::min(m_cursor, last);
        const auto middle =
            std::partition(places.begin(), places.end(), [&](const Place& place) { return place < m_cursor; });
        const auto from = middle - std::min<std::ptrdiff_t>(middle - places.begin(), Visible);
        const auto to = middle + std::min<std::ptrdiff_t>(places.end() - middle, Visible);
        std::partial_sort(std::reverse_iterator(middle), std::reverse_iterator(from), places.rend(), std::greater());
        std::partial_sort(middle, to, places.end());
        m_cursor = *middle;
        m_hasChosen = true;
        return {{from, to},
                static_cast<int>(middle - from),
                static_cast<std::size_t>(middle - places.begin()),
                places.size(),
                first,
                last};
    }

    void move(const Window& window, int step)
    {
        const int next = window.cursor + step;
        const bool wraps = next < 0 || next >= static_cast<int>(window.places.size());
        m_cursor = wraps ? (step > 0 ? window.first : window.last) : window.places[next];
        m_row = std::clamp(m_row + step, 0, Visible - 1);
    }

    void act(const Address& meter)
    {
        switch (m_action) {
        case 0: return ui.open(meterPage(ui, meter));
        case 1: m_order = (m_order + 1) % SortNames.size(); return;
        case 2: return ui.open(editMeterPage(ui, meter, 0));
        default: return ui.open(deleteMeterPage(ui, meter, 0));
        }
    }

    Group m_group;
    std::size_t m_order = 0;
    std::size_t m_action = 0;
    Place m_cursor;
    bool m_hasChosen = false;
    int m_row = 0;
};

} // namespace

PagePointer meterListPage(Ui& ui, Group group)
{
    return std::make_shared<MeterListPage>(ui, group);
}

} // namespace bridge::lcd
