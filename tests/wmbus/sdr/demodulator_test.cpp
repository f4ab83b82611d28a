#include "support/modulator.h"
#include "support/samples.h"
#include "wmbus/radio/drivers.h"

#include <gmock/gmock.h>

namespace bridge::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;
using wmbus::RadioMode;

constexpr std::array EveryMode{RadioMode::S, RadioMode::T, RadioMode::Ca, RadioMode::Cb};

wmbus::Driver::Output demodulate(const Bytes& samples, const std::string& options = "rate=1600000,centre=868625000",
                                 std::size_t piece = 65536)
{
    const auto spec = wmbus::RadioSpec::parse("iq:-," + options).value();
    const auto driver = wmbus::makeIqDriver(spec, spec.tuning({wmbus::ModeSTC}));
    for (std::size_t start = 0; start < samples.size(); start += piece)
        driver->receive(ByteView(samples).subspan(start, std::min(piece, samples.size() - start)), {});
    driver->finish({});
    return driver->takeOutput();
}

std::vector<Bytes> telegramsIn(const wmbus::Driver::Output& output)
{
    std::vector<Bytes> telegrams;
    for (const auto& reception : output.heard)
        telegrams.push_back(reception.telegram);
    std::ranges::sort(telegrams);
    return telegrams;
}

/// A recording, and what is in it.
struct Air {
    Recording recording = Recording().pause(0.01);
    std::vector<Bytes> sent;

    void send(const Sender& sender, double pause = 0.002)
    {
        const auto number = static_cast<std::uint32_t>(sent.size());
        sent.push_back(from(meterNumber(number + 1)).plain(litres(number * 0x1234567) + litres(number)));
        recording.send(sent.back(), sender).pause(pause);
        std::ranges::sort(sent);
    }
};

TEST(Demodulator, HearsEveryModeAtEveryUsualRate)
{
    for (const int rate : {1000000, 1024000, 1200000, 1600000, 2048000, 2400000}) {
        Air air{Recording(rate).pause(0.01)};
        for (const RadioMode mode : EveryMode)
            air.send({mode, 13});
        const auto output = demodulate(air.recording.samples(), fmt::format("rate={},centre=868625000", rate));
        ASSERT_EQ(telegramsIn(output), air.sent) << rate;
        for (std::size_t index = 0; index < EveryMode.size(); ++index)
            EXPECT_EQ(output.heard[index].mode, EveryMode[index]);
    }
}

TEST(Demodulator, AStickIsTunedSoThatTheMirrorOfSMissesT)
{
    for (const int rate : {1000000, 1600000}) {
        const auto spec = wmbus::RadioSpec::parse(fmt::format("rtlsdr,rate={}", rate)).value();
        const std::string centre = wmbus::rtlSdrCommand(spec, {}).at(4);
        Air air{Recording(rate, std::stod(centre)).pause(0.01)};
        air.recording.gainErrorDb = 0.5;
        air.recording.phaseErrorDegrees = 3;
        air.recording.noiseLevel = 1;
        air.send({.mode = RadioMode::S, .snrDb = rate == 1600000 ? 45.0 : 15.0});
        air.recording.rewind(0.014);
        air.send({.mode = RadioMode::T, .snrDb = 15}, 0.02);
        const auto output = demodulate(air.recording.samples(), fmt::format("rate={},centre={}", rate, centre));
        EXPECT_EQ(telegramsIn(output), air.sent) << rate;
    }
}

TEST(Demodulator, FollowsTransmittersAtTheirLimits)
{
    Air air;
    for (const double sign : {-1, 1}) {
        for (const RadioMode mode : EveryMode)
            air.send({.mode = mode, .snrDb = 14, .carrierErrorHz = sign * 50e3});
        air.send({.rateError = sign * 0.12, .rateDrift = -sign * 0.02});
        air.send({.rateError = sign * 0.10, .rateDrift = sign * 0.02});
        air.send({.deviationHz = 60e3 + sign * 20e3});
        air.send({.mode = RadioMode::S, .rateError = sign * 0.02, .morePreamblePairs = 264});
    }
    EXPECT_EQ(telegramsIn(demodulate(air.recording.samples())), air.sent);
}

TEST(Demodulator, BearsADcSpikeClippingAndFramesBackToBack)
{
    Air air{Recording(1.6e6, 868.95e6).pause(0.01)};
    air.recording.dcSpike = 12;
    for (const double snr : {14, 45, 14, 25})
        for (const RadioMode mode : {RadioMode::T, RadioMode::Ca, RadioMode::Cb})
            air.send({.mode = mode, .snrDb = snr, .carrierErrorHz = 50e3}, 0);
    EXPECT_EQ(telegramsIn(demodulate(air.recording.samples(), "rate=1600000,centre=868950000")), air.sent);
}

TEST(Demodulator, KeepsTimeThroughTheLongestFrameOfZeros)
{
    Bytes telegram = from(Water).plain(Bytes(241));
    ASSERT_EQ(telegram[0], 255);
    for (const RadioMode mode : {RadioMode::S, RadioMode::T, RadioMode::Ca})
        EXPECT_THAT(telegramsIn(demodulate(Recording().pause(0.01).send(telegram, {mode}).samples())),
                    ElementsAre(telegram));
}

