#include "app/lists/headings.h"

#include "app/system/qt_text.h"
#include "base/text.h"
#include "meterdb/meters/meter_fields.h"

#include <map>

namespace bridge::app {
namespace {

/// Lower case, without accents, spaces or punctuation.
std::string folded(std::string_view heading)
{
    std::string letters;
    for (const QChar character : toQt(heading)
                                     .toLower()
                                     .replace(u'ø', u'o')
                                     .replace(u'æ', u'a')
                                     .replace(u'ł', u'l')
                                     .normalized(QString::NormalizationForm_D))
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
    {Role::Own, "versionhex mediumhex modbusslot standsinfor versionindoubt", ""},
    {Role::OtherKey, "hash md5 token mac",
     "uuid guid deveui appeui joineui appkey appskey applicationkey nwkkey nwkskey networkkey lora sigfox nbiot iccid "
     "imei imsi apikey publickey licen lizenz otaa joinkey sessionkey keyid recordid checksum prufsumme"},
    {Role::Key, "cle clef dek cleaes klic",
     "key schlussel schluessel nyckel nogle nokkel chiffrement cryptage chiave clave chave klucz sleutel avain aes "
     "sifrovac kulcs"},
    {Role::Primary, "prim pa", "primar primair primaer primadr primaddr"},
    {Role::Other,
     "pos position plz zip typ type medium version model modell menge quantity lp row zeile line item index lfd lfdnr "
     "floor etage stock",
     "customer kund client account konto contract vertrag order auftrag bestell artikel article datum date baujahr "
     "year zahlerstand reading liefer "
     "modelname typename productname deliver rechnung invoice postal postleit telef phone stockwerk geschoss"},
    {Role::Manufacturer, "man mfr mfct manuf maker flag vendor vendorid make manufacturerid",
     "manufacturercode herstellercode herstellerk herstellerid tillverkar fabricant fabrikant fabricante producent "
     "produttore"},
    {Role::RadioId, "", "sekundar sekundaer secondary"},
    {Role::Radio, "funk radio wmbus wirelessmbus oms", ""},
    {Role::Id, "id sn ident identification meter zahler zaehler matare maler",
     "serial serie seryjn meterid meterno meternr meternum deviceid deviceno devicenum zahlern zaehlern zahlerid "
     "zaehlerid geraten geraeten gerateid identn idn matarn matarid malern malerid compteur matricola licznik contador "
     "fabrikn fabrikationsn fabrication fabryczn eigentumsn vyrobn wodomierz"},
    {Role::Manufacturer, "fabrikat", "manufacturer hersteller"},
    {Role::AnyNumber, "device gerat adresse address adress adr nummer number numero numer cislo nr no", ""},
    {Role::Name, "nom nome nombre naam flat room raum ort label we unit rum",
     "name namn navn nazwa wohnung location apartment appartement lagenhet lejlighed bezeichnung description einbauort "
     "standort"},
});

bool hasAnyOf(std::string_view letters, std::string_view words)
{
    return std::ranges::any_of(split(words, ' '),
                               [&](std::string_view word) { return !word.empty() && contains(letters, word); });
}

/// As in "radio number", "Funk-ID" and "numer radiowy"; but not "radio mode".
bool namesRadioNumber(std::string_view letters)
{
    const auto standsAtAnEnd = [&](std::string_view word) {
        return letters.starts_with(word) || letters.ends_with(word);
    };
    return hasAnyOf(letters, "funk radio wmbus wireless modul transmitter sender") &&
           (hasAnyOf(letters, "num adr addr seri cislo") ||
            std::ranges::any_of(split("id nr no sn", ' '), standsAtAnEnd));
}

bool namesRadioKey(std::string_view letters)
{
    return (contains(letters, "mbus") || letters.starts_with("oms")) && hasAnyOf(letters, "key schlussel schluessel");
}

Role lookUp(const std::string& letters)
{
    if (namesRadioKey(letters))
        return Role::RadioKey;
    // The usual fields are in suppliers' lists too, under many headings.
    for (const meterdb::MeterField& field : meterdb::meterFields())
        if ((field.isSeldomUsed || field.since > 0) && folded(field.name) == letters)
            return Role::Own;
    for (const Vocabulary& words : Vocabularies)
        if ((!letters.empty() && std::ranges::count(split(words.whole, ' '), letters) > 0) ||
            hasAnyOf(letters, words.within) || (words.role == Role::RadioId && namesRadioNumber(letters)))
            return words.role;
    return Role::Unknown;
}

} // namespace

bool namesKeyProperty(std::string_view heading)
{
    const std::string letters = folded(heading);
    return hasAnyOf(letters, "index version typ mode slot num length bits has set present vorhanden verschl") ||
           letters.ends_with("no") || letters.ends_with("nr");
}

bool isOneOf(Role role, std::initializer_list<Role> roles)
{
    return std::ranges::count(roles, role) > 0;
}

Role roleOf(std::string_view heading)
{
    constexpr std::size_t LongestHeading = 60;
    constexpr std::size_t MostRemembered = 1000;
    // XML repeats a few names for every meter.
    thread_local std::map<std::string, Role, std::less<>> remembered;
    if (heading.size() > LongestHeading)
        return Role::Unknown;
    if (const auto known = remembered.find(heading); known != remembered.end())
        return known->second;
    if (remembered.size() == MostRemembered)
        remembered.clear();
    return remembered.emplace(heading, lookUp(folded(heading))).first->second;
}

} // namespace bridge::app
