#include "support/radio_models.h"
#include "wmbus/radio/supervisor.h"

#include <gmock/gmock.h>
#include <random>

namespace bridge::test {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// A driver and a simulated device on a mock clock.
class Bench {
public:
    Bench(const std::string& spec, SimulatedRadio& device, wmbus::ModeSet modes = wmbus::ModeTC) : m_device(device)
    {
        const auto parsed = wmbus::RadioSpec::parse(spec).value();
        driver = parsed.kind->makeDriver(parsed, parsed.tuning({modes}));
        driver->start(now);
    }

    bool comeUp()
    {
        while (!driver->status().listening && !failure && now < Instant(1min))
            run(5ms);
        run(200ms);
        return driver->status().listening;
    }

    void run(Duration length)
    {
        for (const Instant end = now + length; now < end; now += 5ms) {
            if (isDue(driver->deadline(), now))
                driver->poll(now);
            auto output = driver->takeOutput();
            for (const auto& reception : output.heard)
                telegrams.push_back(receptions.emplace_back(reception).telegram);
            for (const auto& skipped : output.skipped)
                faults.push_back(skipped.fault);
            failure = failure ? failure : output.failure;
            if (const Bytes reply = m_device.exchange(output.toSend, now); !reply.empty())
                for (const Byte byte : beforeEachReply + reply)
                    driver->receive({&byte, 1}, now);
        }
    }

    void feed(ByteView bytes, Duration thenWait = 200ms)
    {
        driver->receive(bytes, now);
        run(thenWait);
    }

