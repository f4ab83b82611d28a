// The files that people bring: meter lists, the config file and backups.
#include "app/lists/formats.h"
#include "app/system/text_file.h"
#include "base/files.h"
#include "base/text.h"
#include "config/config_file.h"
#include "fuzz/targets.h"
#include "meterdb/hearing/receiver.h"
#include "meterdb/ledger/patterns.h"
#include "meterdb/ledger/report.h"
#include "meterdb/store/backup.h"
#include "meterdb/store/contents.h"
#include "meterdb/store/database.h"
#include "wmbus/radio/radio_spec.h"

#include <sys/mman.h>

namespace bridge::test {
namespace {

std::vector<Bytes> withKey(std::initializer_list<std::string> texts)
{
    std::vector<Bytes> seeds;
    for (std::string text : texts)
        seeds.push_back(toBytes(asBytes(text.replace(text.find('@'), 1, toHex(RightKey.bytes())))));
    return seeds;
}

void fuzzList(ByteView input)
{
    const Descriptor file(::memfd_create("list", 0));
    require(writeAll(file.number(), input).has_value(), "the list is written");
    if (auto list = app::readMeterList(fmt::format("/proc/self/fd/{}", file.number()),
                                       {.password = [] { return Result<std::string>("1234"); }}))
        std::ignore = app::mergeEntries(*list);
}

std::vector<Bytes> sampleLists()
{
    const std::string kem = "<MetersInOrder><Meter><MeterNo>5</MeterNo><SerialNo>6</SerialNo><EncKeys><DEK>@</DEK></"
                            "EncKeys></Meter></MetersInOrder>";
    return withKey(
        {"Keys\n\nId;Manufacturer;\"AES key\";Primary;Name\r\n87654321;TST;@;5;\"Flat \"\"1\"\"\"\r\n",
         "87654321 0x@\n4321 00-11-22-33-44-55-66-77\n", R"([{"id": "87654321", "key": "@", "locked": true}])",
         "name=Tap\nid=87654321\nkey=@\n", kem, "Pos Serial number Name AES key\n1 87654321 Flat 1 @\nPage 1 of 1\n",
         "Radio;AES\nnumber;key\n87654321;@\n", "<L><I id='87654321' name='A'><Key type='wMBus' value='@'/></I></L>"});
}

/// The members of the archive stand between bars: the unpacking is libzip's, not ours.
void fuzzWorkbook(ByteView input)
{
    constexpr std::array Names{"xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/sharedstrings.xml",
                               "xl/worksheets/sheet1.xml", "content.xml"};
    std::map<std::string, Bytes> members;
    for (std::size_t index = 0; const std::string_view part : split(asText(input), '|'))
        members[Names[index++ % Names.size()]] = toBytes(asBytes(part));
    const auto readMember = [&](const std::string& name, const app::PieceHandler& handle) {
        const ByteView whole = members[name];
        return handle(whole.first(whole.size() / 2)).and_then([&] { return handle(whole.subspan(whole.size() / 2)); });
    };
    std::ignore = app::readWorkbook("list", readMember, {});
    std::ignore = app::readOds("list", readMember, {});
}

std::vector<Bytes> sampleWorkbooks()
{
    return withKey(
        {R"(<workbook xmlns:r="r"><sheets><sheet name="A" r:id="1"/></sheets></workbook>|)"
         R"(<Relationships><Relationship Id="1" Target="worksheets/sheet1.xml"/></Relationships>|)"
         R"(<sst><si><t>@</t></si></sst>|<worksheet><sheetData><row r="1"><c r="A1"><v>87654321</v></c>)"
         R"(<c r="B1" t="s"><v>0</v></c></row></sheetData></worksheet>|)"
         R"(<table name="A"><table-row number-rows-repeated="2"><table-cell value-type="float" value="87654321"/>)"
         R"(<table-cell number-columns-repeated="2" number-rows-spanned="2"><p>@</p></table-cell></table-row></table>)"});
}

void fuzzConfig(ByteView input)
{
    if (const auto text = app::decodeTextFile(input))
        std::ignore = config::parseConfigFile(*text, "config", [](std::string_view radio) {
            return wmbus::RadioSpec::parse(radio).map([](const auto&) {});
        });
}

std::vector<Bytes> sampleConfigs()
{
    return withKey(
        {"radios = [\"telit:/dev/a,mode=R,channel=2\", \"exec:a 'b c'\", \"iq:-,rate=1600000,centre=868950000\"]\n"
         "slaves = [\"tcp:[::1]:1,admin\", \"pty:a\"]\nmaster = \"serial:/dev/b,baud=300\"\n"
         "modbus = \"tcp:502,swap\"\n[mqtt]\nbroker = \"mqtts://[::1]:8883,discovery\"\nprefix = \"a/\"\n"
         "[settings]\nage-limit = 5\nwireless-mode = \"T+C\"\nglobal-key = \"@\"\n"});
}

/// As a file, and then as one row with its checksum put right, which mutation would seldom manage.
void fuzzBackup(ByteView input)
{
    std::ignore = meterdb::fromBackup(input);
    if (input.empty())
        return;
    meterdb::Snapshot snapshot{{.configuration = meterdb::Configuration(), .meters = {{Water, {{.key = RightKey}}}}}};
    try {
        meterdb::readRow({{static_cast<meterdb::RowKind>(input[0]), Water.packed()}, 1, input.subspan(1)}, snapshot);
    } catch (const meterdb::StoreError&) {
        return;
    }
    meterdb::Receiver(10).load(std::move(snapshot), Instant(1000h));
}

/// As rows of each of the ledger's kinds, and then as a report.
void fuzzLedger(ByteView input)
{
    using namespace meterdb;
    LedgerTable table{std::filesystem::path()};
    for (Cursor in(input); !in.atEnd();) {
        const Byte kind = in.u8();
        const Generation month = 2030 * 12 + kind / 2 % 16;
        table.join(*unsealRow(
            sealRow({kind % 2 == 0 ? RowKind::Totals : RowKind::Mark, Water.packed()}, month, in.take(in.u8()))));
    }
    const Day first = std::chrono::year(2030) / 1 / 1;
    LedgerReader reader(table, {Days(760), first + Days(500)});
    const std::vector<Listed> list{{Water, "A"}};
    const std::vector<Stay> stays = reader.allStays(list);
    makeReport(
        reader, stays, {{first, first + Days(500)}, ReportPlan::Step::Monthly}, [](const Stay&) { return true; },
        [](const ReportRow&) {});
    for (const Course& course : reader.coursesOf(stays.empty() ? Stay{Water} : stays.back()))
        patternsIn(course, Water, first + Days(30));
}

std::vector<Bytes> sampleLedgers()
{
    using namespace meterdb;
    const Day day = std::chrono::year(2030) / 1 / 2;
    const Entries entries{{day, Source::Stored, wmbus::MainQuantity::Units, {}, {900}, day},
                          {day + Days(1), Source::Heard, wmbus::MainQuantity::Units, {}, {3}, day, 1}};
    const auto framed = [](Byte kind, const Bytes& sealed) {
        const ByteView payload = unsealRow(sealed)->payload;
        return Bytes{kind, static_cast<Byte>(payload.size())} + toBytes(payload);
    };
    return {framed(0, sealDays(Water, entries)) +
            framed(1, sealMark({Mark::Kind::Removed, Water, {}, day, "A", Water.id, wmbus::Decimal{5}, entries}))};
}

std::vector<Bytes> sampleBackups()
{
    meterdb::Receiver receiver(10);
    receiver.load({{.configuration = meterdb::Configuration(), .meters = {{Water, {{.key = RightKey}}}}}}, {});
    receiver.hear({from(Water).mode7(litres(1))}, {Instant(1h)});
    meterdb::Snapshot snapshot = receiver.snapshot();
    snapshot.clock.emplace();
    std::vector<Bytes> seeds{meterdb::toBackup(snapshot).value()};
    meterdb::scanForRows(Bytes(seeds[0]), [&](const meterdb::Row& row) {
        seeds.push_back(Bytes{static_cast<Byte>(row.key.kind)} + toBytes(row.payload));
    });
    return seeds;
}

} // namespace

std::map<std::string, FuzzTarget> fileTargets()
{
    return {{"list", {fuzzList, sampleLists}},
            {"workbook", {fuzzWorkbook, sampleWorkbooks}},
            {"backup", {fuzzBackup, sampleBackups}},
            {"ledger", {fuzzLedger, sampleLedgers}},
            {"config", {fuzzConfig, sampleConfigs}}};
}

} // namespace bridge::test
