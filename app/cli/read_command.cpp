#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/master/slave_values.h"
#include "app/system/log.h"
#include "base/text.h"
#include "wmbus/medium.h"
#include "wmbus/status_byte.h"

namespace bridge::app {
namespace {

struct ReadFlags {
    std::string port;
    std::string address;
    bool scan = false;
    bool json = false;
    std::optional<int> timeoutMs;
};

std::string describeFormat(const SlaveValues& values)
{
    const bool isUnread = !values.hasValues && values.container.empty();
    return std::string(values.maker->name) + (isUnread ? ", not translated: it is encrypted, or fails a check" : "");
}

std::string describeContainer(const SlaveValues& values)
{
    std::string named = values.maker != nullptr ? fmt::format("container ({})", values.maker->name) : "container";
    if (values.hasValues)
        return named;
    const wmbus::Verdict verdict = values.contained.verdict;
    return verdict == wmbus::Verdict::NoKey ? named + ": encrypted, and the receiver did not open it"
                                            : fmt::format("{}: {}", named, nameOf(verdict));
}

TableRow headingOf(const SlaveData& slave)
{
    return {slave.address.id.text(), makerOf(slave), wmbus::mediumNameOf(slave.address),
            slave.primary <= wired::ToReceiver ? std::to_string(slave.primary) : "-"};
}

std::string describeSlave(const SlaveData& slave, const SlaveValues& values)
{
    std::vector<std::string> shown;
    if (values.alarms.any())
        shown.push_back("ALARM " + wmbus::describeAlarms(values.alarms));
    if (!values.main.empty())
        shown.push_back(app::describeValues(values.main));
    // The fixed structure has no records to pick from.
    for (const wmbus::Measurement& counter : slave.counters)
        shown.push_back(counter.label() + " " + counter.valueWithUnit());
    return shown.empty() && values.hasValues && slave.address.medium != ReceiverMedium
               ? "no main values, or its telegrams differ in them"
               : joined(shown, ", ");
}

void printOverview(const std::vector<SlaveData>& slaves)
{
    std::vector<TableRow> rows{{"ID", "MAKER", "MEDIUM", "PRIMARY", "VALUES"}};
    for (const SlaveData& slave : slaves) {
        const SlaveValues values = valuesOf(slave);
        rows.push_back(headingOf(slave));
        const std::string format = values.maker != nullptr ? fmt::format(" ({})", describeFormat(values)) : "";
        rows.back().push_back(values.container.empty() || values.hasValues ? describeSlave(slave, values) + format
                                                                           : describeContainer(values));
    }
    printTable(rows);
}

std::string lostConnection(const ReadFlags& flags)
{
    return flags.port.starts_with("udp:") ? "nothing listens on " + flags.port
                                          : "the connection to " + flags.port + " was lost";
}

Result<> readOne(MasterWire& wire, const ReadFlags& flags)
{
    const auto primary = flags.address.size() <= 3 ? parseInteger(flags.address) : std::nullopt;
    const auto mask = selectionMask(flags.address);
    if (primary ? *primary < 0 || *primary > wired::ToAll : !mask)
        return failure("{} is no address; allowed: 0 to 254, an id of 8 digits, or 12345678.ABC.01.07",
                       excerpt(flags.address));
    const auto slave = primary ? readPrimary(wire, static_cast<Byte>(*primary)) : readSecondary(wire, *mask);
    if (!slave)
        return failure("{}: {}", flags.address, wire.isConnected() ? slave.error().cause : lostConnection(flags));
    if (flags.json) {
        printJsonArray(std::vector{*slave});
        return {};
    }
    const TableRow heading = headingOf(*slave);
    printLine(fmt::format("{}, {}, primary address {}, status {:02X}{}",
                          slave->counters.empty() ? slave->address.text() : heading[0], heading[2], heading[3],
                          slave->status,
                          slave->status != 0 ? " (" + wmbus::describeStatusByte(slave->status) + ")" : ""));
    const SlaveValues values = valuesOf(*slave);
    if (values.maker != nullptr)
        printLine("Maker's format: " + describeFormat(values));
    if (values.alarms.any())
        printLine("Alarms: " + wmbus::describeAlarms(values.alarms));
    printRecords(values.measurements, "  ");
    if (!values.container.empty())
        printLine(fmt::format("  {}: {}", describeContainer(values), toHex(values.container)));
    return {};
}

void printAll(const std::vector<SlaveData>& slaves, std::optional<Address> receiver, bool asJson)
{
    if (asJson)
        return printJsonArray(slaves);
    printOverview(slaves);
    printLine(receiver
                  ? fmt::format("{} of receiver {}. Name one to see all its values; --scan finds wired meters too.",
                                counted(slaves.size(), "meter"), receiver->id.text())
                  : counted(slaves.size(), "slave") + ". Name one to see all its values.");
}

Result<> readAll(MasterWire& wire, const ReadFlags& flags)
{
    std::vector<SlaveData> slaves;
    std::size_t failures = 0;
    std::size_t collisions = 0;
    const auto collect = [&](const Readout& slave) {
        slave ? slaves.push_back(*slave) : log(slave.error().cause);
        failures += slave ? 0 : 1;
        collisions += !slave && slave.error().mayBeCollision ? 1 : 0;
    };
    // A receiver's list takes a moment; a search waits out every silence.
    const auto receiver = flags.scan ? tl::unexpected(ReadFailure{"not asked"}) : readPrimary(wire, wired::ToReceiver);
    if (receiver && receiver->address.medium == ReceiverMedium) {
        for (const Address& meter : metersListedBy(*receiver)) {
            Bytes mask = selectionMask(meter);
            append(mask, {0x0C, 0x78});
            appendLittleEndian(mask, receiver->address.id.digits, 4);
            collect(readSecondary(wire, mask).map_error([&](const ReadFailure& failed) {
                return ReadFailure{meter.text() + ": " + failed.cause, failed.mayBeCollision};
            }));
        }
    } else {
        log("searching the bus; this takes a while");
        scanBus(wire, collect);
    }
    if (!wire.isConnected())
        return failure("{}", lostConnection(flags));
    if (slaves.empty() && !receiver && failures == 0)
        return failure("no slave answers on {}; check the wiring and the baud rate", flags.port);

    printAll(slaves, receiver ? std::optional(receiver->address) : std::nullopt, flags.json);
    if (collisions > 0)
        return failure("{} could not be resolved, so slaves are missing here; read those by primary or full address, "
                       "or give a wireless one another id with 'meters set --wire-id'",
                       counted(collisions, "collision"));
    return slaves.empty() && !receiver ? failure("no slave on {} could be read", flags.port) : Result<>();
}

} // namespace

void addReadCommand(Commands& commands)
{
    auto& flags = commands.make<ReadFlags>();
    CLI::App* read =
        commands.root().add_subcommand("read", "Be a wired master: find the meters on a bus and print their values");
    read->add_option("PORT", flags.port, "tcp:HOST:PORT, udp:HOST:PORT, or serial:DEV[,baud=N] (default: 2400)")
        ->required()
        ->type_name("");
    read->add_option("ADDRESS", flags.address, "One slave: a primary address, an id of 8 digits, or 12345678.ABC.01.07")
        ->type_name("");
    read->add_flag("--scan", flags.scan, "Search by secondary address, even if a receiver at 251 lists its meters");
    read->add_option("--timeout", flags.timeoutMs, "How long to wait for an answer")
        ->type_name("MS")
        ->check(CLI::Range(5, 60000).description(""));
    read->add_flag("--json", flags.json, "Print JSON");
    commands.on(read, [&]() -> Result<> {
        const auto patience =
            flags.timeoutMs ? std::optional<Duration>(std::chrono::milliseconds(*flags.timeoutMs)) : std::nullopt;
        auto wire = config::PortSpec::parse(flags.port, config::PortSpec::Role::Reader)
                        .and_then([&](const config::PortSpec& spec) { return MasterWire::open(spec, patience); });
        if (!wire)
            return failure(wire);
        return flags.address.empty() ? readAll(*wire, flags) : readOne(*wire, flags);
    });
}

} // namespace bridge::app
