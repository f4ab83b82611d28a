#pragma once

#include "support/samples.h"
#include "wmbus/demo/maker_composer.h"
#include "wmbus/link/crc.h"
#include "wmbus/makers/diehl.h"
#include "wmbus/security/derivation.h"
#include "wmbus/security/primitives.h"

#include <numeric>

/// A telegram in each maker's format, built here from its layout, with the records that it stands for.
namespace bridge::test {

inline const Key ShortKey = Key::parse("1122334455667788").value();

inline wmbus::Composer madeBy(std::string_view makerVersionAndMedium, const Key& key = RightKey)
{
    return from(Address::parse(fmt::format("87654321.{}", makerVersionAndMedium)).value(), 1, key);
}

inline Bytes paddedTo(std::size_t size, const wmbus::Composer& sender, std::string_view layers)
{
    Bytes bytes = hex(layers);
    bytes.resize(size - 10);
    return sender.telegram(bytes);
}

inline Bytes patched(Bytes telegram, std::size_t at, std::string_view replacement)
{
    std::ranges::copy(hex(replacement), telegram.begin() + static_cast<std::ptrdiff_t>(at));
    return telegram;
}

inline Bytes scrambled(Bytes telegram, const Key& key = ShortKey)
{
    std::ranges::copy(wmbus::makers::unscramble(telegram, key), telegram.begin() + 15);
    return telegram;
}

/// In the clear, from 87654321.HYD.20.04.
inline Bytes diehlRealData(const Bytes& records)
{
    const auto sum = static_cast<Byte>(std::accumulate(records.begin(), records.end(), 0) | 0x10);
    const Bytes body = hex("44 2423 20 04 21436587 7A 01 00") + Bytes{static_cast<Byte>(records.size()), sum} + records;
    return Bytes{static_cast<Byte>(body.size())} + body;
}

/// On 2026-03-15 at 09:30, 24 litres and 350 hours after the monthly reading, with a leak.
inline Bytes apatorNa1(std::uint32_t litres, const Key& key = RightKey)
{
    Bytes plain{0x2F, static_cast<Byte>(litres & 15)};
    appendLittleEndian(plain, litres >> 4, 3);
    appendLittleEndian(plain, 826'882'200, 4);
    plain = plain + hex("5E 04 060000 08 00");
    const Bytes start = madeBy("APA.14.07").telegram(hex("A0 33 00") + Bytes(16, 0));
    return toBytes(ByteView(start).first(13)) +
           wmbus::crypto::aesCbcEncrypt(key, wmbus::mode5Iv(madeBy("APA.14.07").meter, 0x33), plain);
}

inline Bytes encryptedQundis(const wmbus::Composer& sender, Bytes block, std::optional<Address> meter = {})
{
    const Bytes iv = wmbus::mode5Iv(meter.value_or(sender.meter), block[2]);
    block[4] = 0x35;
    std::ranges::copy(wmbus::crypto::aesCbcEncrypt(sender.key, iv, ByteView(block).subspan(5)), block.begin() + 5);
    return wmbus::qundisTelegram(sender, block, meter);
}

inline Bytes throughApatorRelay(const Bytes& original)
{
    Bytes relayed = toBytes(ByteView(original).first(10)) + hex("B6 0A FFFFF545") +
                    toBytes(ByteView(original).subspan(2, 2)) + hex("01020304") +
                    toBytes(ByteView(original).subspan(10));
    relayed[0] = static_cast<Byte>(relayed.size() - 1);
    return patched(relayed, 2, "1486");
}

struct MakerSample {
    std::string name;
    std::string format;
    Bytes telegram;
    std::string translation;
    std::string meter = {};
    Key key = RightKey;
};

inline std::vector<MakerSample> makerSamples()
{
    // 9F33 is 2025-12-31 and 6F34 is 2026-03-15, packed; 3F3C and 4F33 are the same in type G.
    const std::string qundis = "0C13 45230100 4C13 00200100 426C 3F3C CC0813 00200100 C2086C 3F3C 326C FFFF";
    const Bytes qundisBlock = wmbus::qundisWaterBlock(12345, 12000);
    const Bytes apator162 = wmbus::apator162Telegram(madeBy("APA.05.07"), 12345);
    const Bytes itn30 = paddedTo(26, madeBy("APA.04.08"), "A0 A100 00 F401 0000 3900 6F34");
    const std::string itn30Records = "036E 390000 436E F40100 426C 3E34 026C 4F33";
    const Bytes realData = hex("0C06 45230100 0C14 00200100 0A5A 3706");
    return {
        {"TechemAllocator", "Techem heat cost allocator",
         wmbus::techemAllocatorTelegram(madeBy("TCH.69.80"), 40000, 500),
         "036E 409C00 436E F40100 426C 3F3C 0265 5C08 0259 230F 026C 4F33"},
        {"TechemAllocator94", "Techem heat cost allocator",
         paddedTo(52, madeBy("TCH.94.80"), "A2 0F 9F33 F401 F006 3900 77 5C08 230F"),
         "036E 390000 436E F40100 426C 3F3C 0265 5C08 0259 230F 026C 4F33"},
        {"TechemWater", "Techem water meter", paddedTo(47, madeBy("TCH.74.72"), "A2 06 9F33 60EA F006 1027"),
         "0415 70110100 4415 60EA0000 426C 3F3C 026C 4F33"},
        {"TechemWaterLaterInTheDueYear", "Techem water meter",
         paddedTo(48, madeBy("TCH.95.62"), "A2 06 2134 0100 F006 0200"),
         "0415 03000000 4415 01000000 426C 4131 026C 4F33"},
        {"TechemWaterOnTheDueDay", "Techem water meter", paddedTo(48, madeBy("TCH.70.62"), "A2 06 9F33 0100 F019 0000"),
         "0415 01000000 4415 01000000 426C 3F3C"},
        {"TechemWater50", "Techem water meter, version 50", paddedTo(55, madeBy("TCH.50.72"), "A2 0C00 6F34 010203"),
         "0415 01020300 026C 4F33"},
        {"TechemHeat", "Techem heat meter", paddedTo(55, madeBy("TCH.45.43"), "A1 00 9F33 000001 18 050001 8007"),
         "0406 05000200 4406 00000100 426C 3F3C 026C 4F33"},
        {"TechemHeatInMegajoules", "Techem heat meter",
         paddedTo(56, madeBy("TCH.27.C3"), "A2 12 9F33 100000 18 050000"), "040E 15000000 440E 10000000 426C 3F3C"},
        {"TechemSmoke", "Techem smoke alarm", paddedTo(42, madeBy("TCH.76.F0"), "A0 01 9F33"), "01FD17 01 426C 3F3C"},
        {"Qundis", "Qundis walk-by", wmbus::qundisTelegram(madeBy("QDS.19.07"), qundisBlock), qundis},
        {"QundisThroughModule", "Qundis walk-by", wmbus::qundisTelegram(madeBy("LSE.19.37"), qundisBlock, Water),
         qundis, Water.text()},
        {"QundisEncrypted", "Qundis walk-by", encryptedQundis(madeBy("QDS.19.07"), qundisBlock), qundis},
        {"QundisEncryptedThroughModule", "Qundis walk-by", encryptedQundis(madeBy("QDS.19.37"), qundisBlock, Water),
         qundis, Water.text()},
        {"Apator162", "Apator AT-WMBUS-16-2", apator162, "0413 39300000 046D 1E094F33"},
        {"Apator162Relayed", "Apator AT-WMBUS-16-2", throughApatorRelay(apator162), "0413 39300000 046D 1E094F33",
         "87654321.APA.05.07"},
        {"ApatorNa1", "Apator APT-WMBUS-NA-1", apatorNa1(12345),
         "0413 39300000 4413 21300000 426C 5C32 046D 1E094F33 01FD17 08"},
        {"Apator08", "Apator AT-WMBUS-08", paddedTo(29, madeBy("APT.0F.0F"), "A0 AD900000 0040 03 0000000005 FF 04"),
         "0413 39300000"},
        {"Apator08Long", "Apator AT-WMBUS-08",
         patched(patched(paddedTo(116, madeBy("APT.03.03"), "A0 AB900000"), 23, "FF01"), 73, "03"), "0413 39300000"},
        {"ApatorItn30", "Apator E-ITN 30.51", itn30, itn30Records},
        {"ApatorItn30Relayed", "Apator E-ITN 30.51", throughApatorRelay(itn30), itn30Records, "87654321.APA.04.08"},
        {"ApatorItn40", "Apator E-ITN 40",
         patched(patched(paddedTo(65, madeBy("APA.0D.08"), "A0 0000 2100"), 51, "3900 F401"), 59, "6F34"),
         "036E 390000 436E F40100 426C 3F3C 026C 4F33"},
        {"DiehlRealData", "Diehl real data", scrambled(diehlRealData(realData)), toHex(realData), "87654321.HYD.20.04",
         ShortKey},
        {"DiehlRealDataUnscrambled", "Diehl real data", diehlRealData(realData), toHex(realData), "87654321.HYD.20.04"},
        {"DiehlIzar", "Diehl IZAR", hex("1944A511050721436587A21122331322DA4D6ED19E0999EEA8FB"),
         "0413 39300000 4413 E02E0000 426C 3F3C", "87654321.DME.05.07"},
        {"DiehlIzarShort", "Diehl IZAR, short", scrambled(madeBy("SAP.BC.01").telegram(hex("A0 712F0313 4B 39300000"))),
         "0413 39300000", "87654321.SAP.00.07", ShortKey},
        {"Bfw", "BFW 240 radio",
         patched(paddedTo(55, madeBy("BFW.02.08"), "7A 01 00 0000 2F2F 011F 01F4 0039"), 52, "150326"),
         "036E 390000 436E F40100 026C 4F33"},
        {"Zenner", "Zenner EDC B.One", madeBy("ZRI.0B.16").mode5(hex("0F 00 00000080 E02E0000 39300000")),
         "0413 39300000 840413 E02E0000"},
    };
}

inline MakerSample makerSample(std::string_view name)
{
    for (MakerSample& sample : makerSamples())
        if (sample.name == name)
            return sample;
    throw std::invalid_argument("no such sample");
}

} // namespace bridge::test
