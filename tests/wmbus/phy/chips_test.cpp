#include "support/samples.h"
#include "wmbus/link/frame_format.h"
#include "wmbus/phy/chips.h"
#include "wmbus/phy/frame_assembler.h"
#include "wmbus/radio/drivers.h"

#include <gmock/gmock.h>

namespace bridge::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;
using wmbus::RadioFault;
using wmbus::RadioMode;
using wmbus::phy::Chips;
using wmbus::phy::encodeChips;
using wmbus::phy::packChips;

const Bytes Reading = from(Water).plain(litres(1) + litres(2) + litres(3) + litres(4) + litres(5) + litres(6));

struct Decoded {
    std::vector<Bytes> telegrams;
    std::vector<RadioMode> modes;
    std::vector<RadioFault> faults;
};

Decoded decodeChips(const Chips& chips, const std::string& options = ",mode=all")
{
    const auto spec = wmbus::RadioSpec::parse("chips:-" + options).value();
    const auto driver = wmbus::makeChipsDriver(spec, spec.tuning({}));
    driver->receive(packChips(chips), {});
    driver->finish({});
    const auto output = driver->takeOutput();
    Decoded decoded;
    for (const auto& reception : output.heard) {
        decoded.telegrams.push_back(reception.telegram);
        decoded.modes.push_back(reception.mode);
    }
    for (const auto& skipped : output.skipped)
        decoded.faults.push_back(skipped.fault);
    return decoded;
}

