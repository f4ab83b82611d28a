#include "lcd_ui/words/setting_words.h"

#include "lcd_ui/words/phrases.h"

#include <algorithm>

namespace bridge::lcd {
namespace {

using config::Setting;

struct ChoiceWords {
    std::string_view name;
    Phrase label;
    /// For a name that means something else in other settings.
    std::optional<Setting> only = {};
};

// clang-format off
constexpr auto WordsForSettings = std::to_array<SettingWords>({
    {Setting::GlobalKey, {"Global key", "Global nyckel", "Globaler Schlüssel"},
     {"Tried on every meter after its own key.", "Provas på varje mätare efter dess egen nyckel.",
      "Wird bei jedem Zähler nach dessen Schlüssel versucht."}},
    {Setting::WirelessMode, {"Wireless mode", "Radioläge", "Funkmodus"},
     {"What the radios listen for. Most meters send T or C.", "Vad radion lyssnar efter. De flesta mätare sänder T eller C.",
      "Worauf der Funk hört. Die meisten Zähler senden T oder C."}},
    {Setting::Fifo, {"Autoinst. FIFO", "Autoinst. FIFO", "Autoinst. FIFO"},
     {"In continuous installation, a full list drops the meter heard longest ago.",
      "Vid löpande installation släpper en full lista den mätare som varit tyst längst.",
      "Bei dauerhafter Installation verliert eine volle Liste den am längsten stillen Zähler."}},
    {Setting::InstallTime, {"Install time", "Installationstid", "Installationsdauer"},
     {"How long an installation lasts.", "Hur länge en installation pågår.", "Wie lange eine Installation läuft."}},
    {Setting::InstallMode, {"Install mode", "Installationsläge", "Installationsart"},
     {"Whether any telegram installs a meter, or only its installation request.",
      "Om varje telegram installerar en mätare, eller bara dess begäran.",
      "Ob jedes Telegramm einen Zähler installiert oder nur seine Anforderung."}},
    {Setting::AgeLimit, {"Data age limit", "Åldersgräns", "Altersgrenze"},
     {"A meter with an older telegram stops answering. 0 is no limit.",
      "En mätare med äldre telegram slutar svara. 0 är ingen gräns.",
      "Ein Zähler mit älterem Telegramm antwortet nicht mehr. 0 heißt ohne Grenze."}},
    {Setting::CompactFrames, {"CI=0x79 mode", "Läge för CI=0x79", "Modus für CI=0x79"},
     {"What happens to a compact frame whose format is not known yet.",
      "Vad som händer med en kompakt ram vars format ännu är okänt.",
      "Was mit einem Kompakttelegramm unbekannten Formats geschieht."}},
    {Setting::Baud, {"Baud rate", "Hastighet", "Baudrate"},
     {"It must be the master's.", "Den måste vara samma som masterns.", "Sie muss der des Masters gleichen."}},
    {Setting::SecondaryAddress, {"Sec. address", "Sekundäradress", "Sekundäradresse"},
     {"Of the receiver itself.", "För mottagaren själv.", "Die des Empfängers selbst."}},
    {Setting::PrimaryAddress, {"Prim. address", "Primäradress", "Primäradresse"},
     {"Of the receiver itself. It always answers 251 too.", "För mottagaren själv. Den svarar alltid även på 251.",
      "Die des Empfängers selbst. Auf 251 antwortet er immer."}},
    {Setting::WiredMode, {"Wired mode", "Trådbundet läge", "Drahtmodus"},
     {"Auto sends values where it can. Container sends every telegram as received.",
      "Auto skickar värden när det går. Container skickar varje telegram orört.",
      "Auto sendet Werte, wo es geht. Container sendet jedes Telegramm unverändert."}},
    {Setting::InformationField, {"DIF/VIF mode", "DIF/VIF-läge", "DIF/VIF-Modus"},
     {"What the receiver adds in front of a meter's values.", "Vad mottagaren lägger före en mätares värden.",
      "Was der Empfänger vor die Werte eines Zählers setzt."}},
    {Setting::RecordLayout, {"Record layout", "Postordning", "Datensatzfolge"},
     {"Choose Uniform for a PLC: one template then reads every make of a medium.",
      "Välj Enhetlig för en PLC: en mall läser då alla fabrikat av ett medium.",
      "Für eine SPS Einheitlich wählen: Eine Vorlage liest dann alle Fabrikate eines Mediums."}},
    {Setting::StatusByte, {"Status byte", "Statusbyte", "Statusbyte"},
     {"Whether masters get the status that the meter sent.", "Om mastern får den status som mätaren sände.",
      "Ob der Master den Status des Zählers erhält."}},
    {Setting::ReceiverAccess, {"Receiver access", "Åtkomst mottagare", "Zugriff Empfänger"},
     {"How a master reaches the receiver itself.", "Hur en master når mottagaren själv.",
      "Wie ein Master den Empfänger selbst erreicht."}},
    {Setting::MeterAccess, {"Meter access", "Åtkomst mätare", "Zugriff Zähler"},
     {"Enhanced only suits several receivers on one bus.", "Endast utökad passar för flera mottagare på en buss.",
      "Nur erweitert eignet sich für mehrere Empfänger an einem Bus."}},
    {Setting::Hexdump, {"Hexdump config", "Hexdump-läge", "Hexdump-Modus"},
     {"Serial ports print telegrams and stop answering masters. A sniffer stores nothing.",
      "Serieportarna skriver ut telegram och slutar svara mastern. En sniffer sparar inget.",
      "Serielle Ports geben Telegramme aus und antworten keinem Master. Ein Sniffer speichert nichts."}},
    {Setting::HexdumpBaud, {"Hexdump baud", "Hexdump-hastighet", "Hexdump-Baudrate"},
     {"The speed of the hexdump, at 8N1.", "Hastighet för hexdump, med 8N1.", "Das Tempo des Hexdumps, mit 8N1."}},
    {Setting::Language, {"Language", "Språk", "Sprache"},
     {"The language of this menu.", "Språket i denna meny.", "Die Sprache dieses Menüs."}},
    {Setting::Contrast, {"LCD contrast", "Kontrast", "Kontrast"},
     {"Higher is darker.", "Högre är mörkare.", "Höher ist dunkler."}},
    {Setting::Password, say::Password,
     {"Four digits that open this menu.", "Fyra siffror som öppnar menyn.", "Vier Ziffern, die dieses Menü öffnen."}},
    {Setting::SleepTime, {"Sleep time", "Tid till viloläge", "Zeit bis Ruhe"},
     {"After this long without a key the menu locks. 0 is never.", "Efter så lång tid utan tryck låses menyn. 0 är aldrig.",
      "Nach so langer Zeit ohne Taste wird das Menü gesperrt. 0 heißt nie."}},
    {Setting::SaveInterval, {"Save interval", "Sparintervall", "Speicherintervall"},
     {"A power cut loses the readings since the last save. Saving often wears the memory.",
      "Strömavbrott tappar värden sedan senaste sparning. Tät sparning sliter på minnet.",
      "Ein Stromausfall verliert die Werte seit dem letzten Sichern. Häufiges Sichern verschleißt den Speicher."}},
    {Setting::HistoryDays, {"Days of history", "Dagar i historik", "Tage im Verlauf"},
     {"How long each day's reading is kept. A lower number deletes the older ones.",
      "Hur länge varje dags mätarställning sparas. Ett lägre tal raderar de äldre.",
      "Wie lange der Stand jedes Tages bleibt. Eine kleinere Zahl löscht die älteren."}},
    // These are only on the web page.
    {Setting::TimeZone, {"Time zone", "Tidszon", "Zeitzone"},
     {"Where a day ends: a name such as Europe/Berlin, or system.", "Var ett dygn slutar: ett namn som Europe/Stockholm, eller system.",
      "Wo ein Tag endet: ein Name wie Europe/Berlin, oder system."}},
    {Setting::ClockTrust, {"Trust the clock", "Lita på klockan", "Der Uhr trauen"},
     {"Without a battery, the clock counts as unset until network time, a person or the meters confirm it.",
      "Utan batteri räknas klockan som oställd tills nätverkstid, en person eller mätarna bekräftar den.",
      "Ohne Batterie gilt die Uhr als nicht gestellt, bis Netzzeit, eine Person oder die Zähler sie bestätigen."}},
    {Setting::InstallFilter, {"Install filter", "Installationsfilter", "Installationsfilter"},
     {"Only this manufacturer and medium are installed, as in KAM/07 or any/water.",
      "Bara denna tillverkare och detta medium installeras, till exempel KAM/07 eller any/water.",
      "Nur dieser Hersteller und dieses Medium werden installiert, etwa KAM/07 oder any/water."}},
    {Setting::FrequencyTrim, {"Frequency trim", "Frekvensjustering", "Frequenzabgleich"},
     {"Tunes an SDR stick, in steps of 38 Hz.", "Justerar en SDR-sticka, i steg om 38 Hz.",
      "Stimmt einen SDR-Stick ab, in Schritten von 38 Hz."}},
});

constexpr auto WordsForChoices = std::to_array<ChoiceWords>({
    {"off", {"Off", "Av", "Aus"}},
    {"on", {"On", "På", "Ein"}},
    {"snd-ir", {"Only SND_IR", "Endast SND_IR", "Nur SND_IR"}},
    {"all", {"Prim. + Sec. + 251", "Prim. + Sek. + 251", "Prim. + Sek. + 251"}, Setting::ReceiverAccess},
    {"all", {"Prim.+Sec.+enhanced", "Prim.+Sek.+utökad", "Prim.+Sek.+erweit."}, Setting::MeterAccess},
    {"all", say::All},
    {"ignore", {"Ignore telegram", "Ignorera telegram", "Ignorieren"}},
    {"container", say::Container},
    {"auto", say::Auto},
    {"always", {"Always", "Alltid", "Immer"}},
    {"confirmed", {"Once confirmed", "När bekräftad", "Wenn bestätigt"}},
    {"address", {"Address", "Adress", "Adresse"}},
    {"address-age", {"Address, age", "Adress, ålder", "Adresse, Alter"}},
    {"address-age-rssi", {"Address, age, RSSI", "Adress, ålder, RSSI", "Adresse,Alter,RSSI"}},
    {"zero", {"Always 0x00", "Alltid 0x00", "Immer 0x00"}},
    {"meter", {"The meter's own", "Mätarens egen", "Wie vom Zähler"}, Setting::RecordLayout},
    {"uniform", {"Uniform", "Enhetlig", "Einheitlich"}},
    {"fixed", {"Fixed", "Fast", "Fest"}},
    {"meter", {"Wireless status", "Mätarens status", "Status des Zählers"}},
    {"251-only", {"Address 251 only", "Endast adress 251", "Nur Adresse 251"}},
    {"enhanced-only", {"Enhanced only", "Endast utökad", "Nur erweitert"}},
    {"info", {"Info only", "Endast info", "Nur Info"}},
    {"telegram", {"Info + telegram", "Info + telegram", "Info + Telegramm"}},
    {"info-sniffer", {"Info only, sniffer", "Bara info, sniffer", "Nur Info, Sniffer"}},
    {"telegram-sniffer", everywhere("Info + Tgm, sniffer")},
    {"english", everywhere("English")},
    {"swedish", everywhere("Svenska")},
    {"german", everywhere("Deutsch")},
    {"Ca-wide", {"Ca wide", "Ca bred", "Ca breit"}},
    {"Cb-wide", {"Cb wide", "Cb bred", "Cb breit"}},
    {"C-wide", {"C wide", "C bred", "C breit"}},
});
// clang-format on

} // namespace

bool hasWords(Setting setting)
{
    return std::ranges::count(WordsForSettings, setting, &SettingWords::setting) > 0;
}

const SettingWords& wordsOf(Setting setting)
{
    const auto* found = std::ranges::find(WordsForSettings, setting, &SettingWords::setting);
    return WordsForSettings.at(static_cast<std::size_t>(found - WordsForSettings.begin()));
}

Phrase wordsOf(const config::Choice& choice, Setting setting)
{
    for (const ChoiceWords& words : WordsForChoices)
        if (words.name == choice.name && words.only.value_or(setting) == setting)
            return words.label;
    return everywhere(choice.name);
}

} // namespace bridge::lcd
