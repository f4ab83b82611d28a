#include "app/lists/headings.h"

#include "app/control/json.h"
#include "base/text.h"

namespace bridge::app {
namespace {

/// Lower case, without accents, spaces or punctuation.
std::string folded(std::string_view heading)
{
    std::string letters;
    for (const QChar character :
         toQt(heading).toLower().replace(u'ø', u'o').replace(u'æ', u'a').normalized(QString::NormalizationForm_D))
        if (character.isLetterOrNumber() && character.unicode() < 0x80)
            letters += character.toLatin1();
    return letters;
}

struct Vocabulary {
    Role role;
    /// The whole heading; and words that count anywhere in it.
    std::string_view whole;
    std::string_view within;
};

// The first that fits wins, so that "meter key" is a key and "meter name" a name.
constexpr auto Vocabularies = std::to_array<Vocabulary>({
    {Role::Own, "versionhex mediumhex locked container layouts wireid adapter", ""},
    {Role::Key, "cle clef dek cleaes klic",
     "key schlussel schluessel nyckel nogle nokkel chiffrement cryptage chiave clave chave klucz sleutel avain aes"},
    {Role::Primary, "prim pa", "primar primair primaer primadr primaddr"},
    {Role::Other, "pos position plz zip typ type medium version model modell menge quantity",
     "customer kund client order auftrag bestell artikel article datum date baujahr year zahlerstand reading"},
    {Role::Manufacturer, "man mfr mfct manuf maker flag vendor vendorid make manufacturerid",
     "manufacturercode herstellercode herstellerk herstellerid tillverkar fabricant fabrikant fabricante producent "
     "produttore"},
    {Role::Id, "id sn ident identification adresse address adress adr nummer number numero",
     "serial serie meterid meterno meternr meternum deviceid deviceno devicenum zahlern zaehlern zahlerid zaehlerid "
     "geraten "
     "geraeten gerateid sekundar sekundaer secondary funkadr funkid radioid radioaddr identn idn matarn matarid malern "
     "malerid "
     "compteur matricola licznik contador fabrikn fabrikationsn fabrication"},
    {Role::Manufacturer, "fabrikat", "manufacturer hersteller"},
    {Role::Id, "meter zahler zaehler matare maler device gerat", ""},
    {Role::Name, "nom nome nombre naam flat room raum ort label we unit rum",
     "name namn navn nazwa wohnung location apartment appartement lagenhet lejlighed bezeichnung description einbauort "
     "standort"},
});

} // namespace

Role roleOf(std::string_view heading)
{
    constexpr std::size_t LongestHeading = 60;
    const std::string letters = heading.size() <= LongestHeading ? folded(heading) : "";
    for (const Vocabulary& words : Vocabularies) {
        const auto isWhole = [&](std::string_view word) { return !word.empty() && letters == word; };
        const auto isWithin = [&](std::string_view word) { return !word.empty() && contains(letters, word); };
        if (std::ranges::any_of(split(words.whole, ' '), isWhole) ||
            std::ranges::any_of(split(words.within, ' '), isWithin))
            return words.role;
    }
    return Role::Unknown;
}

} // namespace bridge::app
