// What ESP32 boards send in one connection, datagram or message.
#include "base/text.h"
#include "support/samples.h"
#include "wmbus/link/frame_format.h"
#include "wmbus/radio/radio_spec.h"

#include <gmock/gmock.h>

namespace bridge::test {
namespace {

wmbus::Driver::Output sentByBoard(ByteView payload, std::size_t pieceSize, bool closes = true)
{
    const auto spec = wmbus::RadioSpec::parse("tcp:127.0.0.1:9022").value();
    const auto driver = spec.kind->makeDriver(spec, {});
    for (std::size_t start = 0; start < payload.size(); start += pieceSize)
        driver->receive(payload.subspan(start, std::min(pieceSize, payload.size() - start)), {});
    if (closes)
        driver->finish({});
    return driver->takeOutput();
}

} // namespace

TEST(Boards, EachFormIsReadHoweverItIsCut)
{
    using wmbus::RadioMode;
    const Bytes telegram = from(Water).plain(litres(0x0A0D0A));
    const auto line = [&](std::string_view form) {
        return toBytes(asBytes(fmt::format(fmt::runtime(form), lowered(toHex(telegram)))));
    };
    const std::vector<std::pair<Bytes, wmbus::Reception>> forms{
        {line("T1;1;1;1970-01-01 00:00:04.00Z;-97;;;0x{}\n"), {telegram, RadioMode::T, wmbus::Rssi{-97}}},
        {line("T1;1;1;2030-01-01 10:00:00.125;97;148;87654321;0x{}\n"), {telegram, RadioMode::T}},
        {line(R"({{"address": "87654321", "mode": "T", "rssi": -71, "frame": "{}"}})"),
         {telegram, RadioMode::T, wmbus::Rssi{-71}}},
        {line("{}"), {telegram}},
        {toBytes(asBytes("C1;1;1;;-70;;;0x" + toHex(addCrcs(wmbus::FrameFormat::B, telegram)))),
         {telegram, RadioMode::Cb, wmbus::Rssi{-70}}},
        {telegram, {telegram}}};
    for (const auto& [payload, expected] : forms)
        for (const std::size_t pieceSize : {1, 7, 500})
            EXPECT_THAT(sentByBoard(payload, pieceSize).heard, testing::ElementsAre(expected)) << toHex(payload);
}

TEST(Boards, ALineDoesNotWaitForTheConnectionsEndWhateverItsLength)
{
    for (std::size_t fillers = 0; fillers < 200; ++fillers) {
        const std::string line = toHex(from(Water).plain(litres(1) + Bytes(fillers, 0x2F))) + "\n";
        EXPECT_EQ(sentByBoard(asBytes(line), 500, false).heard.size(), 1U) << line;
    }
}

TEST(Boards, AValueThatLooksLikeACrcStays)
{
    const Bytes telegram = hex("184443040700000001077a03000000025a73000413e8820000");
    for (const Bytes& payload :
         {telegram, toBytes(asBytes(fmt::format(R"({{"crcs":false,"frame":"{}"}})", toHex(telegram))))})
        EXPECT_THAT(sentByBoard(payload, 500).heard, testing::ElementsAre(wmbus::Reception{telegram}));
}

TEST(Boards, WhatIsNoTelegramIsCounted)
{
    const Bytes telegram = from(Water).plain(litres(1));
    const std::pair<Bytes, wmbus::RadioFault> cases[] = {
        {Bytes(telegram.begin(), telegram.end() - 1), wmbus::RadioFault::WrongLength},
        {toBytes(asBytes(R"({"total_m3": 1.5})")), wmbus::RadioFault::NoFrame}};
    for (const auto& [payload, fault] : cases) {
        const auto output = sentByBoard(payload, 500);
        EXPECT_THAT(output.heard, testing::IsEmpty());
        EXPECT_THAT(output.skipped, testing::ElementsAre(testing::Field(&wmbus::Driver::Skipped::fault, fault)));
    }
}

} // namespace bridge::test
