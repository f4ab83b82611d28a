#include "lcd_ui/pages/editors.h"
#include "lcd_ui/pages/pages.h"
#include "lcd_ui/pages/widgets.h"
#include "lcd_ui/words/meter_words.h"
#include "wmbus/records/measurement.h"

namespace bridge::lcd {
namespace {

using meterdb::Meter;

void addMainValues(std::vector<Line>& lines, const Ui& ui, const Meter& meter)
{
    for (const auto& value : ui.serving().mainValuesOf(meter).values) {
        addLine(lines, ui(rowOf(value.quantity).shortWords), displayable(value.textWithUnit()));
        // The installer compares with the dial, which may count in joules.
        if (value.record.header.empty() || value.quantity >= wmbus::MainQuantity::BatteryDays)
            continue;
        if (const wmbus::Measurement sent = wmbus::measure(value.record); sent.unit != value.unit())
            addLine(lines, "", displayable(sent.valueWithUnit()));
    }
}

Phrase wiredWords(const Ui& ui, const Meter& meter)
{
    switch (ui.serving().serviceOf(meter)) {
    case meterdb::Service::Records: return say::Auto;
    case meterdb::Service::Container: return say::Container;
    default: return say::Silent;
    }
}

std::string primaryText(const Ui& ui, const Meter& meter)
{
    return meter.wirePrimary() ? std::to_string(meter.wirePrimary()->value) : ui(say::None);
}

std::vector<Line> meterLines(const Ui& ui, const Meter& meter)
{
    std::vector<Line> lines;
    for (const std::string& part : wrap(displayable(meter.setup.name)))
        lines.push_back({part});
    for (const wmbus::Alarm alarm : wmbus::alarmsAmong(ui.serving().alarmsOf(meter)))
        lines.push_back({"! " + ui(rowOf(alarm).words)});
    addMainValues(lines, ui, meter);

    const auto& last = meter.heard.last;
    const meterdb::Reading* kept = meter.heard.newest();
    const auto add = [&](const Phrase& label, const std::string& value) {
        addLine(lines, ui(label), value.empty() ? "-" : value);
    };
    const auto age = last ? ui.serving().ageOf(kept != nullptr ? kept->heard.at : last->at) : std::nullopt;
    add(say::Age, age ? describeAge(*age) : last ? "?" : "");
    add(say::Status, ui(statusWords(last)));
    add(everywhere("RSSI"), last && last->rssi ? fmt::format("{} dBm", last->rssi->dBm) : "");
    add(say::Wired, ui(wiredWords(ui, meter)));
    add(say::PrimaryAddress, primaryText(ui, meter));
    add(everywhere("ID"), meter.address.id.text());
    if (meter.setup.wireId)
        add(say::WireId, meter.setup.wireId->text());
    add(say::Maker, meter.address.manufacturer.letters());
    add(say::Type, Group::of(meter.address, Group::Medium).name(ui));
    add(say::Version, std::to_string(meter.address.version));
    add(say::Mode, last ? std::string(nameOf(last->mode)) : "");
    add(say::Encryption, last ? ui(encryptionWords(*last)) : "");
    add(say::Lock, ui(meter.setup.locked ? say::Yes : say::No));
    for (const std::string& part : wrap(meter.wireAddress().id.isDecimal() ? "" : ui(say::HexId)))
        lines.push_back({part});
    return lines;
}

void changeMeter(Ui& ui, const Address& address, const meterdb::MeterEdit& edit, int pagesToClose)
{
    ui.change([=](meterdb::Draft& draft) { return meterdb::editMeter(draft, address, edit); },
              [&ui, pagesToClose] { ui.close(pagesToClose); });
}

PagePointer primaryPage(Ui& ui, const Meter& meter)
{
    const Address address = meter.address;
    const auto warnIfTaken = [&ui, address](Screen& screen, std::int64_t value) {
        const PrimaryAddress primary{static_cast<Byte>(value)};
        const Meter* present = ui.receiver().meters().find(address);
        const int own = present != nullptr && present->setup.primary == primary ? 1 : 0;
        if (ui.receiver().meters().primaryUse().holdersOf(primary) > own ||
            reservedPrimaries(ui.settings(), ui.receiver().observations()).test(primary.value))
            screen.centre(5, ui(say::AddressTaken));
    };
    return numberPage(ui, {say::PrimaryAddress,
                           say::HelpPrimary,
                           meter.setup.primary.value_or(PrimaryAddress()).value,
                           {0, PrimaryAddress::Highest},
                           "",
                           [&ui, address](std::int64_t value) {
                               changeMeter(ui, address, {.primary = PrimaryAddress{static_cast<Byte>(value)}}, 1);
                           },
                           warnIfTaken});
}

PagePointer meterKeyPage(Ui& ui, const Meter& meter)
{
    const Address address = meter.address;
    const auto verdict = [&ui, address](const Key& key) {
        const Meter* present = ui.receiver().meters().find(address);
        switch (present != nullptr ? keyStateWith(*present, key) : meterdb::KeyState::Untested) {
        case meterdb::KeyState::Opens: return ui(say::KeyOpens);
        case meterdb::KeyState::Wrong: return ui(say::KeyFails);
        default: return ui(say::KeyUntested);
        }
    };
    return keyPage(ui, {say::EncryptionKey, say::EncryptionKey, meter.setup.key.has_value(), verdict,
                        [address](meterdb::Draft& draft, const Key& key) {
                            return meterdb::editMeter(draft, address,
                                                      {.key = key.isBlank() ? std::optional<Key>() : key});
                        }});
}

} // namespace

std::string signalBars(std::optional<wmbus::Rssi> rssi)
{
    constexpr std::array<std::pair<int, std::string_view>, 4> Bars{{{-105, "▂"}, {-92, "▄"}, {-82, "▆"}, {-70, "█"}}};
    std::string bars;
    for (const auto& [weakest, bar] : Bars)
        bars += !rssi ? "" : rssi->dBm >= weakest ? bar : "▁";
    return bars;
}

PagePointer meterPage(Ui& ui, const Address& address)
{
    const auto title = [&ui, address] {
        const Meter* meter = ui.receiver().meters().find(address);
        return Line{address.id.text() + " " + address.manufacturer.letters(),
                    meter != nullptr && meter->heard.last ? signalBars(meter->heard.last->rssi) + " " : ""};
    };
    const auto lines = [&ui, address] {
        if (const Meter* meter = ui.receiver().meters().find(address))
            return meterLines(ui, *meter);
        std::vector<Line> gone;
        addLine(gone, "", ui(say::MeterGone));
        return gone;
    };
    return sheetPage(ui, {title, lines, say::HelpMeter, [&ui, address] { ui.open(editMeterPage(ui, address, 1)); }});
}

PagePointer editMeterPage(Ui& ui, const Address& address, int pagesAboutIt)
{
    const auto items = [&ui, address, pagesAboutIt]() -> std::vector<MenuItem> {
        const Meter* meter = ui.receiver().meters().find(address);
        if (meter == nullptr)
            return {{{ui(say::NoMeters)}, [&ui, pagesAboutIt] { ui.close(1 + pagesAboutIt); }}};
        return {
            {{ui(say::PrimaryAddress)}, [&ui, meter] { ui.open(primaryPage(ui, *meter)); }, primaryText(ui, *meter)},
            {{ui(say::EncryptionKey)},
             [&ui, meter] { ui.open(meterKeyPage(ui, *meter)); },
             ui(meter->setup.key ? say::KeyIsSet : say::None)},
            {{ui(say::Lock)},
             [&ui, meter] { changeMeter(ui, meter->address, {.locked = !meter->setup.locked}, 0); },
             ui(meter->setup.locked ? say::Yes : say::No)},
            {{ui(say::Delete)},
             [&ui, address, pagesAboutIt] { ui.open(deleteMeterPage(ui, address, 1 + pagesAboutIt)); }}};
    };
    return menuPage(ui,
                    {[&ui, address] { return ui(say::Edit) + " " + address.id.text(); }, items, say::HelpEditMeter});
}

PagePointer deleteMeterPage(Ui& ui, const Address& address, int pagesAboutIt)
{
    return confirmPage(ui, say::Delete, ui(say::AskDelete, address.id.text()), [&ui, address, pagesAboutIt] {
        ui.change([address](meterdb::Draft& draft) { return meterdb::deleteMeter(draft, address); },
                  [&ui, pagesAboutIt] { ui.close(1 + pagesAboutIt); });
    });
}

} // namespace bridge::lcd
