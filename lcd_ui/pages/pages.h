#pragma once

#include "lcd_ui/page.h"

/// The pages that other files open.
namespace bridge::lcd {

/// The meters of one medium or manufacturer, or all.
struct Group {
    enum By { Everything, Medium, Maker };

    By by = Everything;
    std::uint16_t code = 0;

    static Group of(const Address& meter, By by);
    bool holds(const Address& meter) const { return of(meter, by) == *this; }
    std::string name(const Ui& ui) const;
    auto operator<=>(const Group&) const = default;
};

PagePointer sleepPage(Ui& ui);
PagePointer installationPage(Ui& ui);
/// With `isProgress`, the page of a running installation.
PagePointer groupsPage(Ui& ui, bool isProgress);
PagePointer meterListPage(Ui& ui, Group group);
PagePointer meterPage(Ui& ui, const Address& address);
PagePointer editMeterPage(Ui& ui, const Address& address, int pagesAboutIt);
/// Afterwards it closes so many more pages, which showed the meter.
PagePointer deleteMeterPage(Ui& ui, const Address& address, int pagesAboutIt);
PagePointer settingsPage(Ui& ui);
PagePointer systemInfoPage(Ui& ui);
PagePointer radioStatusPage(Ui& ui);

/// Four bars, as on a telephone.
std::string signalBars(std::optional<wmbus::Rssi> rssi);

} // namespace bridge::lcd
