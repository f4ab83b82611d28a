#include "support/properties.h"
#include "support/samples.h"
#include "wmbus/decoder.h"

namespace bridge::test {

using wmbus::Verdict;

struct CipherSample {
    const char* name;
    const char* telegram;
};

// Made with OpenSSL's primitives, not ours: 12,345 litres and 26.0 °C from `Water` under `RightKey`, on 2026-12-20.
const CipherSample CipherSamples[] = {
    {"Mode2", "1E4474522143658705077A2A0010025D7F727190550D2431189718364636E4"},
    {"Mode3", "1E4474522143658705077A2A001003761E4368F25DA460D98964AA3E649807"},
    {"Mode4", "1E4474522143658705077A2A001004EF5FEE358645B008C9BDEE8FD09A4552"},
    {"Mode5", "1E4474522143658705077A2A0010059A664A960AB5B2C1CB578D4D269A7D1F"},
    {"Mode5LongHeader", "264474520100000001377221436587745205072A0010059A664A960AB5B2C1CB578D4D269A7D1F"},
    {"Mode5Relayed", "2944745201000000013781010174522143658705077A2A0010059A664A960AB5B2C1CB578D4D269A7D1F"},
    {"Mode7", "30447452214365870507900F002C250403020150C2C11B5D4689CE7A2A001007102DDA0FA85354BFAD7CC21183481E0129"},
    {"Mode7WithKeyInformationAndLength", "3C447452214365870507901B003E77000004030201037EA2EC2DEF1563436DEB7432F35FE7160"
                                         "07A2A001007102DDA0FA85354BFAD7CC21183481E0129"},
    {"Mode10", "264474522143658705077A2A00FF2A100104030201655AE1281E2850A15721F575D4520B83F088"},
    {"Mode10WithLongTag",
     "2E4474522143658705077A2A00FF2A100304030201655AE1281E2850A157210216163837B23D151B4090F6EB6BB8AC"},
    {"Mode10WithShortTag", "224474522143658705077A2A00FF2A100004030201655AE1281E2850A15721E6712302"},
    {"Mode15", "254474522143658705077A2A00100FF46BCE1923814530797AF43A3E35159904FD0804030201"},
    {"Link8D", "1D4474522143658705078D202A500500202BAFACBFDF64F214AB27840F4E"},
    {"Link8FRepeated", "254474522143658705078F322A7452010000000137500500202BAFACBFDF64F214AB27840F4E"},
};
const Date SampleDay = std::chrono::year(2026) / 12 / 20;
const Bytes SampleRecords = hex("0413 39300000 025A 0401");

class Cipher : public testing::TestWithParam<CipherSample> {
protected:
    static wmbus::Decoded open(const std::vector<Key>& keys)
    {
        return wmbus::decode(hex(GetParam().telegram),
                             {.keysFor = [&](const auto&, auto) { return keys; }, .date = SampleDay}, {});
    }
};
INSTANTIATE_TEST_SUITE_P(Every, Cipher, testing::ValuesIn(CipherSamples),
                         [](const auto& sample) { return sample.param.name; });

TEST_P(Cipher, OpensWithItsKey)
{
    const wmbus::Decoded decoded = open({RightKey});
    const bool hasCounterRecord = GetParam().name == std::string("Mode15");
    EXPECT_EQ(decoded.verdict, Verdict::Readable);
    EXPECT_EQ(decoded.headers.meter(), Water);
    EXPECT_EQ(decoded.records, SampleRecords + hex(hasCounterRecord ? "04FD08 04030201" : ""));
}

TEST_P(Cipher, SaysWhichOfSeveralKeysOpenedIt)
{
    const wmbus::Decoded decoded = open({OtherKey, RightKey});
    EXPECT_EQ(decoded.headers.isLinkEncrypted() ? decoded.linkKey : decoded.contentKey, RightKey);
}

TEST_P(Cipher, TellsAMissingKeyFromAWrongOne)
{
    EXPECT_EQ(open({}).verdict, Verdict::NoKey);
    EXPECT_EQ(open({OtherKey}).verdict, Verdict::WrongKey);
    EXPECT_EQ(open({OtherKey}).records, Bytes());
}

TEST(Mode3, StaysShutWithoutADate)
{
    EXPECT_EQ(wmbus::decode(hex(CipherSamples[1].telegram), with(RightKey), {}).verdict, Verdict::NoDate);
}

TEST(Mode2, TakesAKeyTypedAsSixteenDigits)
{
    const Key typed = Key::parse(RightKey.reveal().substr(0, 16)).value();
    EXPECT_EQ(wmbus::decode(hex(CipherSamples[0].telegram), with(typed), {}).records, SampleRecords);
}

TEST(Aes, TakesAKeyOfSixteenDigitsWrittenTwice)
{
    const Key typed = Key::parse("0102030405060708").value();
    const wmbus::Composer sender = from(Water, 1, Key::parse("01020304050607080102030405060708").value());
    for (const Bytes& telegram : {sender.mode5(litres(1)), sender.mode7(litres(1)), sender.mode10(litres(1)),
                                  sender.linkEncrypted(wmbus::fullFrame(litres(1)))})
        EXPECT_EQ(wmbus::decode(telegram, with(typed), {}).records, litres(1));
}

RC_GTEST_PROP(AuthenticatedModes, NeverGiveOtherValuesForAFlippedBit,
              (bool mode10, std::uint32_t value, std::uint32_t counter))
{
    const wmbus::Composer sender = from(Water, counter);
    Bytes telegram = mode10 ? sender.mode10(litres(value)) : sender.mode7(litres(value));
    RC_ASSERT(wmbus::decode(telegram, with(RightKey), {}).counter == counter);
    const auto bit = *rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, 8 * telegram.size()));
    telegram[bit / 8] ^= static_cast<Byte>(1 << bit % 8);
    const wmbus::Decoded decoded = wmbus::decode(telegram, with(RightKey), {});
    RC_ASSERT(!decoded.openedByKey() || decoded.records == litres(value));
}

} // namespace bridge::test
