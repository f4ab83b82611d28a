#include "app/control/meter_json.h"
#include "app/control/requests.h"

namespace bridge::app {
namespace {

using meterdb::ExpectedId;
using meterdb::MeterHandle;

/// The installed meters from `from` on, then the expected ones.
std::vector<MeterHandle> metersFrom(const meterdb::MeterList& meters, const MeterHandle& from, std::size_t most)
{
    std::vector<MeterHandle> found;
    if (const auto* address = std::get_if<Address>(&from)) {
        meters.forEach(
            [&](const meterdb::Meter& meter) {
                found.emplace_back(meter.address);
                return found.size() < most;
            },
            *address);
    }
    const auto* firstExpected = std::get_if<ExpectedId>(&from);
    auto next = meters.expected().lower_bound(firstExpected != nullptr ? *firstExpected : ExpectedId());
    for (; next != meters.expected().end() && found.size() < most; ++next)
        found.emplace_back(next->first);
    return found;
}

std::string explanationFor(const meterdb::Meter& meter)
{
    const meterdb::LastTelegram& last = meter.heard.last.value();
    const meterdb::Reading* kept = meter.heard.newest();
    if (kept != nullptr && kept->heard.at == last.at)
        return explain(last.verdict, kept->maker);
    return explain(last.verdict, wmbus::identify(last.unopened).format);
}

QJsonObject describeInFull(const Request& request, const MeterHandle& handle)
{
    QJsonObject meter = describeMeter(request.receiver(), handle, request.now(), request.flag("show_keys"));
    const auto* address = std::get_if<Address>(&handle);
    const meterdb::Meter* installed = address != nullptr ? request.receiver().meters().find(*address) : nullptr;
    meter["readings"] =
        installed != nullptr ? describeReadings(*installed, request.receiver().serving(request.now())) : QJsonArray();
    if (installed != nullptr && installed->heard.last)
        meter["explanation"] = toQt(explanationFor(*installed));
    return meter;
}

Result<MeterHandle> newMeter(const std::string& text, const meterdb::MeterList& meters)
{
    auto name = meterdb::parseMeterName(text);
    if (name && !candidatesFor(*name, meters).empty())
        return failure("meter {} is in the list already; 'meters set' changes it", meterdb::textOf(*name));
    return name;
}

/// The listed meter that the text names, or else a new one.
Result<MeterHandle> listedOrNewMeter(const std::string& text, const meterdb::MeterList& meters)
{
    auto name = meterdb::parseMeterName(text);
    return name && !candidatesFor(*name, meters).empty() ? resolveMeter(text, meters) : name;
}

Result<meterdb::MeterEdit> editFor(const Request& request)
{
    return readMeterEdit(request.body.value("fields").toObject()).map([&](meterdb::MeterEdit edit) {
        const MeterHandle name = meterdb::parseMeterName(request.text("meter")).value_or(Address());
        if (const auto* partial = std::get_if<ExpectedId>(&name))
            edit.keyIsFor = *partial;
        return edit;
    });
}

QJsonObject describeChanged(const Request& request, const MeterHandle& meter)
{
    // A telegram that waited for the change may have installed or replaced the meter since.
    const auto listed = candidatesFor(meter, request.receiver().meters());
    const QJsonObject reply = listed.empty() ? QJsonObject() : describeInFull(request, listed[0]);
    const bool gaveBlankKey = meterdb::isBlankKey(textOf(request.body.value("fields")["key"]));
    return gaveBlankKey ? withWarnings(reply, {std::string(meterdb::BlankKeyNote)}) : reply;
}

Result<> supplyFormat(meterdb::Draft& draft, const MeterHandle& handle, const std::string& hex)
{
    const auto format = fromHex(hex, " _,");
    if (!format)
        return failure("a format is given as pairs of hex digits");
    const auto* address = std::get_if<Address>(&handle);
    return address != nullptr ? draft.supplyFormat(*address, *format)
                              : failure("the meter must be heard before its format can be checked");
}

} // namespace

void listMeters(const Request& request)
{
    // A long list goes in pages, so that the bus never waits for it.
    constexpr std::size_t MetersInPage = 100;
    const MeterHandle from = meterdb::parseMeterName(request.text("from")).value_or(Address());
    std::vector<MeterHandle> page = metersFrom(request.receiver().meters(), from, MetersInPage + 1);
    QJsonObject reply;
    if (page.size() > MetersInPage) {
        reply["next"] = toQt(meterdb::textOf(page.back()));
        page.pop_back();
    }
    QJsonArray rows;
    for (const MeterHandle& handle : page)
        rows.append(describeMeter(request.receiver(), handle, request.now(), request.flag("show_keys")));
    reply["meters"] = rows;
    request.reply(reply);
}

void showMeter(const Request& request)
{
    request.reply(resolveMeter(request.text("meter"), request.receiver().meters()).map([&](const MeterHandle& handle) {
        return describeInFull(request, handle);
    }));
}

void putMeter(const Request& request)
{
    const auto chosen = std::make_shared<MeterHandle>();
    const auto edit = [request, chosen](meterdb::Draft& draft) -> Result<> {
        const meterdb::MeterList& meters = draft.receiver().meters();
        const auto handle =
            request.flag("add") ? newMeter(request.text("meter"), meters) : resolveMeter(request.text("meter"), meters);
        const auto fields = editFor(request);
        if (!handle || !fields)
            return handle ? failure(fields) : failure(handle);
        *chosen = *handle;
        const Result<> done = draft.putMeter(*handle, *fields);
        return done && request.body.contains("format") ? supplyFormat(draft, *handle, request.text("format")) : done;
    };
    request.commit(edit, [request, chosen] { return describeChanged(request, *chosen); });
}

void replaceMeter(const Request& request)
{
    const auto chosen = std::make_shared<std::pair<MeterHandle, QJsonObject>>();
    const auto edit = [request, chosen](meterdb::Draft& draft) -> Result<> {
        const auto old = resolveMeter(request.text("old"), draft.receiver().meters());
        const auto successor = listedOrNewMeter(request.text("meter"), draft.receiver().meters());
        const auto fields = editFor(request);
        if (!old || !successor || !fields)
            return !old ? failure(old) : !successor ? failure(successor) : failure(fields);
        *chosen = {*successor, describeInFull(request, *old)};
        return draft.replaceMeter(*old, *successor, *fields);
    };
    request.commit(edit, [request, chosen] {
        QJsonObject reply = describeChanged(request, chosen->first);
        reply["replaced"] = chosen->second;
        return reply;
    });
}

void deleteMeters(const Request& request)
{
    request.commit([request](meterdb::Draft& draft) -> Result<> {
        if (request.flag("all"))
            draft.deleteAllMeters();
        for (const auto name : request.body.value("meters").toArray()) {
            const auto handle = resolveMeter(textOf(name), draft.receiver().meters());
            if (!handle)
                return failure(handle);
            if (auto done = draft.deleteMeter(*handle); !done)
                return done;
        }
        return {};
    });
}

} // namespace bridge::app