    std::unique_ptr<wmbus::Driver> driver;
    Instant now;
    Bytes beforeEachReply;
    std::vector<wmbus::Reception> receptions;
    std::vector<Bytes> telegrams;
    std::vector<wmbus::RadioFault> faults;
    std::optional<std::string> failure;

private:
    SimulatedRadio& m_device;
};

// It holds every driver's start, stop, escape and prompt byte.
const Bytes Awkward = from(Water).plain(hex("0D FD10 0C 68 3E 16 FF 03 A5 C0 DB 0A 0D 00 62"));

class Radio : public testing::TestWithParam<RadioModel> {
protected:
    std::string spec = GetParam().driver + std::string(":port");
    std::unique_ptr<SimulatedRadio> device = GetParam().make();
    Bench bench{spec, *device};
};
INSTANTIATE_TEST_SUITE_P(Every, Radio, testing::ValuesIn(RadioModels),
                         [](const auto& model) { return model.param.name; });

TEST_P(Radio, WorksFromTheFactoryAndWritesNoFlashTheSecondTime)
{
    ASSERT_TRUE(bench.comeUp()) << bench.failure.value_or("");
    EXPECT_EQ(device->hearing(), GetParam().forTC);
    EXPECT_EQ(bench.driver->status().modes, GetParam().forTC);
    bench.feed(device->frame(Awkward, -87));
    ASSERT_THAT(bench.telegrams, ElementsAre(Awkward));
    EXPECT_EQ(bench.receptions[0].rssi, GetParam().givesRssi ? std::optional(wmbus::Rssi{-87}) : std::nullopt);
    EXPECT_THAT(bench.faults, IsEmpty());
    EXPECT_EQ(bench.driver->deadline(), std::nullopt) << "an idle radio needs no polling";

    const int writes = device->flashWrites;
    device->powerCycle();
    EXPECT_TRUE(Bench(spec, *device).comeUp());
    EXPECT_EQ(device->flashWrites, writes);
    EXPECT_THAT(device->violations, IsEmpty());
}

TEST_P(Radio, ChangesModeWithoutAPowerCycleAndItsOwnOptionWins)
{
    bench.comeUp();
    Bench(spec, *device, wmbus::ModeS).comeUp();
    EXPECT_EQ(device->hearing(), GetParam().forS);
    Bench(spec + ",mode=T+C", *device, wmbus::ModeS).comeUp();
    EXPECT_EQ(device->hearing(), GetParam().forTC);
    EXPECT_THAT(device->violations, IsEmpty());
}

TEST_P(Radio, ReadsFramesBackToBackSplitAtEveryPosition)
{
    bench.comeUp();
    const Bytes second = from(Heat).mode5(litres(1));
    const Bytes stream = device->frame(Awkward, -60) + device->frame(second, -60);
    for (std::size_t cut = 1; cut < stream.size(); ++cut) {
        bench.feed(ByteView(stream).first(cut), 20ms);
        bench.feed(ByteView(stream).subspan(cut));
        ASSERT_THAT(std::exchange(bench.telegrams, {}), ElementsAre(Awkward, second)) << cut;
    }
}

TEST_P(Radio, MakesNothingOfEitherHalfOfAFrame)
{
    bench.comeUp();
    const Bytes frame = device->frame(from(Heat).mode5(litres(1)), -60);
    const Bytes good = device->frame(Awkward, -60);
    for (std::size_t cut = 2; cut < frame.size() - 2; ++cut) {
        const Bytes head(frame.begin(), frame.begin() + cut);
        const Bytes tail(frame.begin() + cut, frame.end());
        for (const Bytes& broken : {head, tail}) {
            bench.feed(broken);
            bench.feed(good);
            bench.feed(broken + good);
            ASSERT_THAT(std::exchange(bench.telegrams, {}), ElementsAre(Awkward, Awkward))
                << cut << " " << toHex(broken);
        }
    }
    EXPECT_THAT(bench.faults, testing::Not(IsEmpty()));
}

TEST_P(Radio, KeepsTheTelegramsAroundAGatewaysFrame)
{
    bench.comeUp();
    const Bytes second = from(Heat).mode5(litres(1));
    for (const Byte control : hex("40 00 53 5B 7A 43")) {
        for (const Bytes& layers : {Bytes(), hex("80") + onWire(Water) + hex("01000000")}) {
            const Bytes gateways =
                device->frame(wmbus::Composer{.meter = Gas, .control = control}.telegram(layers), -60);
            for (const Bytes& frame : {device->frame(Awkward, -60), gateways, device->frame(second, -60), gateways})
                bench.feed(frame, 30ms);
            bench.run(200ms);
            std::erase_if(bench.telegrams, [&](const Bytes& telegram) { return telegram[1] == control; });
            ASSERT_THAT(std::exchange(bench.telegrams, {}), ElementsAre(Awkward, second)) << int{control};
        }
    }
}

TEST_P(Radio, MakesNothingOfNoise)
{
    bench.comeUp();
    std::mt19937 random(13757);
    for (int burst = 0; burst < 500; ++burst) {
        Bytes noise(1 + random() % 300);
        std::ranges::generate(noise, [&] { return static_cast<Byte>(random()); });
        bench.feed(noise, burst % 2 == 0 ? 5ms : 200ms);
    }
    bench.feed(device->frame(Awkward, -60));
    EXPECT_THAT(bench.telegrams, ElementsAre(Awkward));
}

TEST_P(Radio, ComesUpWithTelegramsBetweenCommandsAndReplies)
{
    for (const char* round : {"as it left the factory", "as we left it"}) {
        Bench busy(spec, *device);
        busy.beforeEachReply = device->frame(Awkward, -60);
        EXPECT_TRUE(busy.comeUp()) << round << ": " << busy.failure.value_or("");
        EXPECT_EQ(device->hearing(), GetParam().forTC);
        EXPECT_THAT(busy.telegrams, testing::Each(Awkward));
    }
    EXPECT_THAT(device->violations, IsEmpty());
}

TEST_P(Radio, SaysSoWhenTheDeviceIsOfAnotherKind)
{
    const auto other =
        std::ranges::find_if(RadioModels, [](const RadioModel& model) {
            return model.driver != std::string(GetParam().driver) && model.driver != std::string("radiocrafts");
        })->make();
    Bench wrong(spec, *other);
    EXPECT_FALSE(wrong.comeUp());
    EXPECT_THAT(wrong.failure.value_or(""), testing::AllOf(HasSubstr("wrong driver"), HasSubstr("wrong baud rate")));
}

TEST(Radiocrafts, ComesUpFromWhereverItWasLeft)
{
    using State = SimulatedRadiocrafts::State;
    for (const State state : {State::Asleep, State::Configuring, State::AwaitingArgument, State::AwaitingAddress}) {
        SimulatedRadiocrafts module(4);
        module.state = state;
        EXPECT_TRUE(Bench("radiocrafts:port", module).comeUp());
        EXPECT_EQ(module.hearing(), wmbus::ModeN);
        EXPECT_EQ(module.memory[0x00], 3);
        EXPECT_THAT(module.violations, IsEmpty());
    }
}

TEST(Radiocrafts, SetsChannelsAndAcceptsAllMeters)
{
    SimulatedRadiocrafts narrow(4);
    narrow.memory[0x3D] = 0;
    narrow.powerCycle();
    Bench("radiocrafts:port,channel=0", narrow).comeUp();
    EXPECT_EQ(narrow.hearing(), wmbus::ModeN);
    EXPECT_EQ(narrow.volatileSettings['C'], 10);
    EXPECT_EQ(narrow.memory[0x02], 4);
    SimulatedRadiocrafts wide(1);
    Bench("radiocrafts:port,mode=R,channel=7", wide).comeUp();
    EXPECT_EQ(wide.hearing(), wmbus::ModeR);
    EXPECT_EQ(wide.volatileSettings['C'], 7);
}

TEST(Radiocrafts, LosesNoTelegramToACrcThatIsNotOurs)
{
    SimulatedRadiocrafts module(3);
    Bench fitting("radiocrafts:port", module);
    Bench foreign("radiocrafts:port", module);
    fitting.comeUp();
    foreign.comeUp();
    Bytes frame = module.frame(Awkward, -60);
    fitting.feed(frame);
    frame[frame.size() - 2] ^= 0x55;
    for (int round = 0; round < 6; ++round) {
        fitting.feed(frame);
        foreign.feed(frame);
    }
    EXPECT_EQ(fitting.faults.size(), 6U);
    foreign.feed(module.frame(Awkward, -60)); // it fits by chance
    foreign.feed(frame);
    EXPECT_EQ(foreign.telegrams, std::vector<Bytes>(8, Awkward));
    EXPECT_THAT(foreign.driver->status().device, HasSubstr("cannot be checked"));
}

TEST(Radiocrafts, ClaimsNoModeThatItsFirmwareLacks)
{
    SimulatedRadiocrafts module(3);
    module.memory[0x76] = '1'; // 3.11
    Bench bench("radiocrafts:port", module);
    bench.comeUp();
    EXPECT_EQ(bench.driver->status().modes, wmbus::ModeT);
    EXPECT_EQ(module.hearing(), wmbus::ModeT);
}

TEST(Iu891a, TakesItsEnhancedTModeWhenAsked)
{
    SimulatedIu891a stick;
    Bench("iu891a:port,enhanced-t", stick).comeUp();
    EXPECT_EQ(stick.modeCode, 6);
    EXPECT_EQ(stick.hearing(), wmbus::ModeT);
}

TEST(Cul, IsKnownOnBoardsThatGiveItAnotherName)
{
    SimulatedCul board;
    board.name = "CSM868";
    EXPECT_TRUE(Bench("cul:port", board).comeUp());
}

TEST(Telit, ComesUpFromAtModeAndHearsRelayedFramesInModeR)
{
    SimulatedTelit module("GC.U00");
    module.inAtMode = true;
    module.registers[454] = 3;
    Bench bench("telit:port,mode=R,channel=4", module);
    ASSERT_TRUE(bench.comeUp());
    EXPECT_EQ(module.hearing(), wmbus::ModeR);
    EXPECT_EQ(module.registers[420], 3);
    EXPECT_EQ(module.registers[454], 0);
    Bytes relay = hex("81 01 01");
    Water.appendLink(relay);
    bench.feed(
        module.frame(wmbus::Composer{.meter = Gas, .control = 0x08}.telegram(relay + hex("78") + litres(1)), -99));
    EXPECT_EQ(wmbus::readHeaders(bench.telegrams.at(0)).meter(), Water);
}

TEST(Cul, CountsWhatTheAirOrItsBufferDamaged)
{
    using wmbus::RadioFault;
    SimulatedCul stick;
    Bench bench("cul:port", stick);
    bench.comeUp();
    const std::string frame = toHex(addCrcs(wmbus::FrameFormat::B, Awkward));
    for (const std::string& line : {"bY" + frame + "801C", "bY" + frame.substr(0, 30), "bY80" + frame,
                                    "bY" + frame.substr(0, 6) + "00" + frame.substr(8)})
        bench.feed(asBytes(line + "\r\n"));
    EXPECT_THAT(bench.receptions, ElementsAre(wmbus::Reception{Awkward, wmbus::RadioMode::Cb, wmbus::Rssi{-60}}));
    EXPECT_THAT(bench.faults, ElementsAre(RadioFault::Unfinished, RadioFault::LengthCb, RadioFault::CrcCb));
}

TEST(CrcX25, GivesItsCheckValue)
{
    EXPECT_EQ(wmbus::crcX25(asBytes("123456789")), 0x906E);
}

TEST(Supervision, WaitsLongerEachTimeUntilAConnectionLasts)
{
    wmbus::Backoff backoff;
    Instant now;
    std::vector<Duration> waits;
    for (int attempt = 0; attempt < 8; ++attempt) {
        backoff.connected(now);
        waits.push_back(backoff.failed(now) - now);
        now += waits.back();
    }
    EXPECT_THAT(waits, ElementsAre(500ms, 1s, 2s, 4s, 8s, 16s, 30s, 30s));
    backoff.connected(now);
    EXPECT_EQ(backoff.failed(now + 1h), now + 1h + 500ms);
}

TEST(Supervision, LetsABurstThroughAndThenOnlyTheRate)
{
    wmbus::RateLimit limit;
    const auto admittedAt = [&](Instant now) {
        int count = 0;
        while (limit.admits(now))
            ++count;
        return count;
    };
    EXPECT_EQ(admittedAt(Instant(1h)), 10'000);
    EXPECT_EQ(admittedAt(Instant(1h + 2s)), 2000);
    EXPECT_EQ(admittedAt(Instant(2h)), 10'000);
}

TEST(SerialBridge, APauseInTheStreamEndsNoFrame)
{
    for (const RadioModel& model : RadioModels) {
        const auto device = model.make();
        Bench bench(std::string(model.driver) + ":tcp:bridge:6638", *device);
        ASSERT_TRUE(bench.comeUp()) << model.name;
        const Bytes frame = device->frame(Awkward, -60);
        bench.feed(ByteView(frame).first(frame.size() / 2), 2s);
        bench.feed(ByteView(frame).subspan(frame.size() / 2));
        EXPECT_THAT(bench.telegrams, ElementsAre(Awkward)) << model.name;
    }
}

TEST(RadioSpecs, SayWhatIsWrongAndWhatIsAllowed)
{
    const std::pair<const char*, const char*> cases[] = {{"cul", "something must follow"},
                                                         {"cul:x,speed=1", "no option 'speed'"},
                                                         {"cul:x,mode=Q", "not a mode"},
                                                         {"cul:x,baud=fast", "baud must be a number"},
                                                         {"telit:x,channel=11", "channel is 1 to 10"},
                                                         {"demo:x", "nothing may follow"},
                                                         {"mqtt:a/#/b", "# for all at its end"},
                                                         {"mqtt://broker", "it names a topic"},
                                                         {"exec:a | b", "no shell"},
                                                         {"exec:a 'b", "not closed"}};
    for (const auto& [text, message] : cases)
        EXPECT_THAT(wmbus::RadioSpec::parse(text).error(), testing::AllOf(HasSubstr(message), HasSubstr("allowed: ")));
    EXPECT_THAT(commandOf(wmbus::RadioSpec::parse("exec:sh -c 'a | b' \"\" x,y $HOME").value(), {}),
                ElementsAre("sh", "-c", "a | b", "", "x,y", "$HOME"));
}

} // namespace bridge::test