TEST(Demodulator, HearsBothChannelsAtOnceAndTheStrongerOfTwoOnOne)
{
    Air air;
    air.send({RadioMode::S});
    air.recording.rewind(0.015).send(from(Gas).plain(Bytes(60)), {RadioMode::T, 14}).rewind(0.008);
    air.send({RadioMode::Ca, 30});
    const auto output = demodulate(air.recording.samples());
    EXPECT_EQ(telegramsIn(output), air.sent);
    EXPECT_EQ(output.skipped.size(), 1);
}

std::size_t heardOfForty(Sender sender)
{
    Air air;
    for (int index = 0; index < 40; ++index) {
        sender.carrierErrorHz = 1e3 * (index - 20);
        air.send(sender);
    }
    const auto heard = telegramsIn(demodulate(air.recording.samples()));
    EXPECT_THAT(heard, testing::IsSubsetOf(air.sent));
    return heard.size();
}

TEST(Demodulator, HearsMostWhereChipsDecidedAloneWouldGiveFew)
{
    EXPECT_GE(heardOfForty({.mode = RadioMode::S, .snrDb = 1}), 28);
    EXPECT_GE(heardOfForty({.mode = RadioMode::T, .snrDb = 4.8}), 28);
    EXPECT_GE(heardOfForty({.mode = RadioMode::Ca, .snrDb = 6, .deviationHz = 45e3}), 28);
}

TEST(Demodulator, HearsAWeakTransmitterWhosePhaseJumps)
{
    for (const RadioMode mode : {RadioMode::T, RadioMode::Ca})
        for (const double jumps : {0.7, 3.14})
            EXPECT_GE(heardOfForty({.mode = mode, .snrDb = 12, .phaseJumps = jumps}), 36) << jumps;
}

TEST(Demodulator, HearsBesideNeighboursOnceAndWithoutCountingDamage)
{
    struct Case {
        RadioMode mode;
        double snrDb;
        double frequencyHz;
        double widthHz = 0;
        double seconds = 0.03;
    };
    for (const int rate : {1000000, 1600000, 2400000}) {
        for (const Case& neighbour :
             {Case{RadioMode::T, 35, 869.08e6},
              {RadioMode::Cb, 20, 868.8e6},
              {RadioMode::T, 21, 868.97e6},
              {RadioMode::S, 25, 868.42e6},
              {RadioMode::S, 25, 868.5e6, 125e3},
              {.mode = RadioMode::T, .snrDb = 40, .frequencyHz = 869.08e6, .seconds = 0.0065}}) {
            Air air{Recording(rate).pause(0.03)};
            air.recording.noiseLevel = 1.5;
            air.send({.mode = neighbour.mode, .snrDb = 15}, 0.005);
            air.recording.addNeighbour(neighbour.seconds, neighbour.snrDb, neighbour.frequencyHz, neighbour.widthHz);
            air.send({.mode = neighbour.mode, .snrDb = 15});
            const auto output = demodulate(air.recording.samples(), fmt::format("rate={},centre=868625000", rate));
            EXPECT_EQ(telegramsIn(output), air.sent) << rate << " " << neighbour.frequencyHz;
            EXPECT_THAT(output.skipped, IsEmpty()) << rate << " " << neighbour.frequencyHz;
        }
    }
}

TEST(Demodulator, HearsFramesBackToBackAndAfterLongQuietBesideASpur)
{
    Air air{Recording().pause(0.1)};
    for (int index = 0; index < 12; ++index)
        air.send({.snrDb = 10}, index < 10 ? 0 : 0.1);
    air.recording.addNeighbour(0.33, 12, 869.1e6);
    EXPECT_EQ(telegramsIn(demodulate(Bytes(400000, 128) + air.recording.samples())), air.sent);
}

TEST(Demodulator, TwoPulsesThatTheCrcCannotSeeGiveNoWrongTelegram)
{
    constexpr double Chip = 10e-6;
    Recording recording;
    recording.noiseLevel = 1;
    recording.pause(0.01).send(from(Water).plain(Bytes(40)), {RadioMode::Cb, 25});
    for (const int chipsBack : {60, 151})
        recording.rewind(chipsBack * Chip).addNeighbour(Chip, 35, 869e6);
    const auto output = demodulate(recording.samples());
    EXPECT_THAT(output.heard, IsEmpty());
    EXPECT_EQ(output.skipped.size(), 1);
}

TEST(Demodulator, TheRssiFollowsTheSignalAndItsCalibration)
{
    Air air;
    air.send({.snrDb = 15});
    air.send({.snrDb = 25});
    const Bytes samples = air.recording.samples();
    const auto usual = demodulate(samples).heard;
    const auto calibrated = demodulate(samples, "rate=1600000,centre=868625000,rssi-offset=-60").heard;
    EXPECT_NEAR(usual.at(1).rssi->dBm - usual.at(0).rssi->dBm, 10, 1);
    EXPECT_EQ(calibrated.at(0).rssi->dBm, usual.at(0).rssi->dBm - 10);
}

TEST(Demodulator, ItDoesNotMatterHowTheSamplesAreCut)
{
    Air air;
    air.send({RadioMode::Cb});
    for (const std::size_t piece : {1, 777})
        EXPECT_EQ(telegramsIn(demodulate(air.recording.samples(), "rate=1600000,centre=868625000", piece)), air.sent);
}

TEST(Demodulator, NoiseAndAFlatLineGiveNeitherTelegramsNorFaults)
{
    const auto output = demodulate(Recording().pause(2).samples() + Bytes(1000000, 0) + Bytes(1000000, 128));
    EXPECT_THAT(output.heard, IsEmpty());
    EXPECT_THAT(output.skipped, IsEmpty());
}

} // namespace
} // namespace bridge::test
