#include "lcd_ui/pages/pages.h"
#include "lcd_ui/pages/widgets.h"

namespace bridge::lcd {

PagePointer systemInfoPage(Ui& ui)
{
    const auto lines = [&ui] {
        const Health health = ui.host().health();
        const meterdb::Receiver& receiver = ui.receiver();
        std::vector<Line> all;
        for (const std::string& notice : health.notices)
            for (const std::string& part : wrap(notice))
                all.push_back({part});
        addLine(all, ui(say::SerialNumber), ui.settings().digits(config::Setting::SerialNumber).text());
        addLine(all, ui(say::Version), BRIDGE_VERSION);
        addLine(all, ui(say::Meters), std::to_string(receiver.meters().size()));
        addLine(all, ui(say::Expected), std::to_string(receiver.meters().expected().size()));
        addLine(all, ui(say::Capacity), std::to_string(receiver.capacity()));
        addLine(all, ui(say::Uptime), describeAge(ui.now() - health.startedAt));
        addLine(all, ui(say::Memory), health.storeWorks ? "OK" : ui(say::StoreFault));
        const WebPage web = ui.host().webPage();
        if (!web.address.empty())
            addLine(all, ui(say::WebAddress), (web.fingerprint.empty() ? "http:// " : "https:// ") + web.address);
        if (!web.fingerprint.empty())
            addLine(all, "SHA-256", web.fingerprint);
        return all;
    };
    return sheetPage(ui, {[&ui] { return Line{ui(say::SystemInfo)}; }, lines});
}

PagePointer radioStatusPage(Ui& ui)
{
    const auto items = [&ui] {
        constexpr std::uint64_t MostShown = 999'999'999;
        const Health health = ui.host().health();
        const auto counter = [&](std::string_view label, std::uint64_t count) {
            return MenuItem{{std::string(label), std::to_string(std::min(count, MostShown))}};
        };
        std::vector<MenuItem> rows{
            counter(ui(say::Telegrams), health.telegrams),
            counter("RF-Reset", static_cast<std::uint64_t>(std::get<std::int64_t>(
                                    ui.receiver().valueOf(config::Setting::RadioRestarts, ui.now()))))};
        health.faults.forEach([&](wmbus::RadioFault fault, std::uint64_t count) {
            if (isFromTheAir(fault))
                rows.push_back(counter(labelOf(fault), count));
        });
        rows.push_back({{ui(say::ClearCounters)}, [&ui] { ui.host().clearCounters(); }});
        return rows;
    };
    return menuPage(
        ui, {.title = titled(ui, say::RadioStatus), .items = items, .help = say::HelpRadioStatus, .isNumbered = false});
}

} // namespace bridge::lcd
