// Telegrams, their records, and the frames of wired masters and meters.
#include "fuzz/targets.h"
#include "modbus/conversation.h"
#include "support/forger.h"
#include "support/maker_samples.h"
#include "support/wired_frames.h"
#include "wired_slave/line.h"
#include "wmbus/demo/building.h"
#include "wmbus/records/measurement.h"

namespace bridge::test {
namespace {

/// A receiver that installs whatever it hears, and one master.
class Installation {
public:
    Installation()
    {
        m_receiver.load({{meterdb::Configuration{config::Settings({0x12345}, OtherKey)}}}, m_now);
        m_committer.submit(
            meterdb::Origin::Local,
            [](meterdb::Draft& draft) {
                return draft.set(config::Setting::GlobalKey, wmbus::DemoBuilding::sharedKey()).and_then([&] {
                    return draft.startInstallation({.isContinuous = true});
                });
            },
            [](const meterdb::Commit& commit) { require(commit.applied(), "the set-up is accepted"); });
    }

    void hear(const Bytes& telegram) { m_receiver.hear({telegram}, {m_now += 1s, std::chrono::year(2030) / 1 / 1}); }
    void ask(ByteView bytes) { m_line.receive(bytes, m_now += 1s); }

    void readFirstMeter()
    {
        for (int part = 0; part < 4; ++part)
            ask(reqUd2(1, part % 2 == 0));
    }

    void useFixedLayout()
    {
        m_committer.submit(
            meterdb::Origin::Local, [](meterdb::Draft& draft) { return draft.set(config::Setting::RecordLayout, 1); },
            [](const meterdb::Commit&) {});
    }

    void askModbus(ByteView bytes)
    {
        const Bytes answers = m_modbus.receive(bytes, m_now += 1s);
        for (Cursor in(answers); !in.atEnd();) {
            in.take(4);
            require(in.take(bigEndian(in.take(2))).size() >= 3 && in.ok(), "a reply is as long as it says");
        }
    }

private:
    static void checkAnswer(const wired::Answer& answer)
    {
        if (answer.bytes.size() <= Collision.size())
            return;
        require(answer.bytes.size() == answer.bytes[1] + 6U, "an answer is as long as it says");
        require(wmbus::splitRecords(recordsIn(answer.bytes)).has_value(), "an answer is made of whole records");
    }

