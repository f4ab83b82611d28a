// What `status --json` prints.
#include "app/json/message_codes.h"
#include "app/json/messages.h"

namespace bridge::app::json {

void mapFields(Fields& fields, RadioStatus& value)
{
    fields.map("name", value.name);
    fields.map("state", value.state);
    fields.map("problem", value.problem);
    fields.map("on_network", value.isOnNetwork);
    fields.map("via", value.via);
    fields.map("uptime_s", value.sinceStart);
    fields.map("device", value.device);
    fields.map("mode", value.mode);
    fields.map("note", value.note);
    fields.map("telegrams", value.telegrams);
    fields.map("last_telegram_s", value.sinceTelegram);
    fields.map("clipped_samples", value.clippedSamples);
    fields.map("clipped_ppm", value.clippedInMillion);
    fields.map("errors", value.errors);
}

void mapFields(Fields& fields, PortStatus& value)
{
    fields.map("name", value.name);
    fields.map("state", value.state);
    fields.map("open", value.isOpen);
    fields.map("admin", value.allowsChanges);
    fields.map("requests", value.requests);
    fields.map("answers", value.answers);
    fields.map("collisions", value.collisions);
    fields.map("refused", value.refused);
    fields.map("last_request_s", value.sinceRequest);
    fields.map("errors", value.errors);
}

void mapFields(Fields& fields, MasterPortStatus& value)
{
    fields.map("name", value.name);
    fields.map("state", value.state);
    fields.map("open", value.isOpen);
}

void mapFields(Fields& fields, OutletStatus& value)
{
    fields.map("kind", value.kind);
    fields.map("name", value.name);
    fields.map("state", value.state);
    fields.map("working", value.isWorking);
    fields.map("traffic", value.traffic);
}

void mapFields(Fields& fields, InstallationStatus& value)
{
    fields.map("running", value.isRunning);
    fields.map("continuous", value.isContinuous);
    fields.map("minutes_left", value.left);
    fields.map("filter", value.filter);
}

void mapFields(Fields& fields, MeterCounts& value)
{
    fields.map("installed", value.installed);
    fields.map("expected", value.expected);
    fields.map("answering", value.answering);
    fields.map("readable", value.readable);
    fields.map("capacity", value.capacity);
}

void mapFields(Fields& fields, Notice& value)
{
    fields.map("kind", value.kind);
    fields.map("text", value.text);
}

void mapFields(Fields& fields, StoreStatus& value)
{
    fields.map("folder", value.folder);
    fields.map("problem", value.problem);
    fields.map("lesser_problem", value.lesserProblem);
    fields.map("warning", value.findings);
    fields.map("shortage", value.shortage);
}

void mapFields(Fields& fields, ClockStatus& value)
{
    fields.map("time", value.time);
    fields.map("zone", value.zone);
    fields.map("basis", value.basis);
    fields.map("meters_date", value.metersDate);
    fields.show("reason", value.reason());
}

void mapFields(Fields& fields, Status& value)
{
    fields.map("version", value.version);
    fields.map("serial_number", value.serialNumber);
    fields.map("secondary_address", value.secondaryAddress);
    fields.map("primary_address", value.primaryAddress);
    fields.map("uptime_s", value.uptime);
    fields.map("hexdump", value.hexdump);
    fields.map("installation", value.installation);
    fields.map("meters", value.meters);
    fields.map("formats", value.formats);
    fields.map("store", value.store);
    fields.map("notices", value.notices);
    fields.map("clock", value.clock);
    fields.map("clock_is_set", value.isClockSet);
    fields.map("clock_in_doubt", value.isClockInDoubt);
    fields.map("radios", value.radios);
    fields.map("radio_restarts", value.radioRestarts);
    fields.map("ports", value.ports);
    fields.map("master", value.masterPort);
    fields.map("outlets", value.outlets);
    fields.map("telegrams", value.telegrams);
    fields.map("contents", value.contents);
}

void mapFields(Fields& fields, ConnectionView& value)
{
    fields.map("kind", value.kind);
    fields.map("entry", value.entry);
    fields.map("user", value.user);
    fields.map("has_password", value.hasPassword);
    fields.map("locked", value.isLocked);
    fields.map("state", value.state);
    fields.map("problem", value.problem);
    fields.map("count", value.count);
    fields.show("coded_problem", QJsonValue(spellCode(value.problem)));
}

void mapFields(Fields& fields, AttachedDevice& value)
{
    fields.show("device", value.path);
    fields.show("usb_id", value.usbId);
    fields.show("product", value.product);
    fields.show("radio", value.driver.empty() || value.path.empty() ? value.driver : value.driver + ":" + value.path);
    fields.show("guess", value.isGuess);
}

void mapFields(Fields& fields, TokenView& value)
{
    fields.map("name", value.name);
    fields.map("admin", value.isAdmin);
}

} // namespace bridge::app::json