Chips joined(Chips first, const Chips& second)
{
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

std::size_t frameStart(RadioMode mode)
{
    return wmbus::ModeC.has(mode) ? 58 : 48;
}

TEST(Chips, CodesMatchTheApplicationNote)
{
    EXPECT_EQ(packChips(wmbus::phy::manchester(hex("1234"))), hex("A9A6A59A"));
    EXPECT_EQ(packChips(wmbus::phy::threeOfSix(hex("1234"))), hex("34E2DC"));
    EXPECT_THAT(toHex(packChips(encodeChips(Reading, RadioMode::S))), testing::StartsWith("555555547696"));
    EXPECT_THAT(toHex(packChips(encodeChips(Reading, RadioMode::T))), testing::StartsWith("55555555543D"));
}

TEST(Chips, EveryLengthComesBackInEveryModeAtAnyOffset)
{
    for (const RadioMode mode : {RadioMode::S, RadioMode::T, RadioMode::Ca, RadioMode::Cb}) {
        // In format B the L-field counts the CRCs too.
        for (std::size_t length = 10; length <= (mode == RadioMode::Cb ? 251U : 255U); ++length) {
            Bytes telegram{static_cast<Byte>(length)};
            while (telegram.size() <= length)
                telegram.push_back(static_cast<Byte>(telegram.size() * length));
            const Decoded decoded = decodeChips(joined(Chips(length % 8), encodeChips(telegram, mode)));
            ASSERT_THAT(decoded.telegrams, ElementsAre(telegram)) << length;
            ASSERT_THAT(decoded.modes, ElementsAre(mode));
        }
    }
}

TEST(Chips, OptionsChooseModeAndPolarity)
{
    Chips both = joined(encodeChips(Reading, RadioMode::S), encodeChips(Reading, RadioMode::T));
    EXPECT_THAT(decodeChips(both, "").modes, ElementsAre(RadioMode::T));
    EXPECT_THAT(decodeChips(both, ",mode=R").modes, ElementsAre(RadioMode::R));
    both.flip();
    EXPECT_THAT(decodeChips(both).modes, IsEmpty());
    EXPECT_THAT(decodeChips(both, ",mode=all,invert").modes, ElementsAre(RadioMode::S, RadioMode::T));
}

TEST(Chips, NoSingleWrongChipGivesAnotherTelegram)
{
    for (const RadioMode mode : {RadioMode::S, RadioMode::T, RadioMode::Ca, RadioMode::Cb}) {
        const Chips whole = encodeChips(Reading, mode);
        for (std::size_t index = frameStart(mode); index < whole.size() - 8; ++index) {
            Chips damaged = whole;
            damaged[index].flip();
            ASSERT_THAT(decodeChips(damaged).telegrams, IsEmpty()) << index;
        }
    }
}

TEST(Chips, TwoUnsureBitsThatTheCrcCannotSeeCostTheFrame)
{
    constexpr std::size_t PreambleAndSync = 42;
    const Chips chips = encodeChips(Reading, RadioMode::Cb);
    const auto isTaken = [&](std::size_t apart, float scale) {
        wmbus::phy::FrameAssembler frame(RadioMode::T, wmbus::phy::FrameAssembler::Decisions::SoftInNoise);
        for (std::size_t at = PreambleAndSync;; ++at) {
            const float noisy = (chips.at(at) ? 1.0F : -1.0F) + (at % 3 == 0 ? 0.4F : -0.2F);
            if (const auto end = frame.push(at == 200 || at == 200 + apart ? scale * noisy : noisy))
                return std::holds_alternative<wmbus::Reception>(*end);
        }
    };
    EXPECT_TRUE(isTaken(151, -1)) << "the CRC is blind to them";
    EXPECT_FALSE(isTaken(151, -0.15F));
    EXPECT_TRUE(isTaken(150, 0.15F));
}

TEST(Chips, AFrameThatWasCutOffDoesNotHideTheNext)
{
    Chips cut = encodeChips(Reading, RadioMode::Cb);
    cut.resize(100);
    EXPECT_THAT(decodeChips(joined(cut, encodeChips(Reading, RadioMode::Ca))).telegrams, ElementsAre(Reading));
}

TEST(Chips, EachKindOfDamageHasItsCounter)
{
    const auto faultsAfter = [](RadioMode mode, int offset, const Chips& replacement) {
        Chips chips = encodeChips(Reading, mode);
        std::copy(replacement.begin(), replacement.end(), chips.begin() + static_cast<int>(frameStart(mode)) + offset);
        return decodeChips(chips).faults;
    };
    using wmbus::phy::manchester;
    using wmbus::phy::threeOfSix;
    const Chips zeros(8);
    const int lastByte = static_cast<int>(wmbus::addCrcs(wmbus::FrameFormat::A, Reading).size()) - 1;
    EXPECT_THAT(faultsAfter(RadioMode::S, 0, manchester(hex("03"))), ElementsAre(RadioFault::LengthS));
    EXPECT_THAT(faultsAfter(RadioMode::T, 0, threeOfSix(hex("03"))), ElementsAre(RadioFault::LengthT));
    EXPECT_THAT(faultsAfter(RadioMode::Ca, 0, zeros), ElementsAre(RadioFault::LengthCa));
    EXPECT_THAT(faultsAfter(RadioMode::Cb, 0, zeros), ElementsAre(RadioFault::LengthCb));
    EXPECT_THAT(faultsAfter(RadioMode::T, 12, zeros), ElementsAre(RadioFault::HeaderCodingT));
    EXPECT_THAT(faultsAfter(RadioMode::T, 5 * 12, zeros), ElementsAre(RadioFault::BodyCodingT));
    EXPECT_THAT(faultsAfter(RadioMode::T, lastByte * 12, zeros), ElementsAre(RadioFault::EndCodingT));
    EXPECT_THAT(faultsAfter(RadioMode::Ca, -8, zeros), ElementsAre(RadioFault::HeaderC));
    EXPECT_THAT(faultsAfter(RadioMode::S, 16, manchester(hex("00"))), ElementsAre(RadioFault::CrcS));
    EXPECT_THAT(faultsAfter(RadioMode::T, 12, threeOfSix(hex("00"))), ElementsAre(RadioFault::CrcT));
    EXPECT_THAT(faultsAfter(RadioMode::Ca, 8, zeros), ElementsAre(RadioFault::CrcCa));
    EXPECT_THAT(faultsAfter(RadioMode::Cb, 8, zeros), ElementsAre(RadioFault::CrcCb));
}

} // namespace
} // namespace bridge::test