    Instant m_now{1000h};
    meterdb::Receiver m_receiver{20};
    meterdb::Committer m_committer{
        m_receiver,
        [](const meterdb::StoreJob& job, const meterdb::Committer::Finished& finished) { finished({}, job); },
        [this] { return m_now; }};
    wired::Slaves m_slaves{m_receiver, {}};
    wired::LineContext m_port{m_slaves, m_committer};
    wired::Line m_line{m_port, checkAnswer};
    modbus::Counters m_counters;
    modbus::Conversation m_modbus{m_receiver, {modbus::WordOrder::HighFirst}, m_counters};
};

/// Pieces that each start with their length, as telegrams do.
void forEachPiece(ByteView input, const std::function<void(Bytes)>& take)
{
    while (!input.empty()) {
        Bytes piece = toBytes(input.first(std::min<std::size_t>(input.size(), input[0] + 1)));
        input = input.subspan(piece.size());
        piece[0] = static_cast<Byte>(piece.size() - 1);
        take(std::move(piece));
    }
}

void fuzzTelegrams(ByteView input)
{
    wmbus::decode(input, with(RightKey), {});
    Installation installation;
    forEachPiece(input, [&](const Bytes& telegram) {
        installation.hear(telegram);
        installation.readFirstMeter();
    });
}

void fuzzForgeries(ByteView input)
{
    if (!input.empty())
        if (const std::string fault = Siege(input[0]).run(input.subspan(1)); !fault.empty())
            throw std::logic_error(fault);
}

std::vector<Bytes> sampleForgeries()
{
    std::vector<Bytes> seeds;
    for (Byte step = 0; step < 0x70; step += 3)
        seeds.push_back({step, step, 0, 0, 0, 20, 1, static_cast<Byte>(step | 0x80), 1, 1, 1, 30, 1});
    return seeds;
}

/// Each format also gets the bytes behind its sample's header, so that mutation need not find its way in.
void fuzzMakers(ByteView input)
{
    static const std::vector<MakerSample> samples = makerSamples();
    if (input.size() < 11 || input.size() > 256)
        return;
    const MakerSample& sample = samples[input[0] % samples.size()];
    const Bytes behindHeader = toBytes(ByteView(sample.telegram).first(11)) + toBytes(input.subspan(11));
    for (const Bytes& telegram : {toBytes(input), behindHeader}) {
        const wmbus::Decoded decoded = wmbus::decode(telegram, with(sample.key), {});
        if (!decoded.isTranslated)
            continue;
        const auto list = wmbus::splitRecords(decoded.records);
        require(list && wmbus::joinRecords(*list) == decoded.records, "a translation is made of whole records");
        wmbus::measure(*list);
        if (decoded.maker->remarks != nullptr)
            decoded.maker->remarks(telegram, decoded.records);
        Installation installation;
        installation.hear(telegram);
        installation.readFirstMeter();
    }
}

std::vector<Bytes> sampleMakers()
{
    std::vector<Bytes> seeds;
    for (MakerSample& sample : makerSamples()) {
        sample.telegram[0] = static_cast<Byte>(seeds.size());
        seeds.push_back(std::move(sample.telegram));
    }
    return seeds;
}

void fuzzRecords(ByteView input)
{
    if (const auto list = wmbus::splitRecords(input)) {
        wmbus::measure(*list);
        const Bytes joined = wmbus::joinRecords(*list);
        require(wmbus::joinRecords(wmbus::splitRecords(joined).value()) == joined, "records survive splitting");
    }
    if (const ByteView format = input.first(input.size() / 3); wmbus::isValidFormat(format))
        wmbus::expandCompact(input.subspan(format.size()), format);
    wmbus::readFormatFrame(input);
}

/// Each piece is the records of a telegram, and then bytes from a PLC.
void fuzzModbus(ByteView input)
{
    Installation installation;
    installation.useFixedLayout();
    forEachPiece(input, [&](const Bytes& piece) {
        if (piece.size() < 200)
            installation.hear(from(Heat).plain({piece.begin() + 1, piece.end()}));
    });
    installation.readFirstMeter();
    installation.askModbus(hex("0001 0000 0006 01 03 0000 007D"));
    installation.askModbus(input.first(input.size() / 2));
    installation.askModbus(input.subspan(input.size() / 2));
}

std::vector<Bytes> sampleModbus()
{
    return {hex("0001 0000 0006 01 03 000A 0040 0002 0000 0006 FF 10 0000 0001"),
            hex("0A 040E 01020304 426C 3F3C 0E 4406 01000000 02FB5A 1001 01933B")};
}

/// As they come, and then with the checksum put right, which mutation would seldom manage.
void fuzzWiredFrames(ByteView input)
{
    Installation installation;
    installation.hear(from(Water).plain(litres(1)));
    installation.ask(input);
    forEachPiece(input, [&](const Bytes& piece) {
        if (piece.size() == 3)
            installation.ask(wired::Frame{piece[1], piece[2]}.encode());
        else if (piece.size() > 3)
            installation.ask(wired::Frame{piece[1], piece[2], piece[3], {piece.begin() + 4, piece.end()}}.encode());
    });

    wired::WiredBus bus;
    const auto master = std::make_shared<wired::UpstreamMaster>();
    bus.sendAhead(master, input, {}, {});
    bus.submit(master, {0x7B, 5}, wired::WiredBus::Reply::Relayed, {});
    bus.poll(Instant(1min));
    bus.receive(input, Instant(1min));
    bus.poll(Instant(2min));
}

std::vector<Bytes> sampleRequests()
{
    std::vector<Bytes> seeds;
    for (const Bytes& frame : {selecting(Water), sndUd(251, 0x51, meterRecord(Heat, RightKey, 7)),
                               sndUd(251, 0x51, named("age", "0A00") + named("tdf", "01") + hex("017A05"))}) {
        seeds.push_back(frame + reqUd2(253));
        seeds.push_back(Bytes{frame[1]} + Bytes(frame.begin() + 4, frame.end() - 2) + hex("027BFB 025BFB 027BFD"));
    }
    return seeds;
}

std::vector<Bytes> sampleRecords()
{
    std::vector<Bytes> seeds;
    for (const Bytes& telegram : sampleTelegrams())
        seeds.push_back(wmbus::decode(telegram, with(wmbus::DemoBuilding::sharedKey()), {}).records);
    return seeds;
}

} // namespace

std::vector<Bytes> sampleTelegrams()
{
    std::vector<Bytes> telegrams;
    for (const wmbus::Reception& reception : wmbus::DemoBuilding().poll(Instant(1000h)))
        telegrams.push_back(reception.telegram);
    telegrams.push_back(from(Water).telegram(wmbus::fullFrame(litres(1))) +
                        from(Water).telegram(wmbus::compactFrame(litres(2))));
    return telegrams;
}

std::map<std::string, FuzzTarget> airTargets()
{
    return {{"telegram", {fuzzTelegrams, sampleTelegrams}}, {"forgery", {fuzzForgeries, sampleForgeries}},
            {"makers", {fuzzMakers, sampleMakers}},         {"modbus", {fuzzModbus, sampleModbus}},
            {"records", {fuzzRecords, sampleRecords}},      {"wired", {fuzzWiredFrames, sampleRequests}}};
}

} // namespace bridge::test
