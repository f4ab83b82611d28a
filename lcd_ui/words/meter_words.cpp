#include "lcd_ui/words/meter_words.h"

#include "lcd_ui/words/phrases.h"

namespace bridge::lcd {
namespace {

template <typename Code>
struct Worded {
    Code code;
    Phrase words;
};

template <typename Code, std::size_t Size>
std::optional<Phrase> lookUpWords(const std::array<Worded<Code>, Size>& table, Code code)
{
    for (const Worded<Code>& entry : table)
        if (entry.code == code)
            return entry.words;
    return std::nullopt;
}

using wmbus::Verdict;

// clang-format off
constexpr auto WordsForMedia = std::to_array<Worded<Byte>>({
    {0x00, {"Other", "Övrigt", "Sonstige"}},
    {0x01, {"Oil", "Olja", "Öl"}},
    {0x02, {"Electric", "El", "Strom"}},
    {0x03, everywhere("Gas")},
    {0x04, {"Heat", "Värme", "Wärme"}},
    {0x05, {"Steam", "Ånga", "Dampf"}},
    {0x06, {"WarmWater", "Varmvattn", "WarmWass."}},
    {0x07, {"Water", "Vatten", "Wasser"}},
    {0x08, {"Heat cost", "Fördelare", "Heizkost."}},
    {0x0A, {"Cooling", "Kyla", "Kälte"}},
    {0x0B, {"Cool. in", "Kyla fram", "Kälte VL"}},
    {0x0C, {"Heat in", "Värme frm", "Wärme VL"}},
    {0x0D, {"Heat/cool", "Värme/kyl", "Wärm/Kält"}},
    {0x15, {"Hot water", "Hetvatten", "HeißWass."}},
    {0x16, {"ColdWater", "Kallvattn", "KaltWass."}},
    {0x18, {"Pressure", "Tryck", "Druck"}},
    {0x1A, {"Smoke", "Rök", "Rauch"}},
    {0x1B, {"Room", "Rum", "Raum"}},
    {0x28, {"Sewage", "Avlopp", "Abwasser"}},
    {0x32, everywhere("Repeater")},
    {0x37, everywhere("Adapter")},
});

constexpr Phrase UnknownCi{"Unknown CI", "Okänt CI", "CI unbekannt"};
constexpr auto WordsForVerdicts = std::to_array<Worded<Verdict>>({
    {Verdict::NoKey, {"Encrypted", "Krypterat", "Verschlüsselt"}},
    {Verdict::UnknownCipher, {"Unknown cipher", "Okänt chiffer", "Chiffre fremd"}},
    {Verdict::WrongKey, {"Decrypt error", "Fel nyckel", "Schlüssel falsch"}},
    {Verdict::UnknownFormat, {"Unknown format", "Okänt format", "Format fehlt"}},
    {Verdict::MakerFormat, {"Maker's format", "Eget format", "Eigenes Format"}},
    {Verdict::UnknownCi, UnknownCi},
    {Verdict::UnknownControl, UnknownCi},
    {Verdict::Alarm, {"Alarm", "Larm", "Alarm"}},
    {Verdict::ApplicationError, {"Meter fault", "Mätarfel", "Zählerfehler"}},
    {Verdict::FormatFrame, {"Format frame", "Formatram", "Formatrahmen"}},
    {Verdict::Fragment, everywhere("Fragment")},
    {Verdict::NothingMeasured, {"No values", "Inga värden", "Keine Werte"}},
    {Verdict::NoCounter, {"No counter", "Räknare saknas", "Ohne Zählwert"}},
    {Verdict::NoDate, {"Clock not set", "Klocka ej ställd", "Uhr fehlt"}},
    {Verdict::ImpossibleCipherLength, {"Unknown cipher", "Okänt chiffer", "Chiffre fremd"}},
    {Verdict::Damaged, {"Damaged", "Skadat", "Beschädigt"}},
});

constexpr auto WordsForCiphers = std::to_array<Worded<Byte>>({
    {1, everywhere("AES_COUNTER")}, {2, everywhere("DES_CBC_0")}, {3, everywhere("DES_CBC_NO")},
    {4, everywhere("AES_CBC_0")}, {5, everywhere("AES_CBC_NO")}, {7, everywhere("AES_CBC_MAC")},
    {10, everywhere("AES_CCM")}, {15, everywhere("AES_CBC_15")},
});
// clang-format on

} // namespace

std::optional<Phrase> mediumWords(Byte medium)
{
    return lookUpWords(WordsForMedia, medium);
}

Phrase statusWords(const std::optional<meterdb::LastTelegram>& last)
{
    if (!last)
        return {"Unknown", "Okänd", "Unbekannt"};
    const Phrase opened = last->protection == wmbus::Protection::None
                              ? Phrase{"Unencrypted", "Okrypterat", "Klartext"}
                              : Phrase{"Decrypted", "Dekrypterat", "Entschlüsselt"};
    return lookUpWords(WordsForVerdicts, last->verdict).value_or(opened);
}

Phrase encryptionWords(const meterdb::LastTelegram& last)
{
    const bool isPlain = last.protection == wmbus::Protection::None || last.protection == wmbus::Protection::Unknown;
    return lookUpWords(WordsForCiphers, last.encryptionMethod).value_or(isPlain ? say::None : say::Reserved);
}

} // namespace bridge::lcd
