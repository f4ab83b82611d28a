#pragma once

#include "app/json/fields.h"
#include "app/operations/requests.h"
#include "app/system/time_zone.h"

namespace bridge::app::json {

template <typename Empty>
requires std::is_empty_v<Empty>
void mapFields(Fields& /*fields*/, Empty& /*value*/) {}

/// An object of names and numbers.
template <typename Values>
QJsonValue spellMainValues(const Values& values)
{
    QJsonObject object;
    for (const wmbus::MainValue& value : values)
        object.insert(toQt(nameOf(value.quantity)), encode(value));
    return object;
}
/// Those of the inputs, which differ by what they count.
template <typename Values>
QJsonValue spellInputUnits(const Values& values)
{
    QJsonObject object;
    for (const wmbus::MainValue& value : values)
        if (value.counts)
            object.insert(toQt(nameOf(value.quantity)), toQt(value.unit()));
    return object;
}
/// The meter's alarms and main values, with their state and times.
void showMainValues(Fields& fields, const MeterView& meter);

void mapFields(Fields& fields, AlarmView& value);
void mapFields(Fields& fields, HeardBy& value);
void mapFields(Fields& fields, MeterView& value);
void mapFields(Fields& fields, ReadingView& value);
void mapFields(Fields& fields, MeterDetails& value);
void mapFields(Fields& fields, MeterPage& value);
void mapFields(Fields& fields, ChangedMeter& value);
void mapFields(Fields& fields, ImportedMeter& value);
void mapFields(Fields& fields, ImportedPage& value);
void mapFields(Fields& fields, wmbus::Measurement& value);
void mapFields(Fields& fields, wmbus::Series::Point& value);
void mapFields(Fields& fields, RadioStatus& value);
void mapFields(Fields& fields, PortStatus& value);
void mapFields(Fields& fields, MasterPortStatus& value);
void mapFields(Fields& fields, OutletStatus& value);
void mapFields(Fields& fields, InstallationStatus& value);
void mapFields(Fields& fields, MeterCounts& value);
void mapFields(Fields& fields, Notice& value);
void mapFields(Fields& fields, StoreStatus& value);
void mapFields(Fields& fields, ClockStatus& value);
void mapFields(Fields& fields, Status& value);
void mapFields(Fields& fields, Done& value);
void mapFields(Fields& fields, ConfirmClock& value);
void mapFields(Fields& fields, PressKeys& value);
void mapFields(Fields& fields, lcd::KeyPress& value);
void mapFields(Fields& fields, lcd::Screen& value);
void mapFields(Fields& fields, SettingView& value);
void mapFields(Fields& fields, SettingList& value);
void mapFields(Fields& fields, ListSettings& value);
void mapFields(Fields& fields, NewSetting& value);
void mapFields(Fields& fields, ChangedSettings& value);
void mapFields(Fields& fields, ChangeSettings& value);
void mapFields(Fields& fields, InstallationState& value);
void mapFields(Fields& fields, StartInstallation& value);
void mapFields(Fields& fields, ListMeters& value);
void mapFields(Fields& fields, ShowMeter& value);
void mapFields(Fields& fields, meterdb::MeterEdit& value);
void mapFields(Fields& fields, PutMeter& value);
void mapFields(Fields& fields, ReplaceMeter& value);
void mapFields(Fields& fields, UndoExchange& value);
void mapFields(Fields& fields, DeleteMeters& value);
void mapFields(Fields& fields, TelegramKeys& value);
void mapFields(Fields& fields, GetKeysFor& value);
void mapFields(Fields& fields, ListEntry& value);
void mapFields(Fields& fields, AddToImport& value);
void mapFields(Fields& fields, RunImport& value);
void mapFields(Fields& fields, BackupMade& value);
void mapFields(Fields& fields, Piece& value);
void mapFields(Fields& fields, RestorePreview& value);
void mapFields(Fields& fields, Restored& value);
void mapFields(Fields& fields, AddToRestore& value);
void mapFields(Fields& fields, RunRestore& value);

void mapFields(Fields& fields, GetHistory& value);
void mapFields(Fields& fields, HistoryDay& value);
void mapFields(Fields& fields, MeterHistory& value);
void mapFields(Fields& fields, MetersPattern& value);
void mapFields(Fields& fields, ReportMade& value);
void mapFields(Fields& fields, MakeReport& value);
void mapFields(Fields& fields, ScheduleView& value);
void mapFields(Fields& fields, PutSchedule& value);
void mapFields(Fields& fields, DeleteSchedule& value);
void mapFields(Fields& fields, SentReport& value);
void mapFields(Fields& fields, SendReport& value);
void mapFields(Fields& fields, ReceptionPeriod& value);
void mapFields(Fields& fields, StrangerView& value);
void mapFields(Fields& fields, Layer& value);
void mapFields(Fields& fields, TriedKey& value);
void mapFields(Fields& fields, meterdb::PasswordHash& value);
void mapFields(Fields& fields, SetWebPassword& value);
void mapFields(Fields& fields, AddToken& value);
void mapFields(Fields& fields, RevokeToken& value);
void mapFields(Fields& fields, TokenView& value);
void mapFields(Fields& fields, ConnectionView& value);
void mapFields(Fields& fields, ListConnections& value);
void mapFields(Fields& fields, DeleteConnection& value);
void mapFields(Fields& fields, AttachedDevice& value);

template <typename Request>
struct Named {
    std::string_view name;
};

constexpr std::tuple RequestNames{
    Named<GetStatus>{"status"},
    Named<ClearCounters>{"counters.clear"},
    Named<DismissDamage>{"damage.dismiss"},
    Named<Reboot>{"reboot"},
    Named<FactoryReset>{"reset"},
    Named<PressKeys>{"panel"},
    Named<ListSettings>{"settings.list"},
    Named<ChangeSettings>{"settings.set"},
    Named<StartInstallation>{"install.start"},
    Named<StopInstallation>{"install.stop"},
    Named<ListMeters>{"meters.listing"},
    Named<ShowMeter>{"meters.show"},
    Named<PutMeter>{"meters.put"},
    Named<ReplaceMeter>{"meters.replace"},
    Named<UndoExchange>{"meters.undo-exchange"},
    Named<DeleteMeters>{"meters.delete"},
    Named<GetKeysFor>{"keys"},
    Named<GetHistory>{"meters.history"},
    Named<ListStrangers>{"meters.heard"},
    Named<ListConnections>{"connections.list"},
    Named<DeleteConnection>{"connections.delete"},
    Named<SetWebPassword>{"web.password"},
    Named<AddToken>{"token.add"},
    Named<RevokeToken>{"token.revoke"},
    Named<ListTokens>{"token.list"},
    Named<AddToImport>{"import.add"},
    Named<RunImport>{"import.run"},
    Named<TakeImported>{"import.report"},
    Named<MakeBackup>{"backup.make"},
    Named<TakePiece>{"piece"},
    Named<ConfirmClock>{"clock.confirm"},
    Named<FindPatterns>{"patterns"},
    Named<MakeReport>{"report.make"},
    Named<ListSchedules>{"schedules.list"},
    Named<PutSchedule>{"schedules.put"},
    Named<DeleteSchedule>{"schedules.delete"},
    Named<SendReport>{"schedules.send"},
    Named<AddToRestore>{"restore.add"},
    Named<RunRestore>{"restore.run"},
};

/// A request or a reply on the control socket. Both ends are the same program, so this is no public interface.
struct Message {
    std::string request;
    QJsonValue content;
    std::optional<std::string> error = {};
    /// Of the sender, so that a command prints times as the appliance does.
    std::string timeZone = chosenTimeZone();

    /// With its end.
    QByteArray toLine() const;
    static std::optional<Message> fromLine(const QByteArray& line);
};

} // namespace bridge::app::json
