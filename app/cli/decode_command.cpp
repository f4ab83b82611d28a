#include "app/cli/key_option.h"
#include "app/control/client.h"
#include "app/system/text_file.h"
#include "base/files.h"
#include "base/text.h"
#include "meterdb/meters/meter_name.h"
#include "wmbus/decoder.h"
#include "wmbus/radio/text_lines.h"

namespace bridge::app {
namespace {

struct DecodeFlags {
    std::vector<std::string> telegrams;
    KeyOption key;
    bool usesStoredKeys = false;
    bool json = false;
};

void printLayers(const std::vector<Layer>& layers)
{
    std::vector<TableRow> rows;
    rows.reserve(layers.size());
    for (const auto& [name, text] : layers)
        rows.push_back({name, text});
    printTable(rows);
}

json::DecodedTelegram withValues(const Bytes& telegram, const wmbus::Decoded& decoded, std::optional<Date> today)
{
    auto message = wmbus::MeterMessage::of(decoded.headers.meter(),
                                           wmbus::splitRecords(decoded.records).value_or(wmbus::RecordList()),
                                           decoded.isTranslated ? decoded.maker : nullptr, telegram);
    message.status = decoded.headers.status();
    message.receivedOn = today;
    const std::vector records{wmbus::MainRecords(message)};
    const auto picked = pickMainValues(wmbus::layoutOf(message.meter.medium, records), records);
    return {telegram, decoded, {picked.begin(), picked.end()}, wmbus::AlarmSigns::in(message).settle()};
}

void printTelegram(const wmbus::Reception& reception, const json::DecodedTelegram& result)
{
    const wmbus::Decoded& decoded = result.decoded;
    std::vector<Layer> layers = layersOf(reception, decoded);
    if (!result.values.empty())
        layers.push_back({"values", describeValues(result.values)});
    if (result.alarms.any())
        layers.push_back({"alarms", wmbus::describeAlarms(result.alarms)});
    printLayers(layers);
    printRecords(measureRecords(decoded.records), "  ");
    printLines(remarksOn(decoded.isTranslated ? decoded.maker : nullptr, reception.telegram, decoded.records), "  ");
}

/// An argument is a telegram, or a file of them.
Result<std::vector<std::pair<std::string, std::string>>> namedLines(const std::vector<std::string>& arguments)
{
    constexpr std::size_t LargestLog = 64U << 20;
    std::vector<std::pair<std::string, std::string>> lines;
    for (const std::string& argument : arguments) {
        if (std::error_code ignored; argument != "-" && !std::filesystem::exists(argument, ignored)) {
            lines.emplace_back(fmt::format("telegram {}", &argument - arguments.data() + 1), argument);
            continue;
        }
        const auto text = readFile(argument == "-" ? "/dev/stdin" : argument, LargestLog).and_then(decodeTextFile);
        if (!text)
            return failure(text);
        std::size_t number = 0;
        for (const std::string_view line : split(*text, '\n'))
            lines.emplace_back(fmt::format("{}, line {}", argument, ++number), line);
    }
    return lines;
}

/// A key that is given; else the appliance's, if they are asked for or its folder is named.
Result<std::function<std::vector<Key>(const Bytes&)>> keySource(const std::string& state, const DecodeFlags& flags)
{
    using Source = std::function<std::vector<Key>(const Bytes&)>;
    if (flags.key.isGiven()) {
        const auto key = flags.key.text().and_then(meterdb::parseRealKey);
        return key ? Result<Source>([key](const Bytes&) { return std::vector{*key}; })
                   : failure("--key: {}", key.error());
    }
    auto client =
        flags.usesStoredKeys || !state.empty() ? ControlClient::open(state, ControlClient::Need::Existing) : nullptr;
    if (!client && flags.usesStoredKeys)
        return failure(client);
    if (!client)
        printWarnings({"decoding without the appliance's keys: " + client.error()});
    const std::shared_ptr<ControlClient> appliance = client ? std::move(*client) : nullptr;
    return [appliance](const Bytes& telegram) {
        return appliance ? appliance->ask(GetKeysFor{telegram}).value_or(TelegramKeys()).keys : std::vector<Key>();
    };
}

Result<> decodeAll(const std::string& state, const DecodeFlags& flags)
{
    const auto keysOf = keySource(state, flags);
    if (!keysOf)
        return failure(keysOf);
    wmbus::DecodeContext context;
    context.date = Clock().moment().date;
    const auto lines = namedLines(flags.telegrams);
    if (!lines)
        return failure(lines);

    wmbus::TextLineParser parser;
    wmbus::FormatBook formats;
    std::vector<json::DecodedTelegram> results;
    std::size_t count = 0;
    std::vector<std::string> faults;
    for (const auto& [name, line] : *lines) {
        const wmbus::ParsedLine parsed = parser.parse(line);
        if (const auto* fault = std::get_if<wmbus::RadioFault>(&parsed))
            faults.push_back(fmt::format("{}: not a telegram: {}", name, explain(*fault)));
        const auto* reception = std::get_if<wmbus::Reception>(&parsed);
        if (reception == nullptr)
            continue;
        context.keysFor = [keys = (*keysOf)(reception->telegram)](const wmbus::Headers&, wmbus::CipherLayer) {
            return keys;
        };
        const wmbus::Decoded decoded = wmbus::decode(reception->telegram, context, formats);
        if (reception->mayBeCutShort && !decoded.isProvenWhole()) {
            faults.push_back(fmt::format("{}: it is shorter than its L-field says. If only the CRC of format B was cut "
                                         "off, the meter's key can show that",
                                         name));
            continue;
        }
        if (!decoded.format.empty())
            formats.learn(decoded.format, wmbus::FormatRank::InUse);
        const json::DecodedTelegram result = withValues(reception->telegram, decoded, context.date);
        if (!flags.json) {
            if (count > 0)
                printLine("");
            printTelegram(*reception, result);
        } else {
            results.push_back(result);
        }
        ++count;
    }
    if (flags.json)
        printJsonArray(results);
    if (count == 0 && faults.empty())
        return failure("the input holds no telegram");
    return faults.empty() ? Result<>() : failure("{}", joined(faults, "\n"));
}

} // namespace

void addDecodeCommand(Commands& commands)
{
    auto& flags = commands.make<DecodeFlags>();
    CLI::App* decode =
        commands.root().add_subcommand("decode", "Show each layer of a telegram, and why it is or is not readable");
    decode
        ->add_option("TELEGRAM", flags.telegrams,
                     "Hex from the L-field on, any line that hex: reads, a file of them, or -")
        ->required()
        ->type_name("");
    flags.key.declare(*decode, "The meter's key");
    decode->add_flag("--stored-keys", flags.usesStoredKeys, "Use the appliance's keys, as --state does too");
    decode->add_flag("--json", flags.json, "Print JSON");
    decode->footer("A compact frame is expanded if a full frame of its format comes before it.\n"
                   "It fails only for input that is no telegram; an unreadable telegram is a result.");
    commands.on(decode, [&] { return decodeAll(commands.state(), flags); });
}

} // namespace bridge::app
