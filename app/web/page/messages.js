// The page's words for the appliance's refusals, warnings and problems, by their codes: English, German and Swedish.

/** @satisfies {Record<string, [string, string, string]>} */
export const MESSAGES = {
    "needs-password": [
        "This needs the page's password once more, and was left out.",
        "Dafür ist das Passwort der Seite noch einmal nötig; es wurde ausgelassen.",
        "Detta kräver sidans lösenord en gång till, och utelämnades.",
    ],
    "too-many-tries": ["Too many wrong tries. Wait {0} s.", "Zu viele Fehlversuche. Warten Sie {0} s.", "För många felaktiga försök. Vänta {0} s."],
    "list-password-wrong": [
        "The file's password is wrong. Kamstrup often uses the customer number.",
        "Das Passwort der Datei ist falsch. Kamstrup nimmt oft die Kundennummer.",
        "Filens lösenord är fel. Kamstrup använder ofta kundnumret.",
    ],
    "password-wrong": ["The password is wrong.", "Das Passwort ist falsch.", "Lösenordet är fel."],
    "code-wrong": [
        "The code is wrong. It is new at each start of the unit.",
        "Der Code ist falsch. Er ist nach jedem Start des Geräts neu.",
        "Koden är fel. Den är ny vid varje start av enheten.",
    ],
    "password-is-set": [
        "A password has been set meanwhile. Load the page again.",
        "Inzwischen wurde ein Passwort gesetzt. Laden Sie die Seite neu.",
        "Ett lösenord har angetts under tiden. Läs in sidan igen.",
    ],
    "password-length": ["A password has {0} to {1} characters.", "Ein Passwort hat {0} bis {1} Zeichen.", "Ett lösenord har {0} till {1} tecken."],
    "same-passwords": [
        "The two logins need different passwords.",
        "Die beiden Zugänge brauchen verschiedene Passwörter.",
        "De två inloggningarna behöver olika lösenord.",
    ],
    "only-reads": ["This login only reads.", "Dieser Zugang darf nur lesen.", "Den här inloggningen får bara läsa."],
    busy: [
        "Another file is being uploaded. Try again in a moment.",
        "Eine andere Datei wird gerade hochgeladen. Versuchen Sie es gleich noch einmal.",
        "En annan fil laddas upp. Försök igen om en stund.",
    ],
    "store-failing": [
        "The unit cannot write to its storage, so nothing was changed.",
        "Das Gerät kann seinen Speicher nicht beschreiben; es wurde nichts geändert.",
        "Enheten kan inte skriva till sin lagring, så inget ändrades.",
    ],
    "loses-key": [
        "The present key opens meter {0}, and the new one does not. Only a backup or a key list can bring it back.",
        "Der bisherige Schlüssel öffnet Zähler {0}, der neue nicht. Nur eine Sicherung oder eine Schlüsselliste bringt ihn zurück.",
        "Den nuvarande nyckeln öppnar mätare {0}, men inte den nya. Bara en säkerhetskopia eller nyckellista kan få tillbaka den.",
    ],
    "odd-reading": [
        "The reading {0} does not fit meter {2}, which last sent {3}. Check the unit, and which reading is which.",
        "Der Stand {0} passt nicht zu Zähler {2}, der zuletzt {3} gesendet hat. Prüfen Sie die Einheit und ob die Stände vertauscht sind.",
        "Ställningen {0} passar inte mätare {2}, som senast sände {3}. Kontrollera enheten och vilken ställning som är vilken.",
    ],
    "bills-unheard": [
        "Meter {0} was never heard, and is billed up to {1}. If its id was only mistyped, use “Undo the exchange” instead.",
        "Zähler {0} wurde nie empfangen und wird bis {1} abgerechnet. War nur die Nummer vertippt, nehmen Sie „Austausch zurücknehmen“.",
        "Mätare {0} har aldrig hörts och debiteras till {1}. Om numret bara var felskrivet, använd ”Ångra bytet”.",
    ],
    "exchange-long-ago": [
        "The exchange is dated back to {0}. What the old meter has sent since is left out.",
        "Der Austausch wird auf {0} zurückdatiert. Was der alte Zähler seither gesendet hat, entfällt.",
        "Bytet dateras till {0}. Det som den gamla mätaren har sänt sedan dess utelämnas.",
    ],
    "moves-meter": [
        "Meter {0} is in the list already, and may be another flat's. It leaves its own address and Modbus slot.",
        "Zähler {0} steht schon in der Liste und gehört vielleicht zu einer anderen Wohnung. Er gibt seine Adresse und seinen Modbus-Platz auf.",
        "Mätare {0} finns redan i listan och kan tillhöra en annan lägenhet. Den lämnar sin adress och Modbus-plats.",
    ],
    "keeps-stand-in": [
        "Meter {0} only has the same id as “{1}”. It takes that name for good, and the list's key is dropped. If it is a neighbour's, give it another name.",
        "Zähler {0} hat nur dieselbe Nummer wie „{1}“. Er übernimmt diesen Namen endgültig, und der Schlüssel der Liste entfällt. Gehört er einem Nachbarn, geben Sie ihm einen anderen Namen.",
        "Mätare {0} har bara samma nummer som ”{1}”. Den tar namnet för gott och listans nyckel tas bort. Om den är en grannes, ge den ett annat namn.",
    ],
    "renames-entry": [
        "Meter {1} only has the same id as “{0}”, and it is that entry which gets the new name. If the meter is a neighbour's, give it its own key, or none, with the name.",
        "Zähler {1} hat nur dieselbe Nummer wie „{0}“, und dieser Eintrag bekommt den neuen Namen. Gehört der Zähler einem Nachbarn, geben Sie ihm mit dem Namen seinen eigenen Schlüssel oder keinen.",
        "Mätare {1} har bara samma nummer som ”{0}”, och det är den posten som får det nya namnet. Om mätaren är en grannes, ge den sin egen nyckel, eller ingen, med namnet.",
    ],
    "unproven-namesake": [
        "Meter {0} gets a key, while {2} is “{3}” and has none, so that may be a neighbour's. Give {0} a name of its own, or first delete {2}.",
        "Zähler {0} bekommt einen Schlüssel, während {2} „{3}“ heißt und keinen hat, also vielleicht einem Nachbarn gehört. Geben Sie {0} einen eigenen Namen, oder löschen Sie zuerst {2}.",
        "Mätare {0} får en nyckel, medan {2} heter ”{3}” och saknar nyckel, så den kan vara en grannes. Ge {0} ett eget namn, eller ta först bort {2}.",
    ],
    "deletes-days": [
        "Daily readings older than {0} days are deleted.",
        "Tagesstände, die älter als {0} Tage sind, werden gelöscht.",
        "Dagliga ställningar äldre än {0} dagar raderas.",
    ],
    "bad-key": [
        "A key has 32 hex digits, or 16 for some old meters. This one has {0}.",
        "Ein Schlüssel hat 32 Hexziffern, bei manchen alten Zählern 16. Dieser hat {0}.",
        "En nyckel har 32 hexsiffror, eller 16 för vissa gamla mätare. Den här har {0}.",
    ],
    "key-not-hex": [
        "A key has only the digits 0 to 9 and A to F. Look at character {0}.",
        "Ein Schlüssel hat nur die Ziffern 0 bis 9 und A bis F. Prüfen Sie Zeichen {0}.",
        "En nyckel har bara siffrorna 0 till 9 och A till F. Se tecken {0}.",
    ],
    "bad-id": [
        "That is no meter's id. An id has up to 8 digits.",
        "Das ist keine Zählernummer. Eine Nummer hat bis zu 8 Ziffern.",
        "Det är inget mätarnummer. Ett nummer har upp till 8 siffror.",
    ],
    "bad-address": [
        "That is no full address, such as 12345678.ABC.01.07.",
        "Das ist keine vollständige Adresse wie 12345678.ABC.01.07.",
        "Det är ingen fullständig adress, som 12345678.ABC.01.07.",
    ],
    "bad-primary": [
        "A primary address is a number from 0 to 250.",
        "Eine Primäradresse ist eine Zahl von 0 bis 250.",
        "En primäradress är ett tal från 0 till 250.",
    ],
    "no-meter": ["There is no meter {0} in the list.", "Der Zähler {0} steht nicht in der Liste.", "Mätare {0} finns inte i listan."],
    "ambiguous-meter": [
        "Several meters have this id: {0}. Give the full address of one.",
        "Mehrere Zähler haben diese Nummer: {0}. Geben Sie die vollständige Adresse an.",
        "Flera mätare har det numret: {0}. Ange hela adressen för en av dem.",
    ],
    "listed-already": [
        "Meter {0} is in the list already. Open it there to change it.",
        "Zähler {0} steht schon in der Liste. Öffnen Sie ihn dort, um ihn zu ändern.",
        "Mätare {0} finns redan i listan. Öppna den där för att ändra den.",
    ],
    "expected-already": [
        "Meter {0} is expected already, with another name or key. Open it in the list to change it.",
        "Zähler {0} wird schon mit anderem Namen oder Schlüssel erwartet. Öffnen Sie ihn in der Liste.",
        "Mätare {0} väntas redan, med annat namn eller annan nyckel. Öppna den i listan.",
    ],
    "another-flat": [
        "Meter {0} is in the list as “{1}”. If it really is the new one, first replace or delete it there.",
        "Zähler {0} steht als „{1}“ in der Liste. Ist er wirklich der neue, tauschen Sie ihn zuerst dort aus, oder löschen Sie ihn.",
        "Mätare {0} finns i listan som ”{1}”. Om den verkligen är den nya, byt först ut den där, eller ta bort den.",
    ],
    "has-a-place": [
        "Meter {0} has replaced {1} already. If that was a mistake, use “Undo the exchange”. If it has really moved, first replace or delete it there.",
        "Zähler {0} hat schon {1} ersetzt. War das ein Irrtum, nehmen Sie „Austausch zurücknehmen“. Wurde er wirklich versetzt, tauschen Sie ihn zuerst dort aus, oder löschen Sie ihn.",
        "Mätare {0} har redan ersatt {1}. Om det var ett misstag, använd ”Ångra bytet”. Om den verkligen har flyttats, byt först ut den där, eller ta bort den.",
    ],
    "exchanged-since": [
        "Meter {0} was exchanged, and {1} has its place now. To change an earlier exchange, first undo the last.",
        "Zähler {0} wurde ausgetauscht, und {1} hat jetzt seinen Platz. Um einen früheren Austausch zu ändern, nehmen Sie zuerst den letzten zurück.",
        "Mätare {0} har bytts, och {1} har nu dess plats. För att ändra ett tidigare byte, ångra först det senaste.",
    ],
    "restore-undid": [
        "The backup lacks the exchange of meter {0} for {1} on {2}, so reports now do too. If it was real, enter it anew: {3}",
        "In der Sicherung fehlt der Austausch von Zähler {0} gegen {1} am {2}, und nun auch in den Berichten. War er echt, tragen Sie ihn neu ein: {3}",
        "Säkerhetskopian saknar bytet av mätare {0} mot {1} den {2}, och nu gör rapporterna det också. Om det var verkligt, ange det på nytt: {3}",
    ],
    "old-key-deleted": [
        "The key of meter {0}, which {1} had replaced, is deleted too. That exchange stays in reports.",
        "Der Schlüssel von Zähler {0}, den {1} ersetzt hatte, wird mit gelöscht. Der Austausch bleibt in den Berichten.",
        "Nyckeln till mätare {0}, som {1} hade ersatt, tas också bort. Bytet finns kvar i rapporterna.",
    ],
    "replaces-itself": ["That is this meter's own id.", "Das ist die Nummer dieses Zählers selbst.", "Det är den här mätarens eget nummer."],
    "has-readings": [
        "This meter has given readings, so its id was right. Replace it, or delete it with its daily readings.",
        "Dieser Zähler hat Stände geliefert, seine Nummer stimmt also. Tauschen Sie ihn aus, oder löschen Sie ihn samt Tagesständen.",
        "Mätaren har gett ställningar, så numret var rätt. Byt ut den, eller ta bort den med dess dagliga ställningar.",
    ],
    "bad-exchange-day": ["An exchange cannot have been on {0}.", "Ein Austausch kann nicht am {0} gewesen sein.", "Ett byte kan inte ha skett {0}."],
    "bad-reading": [
        "Write a reading as a plain number, in m³, kWh or an allocator's units.",
        "Schreiben Sie einen Stand als einfache Zahl in m³, kWh oder Einheiten.",
        "Skriv ställningen som ett vanligt tal, i m³, kWh eller enheter.",
    ],
    "exchanges-overlap": [
        "The day {0} does not fit the exchange of meter {1} on {3}. If that day is wrong, correct it first.",
        "Der Tag {0} passt nicht zum Austausch von Zähler {1} am {3}. Ist jener Tag falsch, berichtigen Sie ihn zuerst.",
        "Dagen {0} passar inte med bytet av mätare {1} den {3}. Om den dagen är fel, rätta den först.",
    ],
    "perhaps-mistyped": [
        "Meter {0} counts as a real meter that was exchanged. If its id was only mistyped, use “Undo the exchange”.",
        "Zähler {0} gilt als echter Zähler, der ausgetauscht wurde. War nur die Nummer vertippt, nehmen Sie „Austausch zurücknehmen“.",
        "Mätare {0} räknas som en riktig mätare som har bytts. Om numret bara var felskrivet, använd ”Ångra bytet”.",
    ],
    "second-exchange": [
        "This puts meter {0} back by a second exchange, and bills {1} for the time between. If the first was a mistake, use “Undo the exchange” instead.",
        "Zähler {0} kommt durch einen zweiten Austausch zurück, und {1} wird für die Zeit dazwischen abgerechnet. War der erste ein Irrtum, nehmen Sie „Austausch zurücknehmen“.",
        "Mätare {0} kommer tillbaka genom ett andra byte, och {1} debiteras för tiden emellan. Om det första var ett misstag, använd ”Ångra bytet”.",
    ],
    "undo-first": [
        "This meter has come by an exchange. Undo that, and enter it anew with the right id.",
        "Dieser Zähler kam durch einen Austausch. Nehmen Sie ihn zurück, und tragen Sie ihn mit der richtigen Nummer neu ein.",
        "Mätaren kom genom ett byte. Ångra det, och ange det på nytt med rätt nummer.",
    ],
    "undone": [
        "The exchange is undone. To enter it anew: its day was {0}, the final reading {1} and the first reading {2}",
        "Der Austausch ist zurückgenommen. Zum Neueintragen: Sein Tag war {0}, der Endstand {1} und der Anfangsstand {2}",
        "Bytet är ångrat. För att ange det på nytt: dagen var {0}, slutställningen {1} och startställningen {2}",
    ],
    "undo-loses-key": [
        "The key of meter {0} came with the exchange, and is deleted with it.",
        "Der Schlüssel von Zähler {0} kam mit dem Austausch und wird mit ihm gelöscht.",
        "Nyckeln till mätare {0} kom med bytet och tas bort med det.",
    ],
    "cannot-come-back": [
        "Meter {0} has been given another place since. Undo that first.",
        "Zähler {0} hat seither einen anderen Platz bekommen. Nehmen Sie das zuerst zurück.",
        "Mätare {0} har fått en annan plats sedan dess. Ångra det först.",
    ],
    "too-far-back": [
        "This exchange is too far back to be changed.",
        "Dieser Austausch liegt zu weit zurück, um ihn zu ändern.",
        "Bytet ligger för långt tillbaka för att ändras.",
    ],
    "list-full": [
        "The meter list is full. It has room for {0}.",
        "Die Zählerliste ist voll. Sie hat Platz für {0}.",
        "Mätarlistan är full. Den har plats för {0}.",
    ],
    "wire-id-taken": ["Meter {0} has the id {1} on the wire already.", "Zähler {0} hat am Bus schon die Nummer {1}.", "Mätare {0} har redan nummer {1} på bussen."],
    "long-name": ["A name has at most {0} characters.", "Ein Name hat höchstens {0} Zeichen.", "Ett namn har högst {0} tecken."],
    "shared-primary": [
        "Several slaves now have the primary address {0}, so a master gets a collision there.",
        "Mehrere Teilnehmer haben jetzt die Primäradresse {0}; ein Master erhält dort eine Kollision.",
        "Flera enheter har nu primäradress {0}, så mastern får en kollision där.",
    ],
    "stand-in-deleted": [
        "Meter {0} only had the same id as the entry {1}, whose name and key are deleted with it. If it was a neighbour's, add the entry again with its manufacturer.",
        "Zähler {0} hatte nur dieselbe Nummer wie der Eintrag {1}, dessen Name und Schlüssel mit gelöscht sind. Gehörte er einem Nachbarn, legen Sie den Eintrag mit Hersteller neu an.",
        "Mätare {0} hade bara samma nummer som posten {1}, vars namn och nyckel togs bort med den. Om den var en grannes, lägg till posten igen med tillverkare.",
    ],
    "unknown-zone": [
        "There is no such time zone. Choose one such as Europe/Berlin.",
        "Diese Zeitzone gibt es nicht. Wählen Sie etwa Europe/Berlin.",
        "Den tidszonen finns inte. Välj till exempel Europe/Stockholm.",
    ],
    "list-needs-password": [
        "The file is encrypted, and needs its password.",
        "Die Datei ist verschlüsselt und braucht ihr Passwort.",
        "Filen är krypterad och behöver sitt lösenord.",
    ],
    "which-column": [
        "More than one column could be meant: {1}. Choose one above.",
        "Mehrere Spalten kommen in Frage: {1}. Wählen Sie oben eine.",
        "Flera kolumner kan vara menade: {1}. Välj en ovan.",
    ],
    "no-id-column": [
        "No column holds meter ids. Choose one above.",
        "Keine Spalte enthält Zählernummern. Wählen Sie oben eine.",
        "Ingen kolumn innehåller mätarnummer. Välj en ovan.",
    ],
    "doubtful-keys": [
        "A column may hold keys, but nothing says that they are for wireless M-Bus. Choose it above, or None.",
        "Eine Spalte enthält vielleicht Schlüssel, aber nichts weist auf Funk-M-Bus hin. Wählen Sie sie oben, oder „Keine“.",
        "En kolumn kan innehålla nycklar, men inget säger att de gäller trådlös M-Bus. Välj den ovan, eller Ingen.",
    ],
    "key-in-other-column": [
        "A key stands outside the column of keys. Move it, or choose another column above.",
        "Ein Schlüssel steht außerhalb der Schlüsselspalte. Verschieben Sie ihn, oder wählen Sie oben eine andere Spalte.",
        "En nyckel står utanför nyckelkolumnen. Flytta den, eller välj en annan kolumn ovan.",
    ],
    "key-without-id": [
        "There is a key, but no id. Fill it in, or choose another column above.",
        "Hier steht ein Schlüssel ohne Nummer. Ergänzen Sie sie, oder wählen Sie oben eine andere Spalte.",
        "Det finns en nyckel men inget nummer. Fyll i det, eller välj en annan kolumn ovan.",
    ],
    "rounded-by-spreadsheet": [
        "A spreadsheet has rounded an id or a key, and its digits are lost. Get the list again, and keep the column as text.",
        "Eine Tabellenkalkulation hat eine Nummer oder einen Schlüssel gerundet. Holen Sie die Liste neu und lassen Sie die Spalte als Text.",
        "Ett kalkylprogram har avrundat ett nummer eller en nyckel. Hämta listan igen och behåll kolumnen som text.",
    ],
    "zero-key": [
        "A key of 0 may be a key of zeros, or no key. Write 0x and 32 zeros, or empty the cell.",
        "Eine 0 kann ein Schlüssel aus Nullen oder keiner sein. Schreiben Sie 0x und 32 Nullen, oder leeren Sie die Zelle.",
        "En nolla kan vara en nyckel av nollor eller ingen nyckel. Skriv 0x och 32 nollor, eller töm cellen.",
    ],
    "rows-contradict": [
        "Meter {0} stands in the list twice, and the rows contradict each other: see also {2}.",
        "Zähler {0} steht zweimal in der Liste, und die Zeilen widersprechen sich: siehe auch {2}.",
        "Mätare {0} står två gånger i listan, och raderna motsäger varandra: se även {2}.",
    ],
    "unclear-columns": [
        "Spaces do not tell the columns apart. Put semicolons between them.",
        "Leerzeichen trennen die Spalten nicht eindeutig. Setzen Sie Semikolons dazwischen.",
        "Mellanslag skiljer inte kolumnerna åt. Sätt semikolon mellan dem.",
    ],
    "list-is-pdf": [
        "This is a PDF. Ask the supplier for CSV, or copy its table into a text file.",
        "Dies ist ein PDF. Bitten Sie den Lieferanten um CSV, oder kopieren Sie die Tabelle in eine Textdatei.",
        "Detta är en PDF. Be leverantören om CSV, eller kopiera tabellen till en textfil.",
    ],
    "old-spreadsheet": [
        "This kind of spreadsheet cannot be read. Save it as .xlsx or CSV, without a password.",
        "Diese Art Tabelle ist nicht lesbar. Speichern Sie sie ohne Passwort als .xlsx oder CSV.",
        "Den här sortens kalkylblad går inte att läsa. Spara det som .xlsx eller CSV, utan lösenord.",
    ],
    "list-empty": ["The file is empty.", "Die Datei ist leer.", "Filen är tom."],
    "not-text": [
        "This is no list that can be read. Save it as .xlsx or CSV.",
        "Dies ist keine lesbare Liste. Speichern Sie sie als .xlsx oder CSV.",
        "Detta är ingen läsbar lista. Spara den som .xlsx eller CSV.",
    ],
    "encoding-guessed": [
        "The character set {0} was guessed. If names look wrong, give another below.",
        "Der Zeichensatz {0} wurde geraten. Sehen Namen falsch aus, geben Sie unten einen anderen an.",
        "Teckenkodningen {0} gissades. Om namn ser fel ut, ange en annan nedan.",
    ],
    "row-of-another": [
        "This row's key does not open {0}, which is read without it. Nothing is taken from the row.",
        "Der Schlüssel dieser Zeile öffnet {0} nicht, der ohne ihn gelesen wird. Aus der Zeile wird nichts übernommen.",
        "Radens nyckel öppnar inte {0}, som läses utan den. Inget tas från raden.",
    ],
    "row-of-exchanged": [
        "This row's meter was exchanged for {0}. Nothing is taken from the row.",
        "Der Zähler dieser Zeile wurde gegen {0} ausgetauscht. Aus der Zeile wird nichts übernommen.",
        "Radens mätare har bytts mot {0}. Inget tas från raden.",
    ],
    "no-backup": [
        "This file is no backup, or it is damaged.",
        "Diese Datei ist keine Sicherung, oder sie ist beschädigt.",
        "Filen är ingen säkerhetskopia, eller så är den skadad.",
    ],
    "names-folder": [
        "A report goes to a folder on the unit, which cannot be set from here. It is left out.",
        "Ein Bericht geht in einen Ordner auf dem Gerät; das lässt sich hier nicht einstellen. Er wird ausgelassen.",
        "En rapport går till en mapp på enheten, vilket inte kan ställas in härifrån. Den utelämnas.",
    ],
    "schedule-goes-on": [
        "The report {0} goes on with the next period. Download one that was missed under Billing.",
        "Der Bericht {0} läuft mit dem nächsten Zeitraum weiter. Einen verpassten laden Sie unter Abrechnung herunter.",
        "Rapporten {0} fortsätter med nästa period. Hämta en missad under Debitering.",
    ],
    "no-days-kept": [
        "No daily readings are kept. Raise their number of days in the settings.",
        "Es werden keine Tagesstände gespeichert. Erhöhen Sie die Zahl der Tage in den Einstellungen.",
        "Inga dagliga ställningar sparas. Öka antalet dagar i inställningarna.",
    ],
    "period-to-come": [
        "That period has not begun. Today is {0}.",
        "Dieser Zeitraum hat noch nicht begonnen. Heute ist der {0}.",
        "Perioden har inte börjat. I dag är det {0}.",
    ],
    "period-expired": [
        "Readings are kept for {0} days, and that period is older.",
        "Stände werden {0} Tage aufbewahrt; dieser Zeitraum ist älter.",
        "Ställningar sparas i {0} dagar, och den perioden är äldre.",
    ],
    "period-reversed": ["The last day is before the first.", "Der letzte Tag liegt vor dem ersten.", "Sista dagen ligger före den första."],
    "period-open": ["The period {0} is not over.", "Der Zeitraum {0} ist noch nicht zu Ende.", "Perioden {0} är inte slut."],
    "clock-unset": [
        "The unit's clock is not set, so it cannot tell the day. Set it on the overview.",
        "Die Uhr des Geräts ist nicht gestellt. Stellen Sie sie in der Übersicht.",
        "Enhetens klocka är inte ställd. Ställ den i översikten.",
    ],
    "clock-is-set": ["The clock has been set meanwhile.", "Die Uhr wurde inzwischen gestellt.", "Klockan har ställts under tiden."],
    "clock-not-ours": [
        "The system does not let this program set the clock.",
        "Das System erlaubt diesem Programm nicht, die Uhr zu stellen.",
        "Systemet låter inte programmet ställa klockan.",
    ],
    "schedule-name": [
        "A name has up to 40 of the letters A to Z, digits, - and _.",
        "Ein Name hat bis zu 40 Zeichen aus A bis Z, Ziffern, - und _.",
        "Ett namn har upp till 40 tecken av A till Z, siffror, - och _.",
    ],
    "schedule-exists": ["There is a report {0} already.", "Einen Bericht {0} gibt es schon.", "Det finns redan en rapport {0}."],
    "password-of-other-server": [
        "The saved password was for another server. Give it again.",
        "Das gespeicherte Passwort galt für einen anderen Server. Geben Sie es erneut ein.",
        "Det sparade lösenordet gällde en annan server. Ange det igen.",
    ],
    "needs-host-key": [
        "SFTP needs the server's fingerprint, which starts with SHA256:. Its operator has it.",
        "SFTP braucht den Fingerabdruck des Servers, der mit SHA256: beginnt. Sein Betreiber kennt ihn.",
        "SFTP behöver serverns fingeravtryck, som börjar med SHA256:. Dess ägare har det.",
    ],
    "needs-login": [
        "SFTP needs a user, and a password or a private key.",
        "SFTP braucht einen Benutzer und ein Passwort oder einen privaten Schlüssel.",
        "SFTP behöver en användare och ett lösenord eller en privat nyckel.",
    ],
    "needs-user": ["A password needs a user.", "Ein Passwort braucht einen Benutzer.", "Ett lösenord behöver en användare."],
    "needs-mailboxes": [
        "Give the sender and the recipients as plain addresses, such as billing@example.org.",
        "Geben Sie Absender und Empfänger als einfache Adressen an, etwa abrechnung@example.org.",
        "Ange avsändare och mottagare som vanliga adresser, t.ex. faktura@example.org.",
    ],
    "bad-certificate": [
        "A certificate starts with -----BEGIN CERTIFICATE-----.",
        "Ein Zertifikat beginnt mit -----BEGIN CERTIFICATE-----.",
        "Ett certifikat börjar med -----BEGIN CERTIFICATE-----.",
    ],
    "bad-identity": ["That is no private key.", "Das ist kein privater Schlüssel.", "Det är ingen privat nyckel."],
    "bad-destination": [
        "Give the server's name, perhaps with a port and a folder, and nothing else.",
        "Geben Sie nur den Namen des Servers an, bei Bedarf mit Port und Ordner.",
        "Ange bara serverns namn, eventuellt med port och mapp.",
    ],
    "server-refuses": [
        "The server refuses the report, with the status {0}.",
        "Der Server lehnt den Bericht mit dem Status {0} ab.",
        "Servern avvisar rapporten, med status {0}.",
    ],
    taken: [
        "Its port or device is taken already, by {0}.",
        "Sein Port oder Gerät ist schon belegt, durch {0}.",
        "Dess port eller enhet är redan upptagen, av {0}.",
    ],
    "config-file-only": [
        "Only the unit's config file can name a program, a file, or a device that is not a serial port.",
        "Programme, Dateien und andere Geräte als serielle Anschlüsse kann nur die Konfigurationsdatei nennen.",
        "Bara enhetens konfigurationsfil kan ange ett program, en fil eller en enhet som inte är en serieport.",
    ],
    "bad-listener": [
        "Give an address to listen on, such as 0.0.0.0, and a port from 1 to 65535.",
        "Geben Sie eine Adresse wie 0.0.0.0 und einen Port von 1 bis 65535 an.",
        "Ange en adress som 0.0.0.0 och en port från 1 till 65535.",
    ],
    "no-device": ["There is no such device. Is it plugged in?", "Dieses Gerät gibt es nicht. Ist es eingesteckt?", "Enheten finns inte. Är den ansluten?"],
    "no-stick": ["No SDR stick is plugged in.", "Es ist kein SDR-Stick eingesteckt.", "Ingen SDR-sticka är ansluten."],
    "device-gone": ["The device was unplugged.", "Das Gerät wurde abgezogen.", "Enheten har kopplats ur."],
    "device-in-use": ["Another program is using the device.", "Ein anderes Programm benutzt das Gerät.", "Ett annat program använder enheten."],
    "login-prompt": [
        "The system's login prompt has this serial port. Use another.",
        "Die Anmeldekonsole des Systems belegt diesen Anschluss. Nehmen Sie einen anderen.",
        "Systemets inloggningskonsol använder den serieporten. Använd en annan.",
    ],
    "no-parity": [
        "This serial port cannot do even parity, which wired M-Bus needs. Use another.",
        "Dieser Anschluss kann keine gerade Parität, die Draht-M-Bus braucht. Nehmen Sie einen anderen.",
        "Serieporten klarar inte jämn paritet, som trådbunden M-Bus behöver. Använd en annan.",
    ],
    "wrong-driver": [
        "The device does not answer as this kind of radio. Check the kind, the baud rate and its power.",
        "Das Gerät antwortet nicht wie dieser Empfängertyp. Prüfen Sie Typ, Baudrate und Stromversorgung.",
        "Enheten svarar inte som den här sortens radio. Kontrollera sort, hastighet och ström.",
    ],
    "no-such-address": [
        "This unit does not have that address. 0.0.0.0 stands for all that it has.",
        "Dieses Gerät hat diese Adresse nicht. 0.0.0.0 steht für alle seine Adressen.",
        "Enheten har inte den adressen. 0.0.0.0 står för alla som den har.",
    ],
    "unknown-host": ["The server's name is unknown.", "Der Name des Servers ist unbekannt.", "Serverns namn är okänt."],
    "no-broker": [
        "It needs the MQTT broker, which is not connected.",
        "Er braucht den MQTT-Broker, der nicht verbunden ist.",
        "Den behöver MQTT-servern, som inte är ansluten.",
    ],
    "broker-refuses": [
        "The broker refuses us ({0}). Check the user and the password.",
        "Der Broker lehnt ab ({0}). Prüfen Sie Benutzer und Passwort.",
        "MQTT-servern avvisar oss ({0}). Kontrollera användare och lösenord.",
    ],
    "not-a-broker": [
        "It does not answer as an MQTT broker. Check the port, and whether it uses TLS.",
        "Er antwortet nicht wie ein MQTT-Broker. Prüfen Sie den Port und ob er TLS nutzt.",
        "Den svarar inte som en MQTT-server. Kontrollera porten och om den använder TLS.",
    ],
    untrusted: [
        "The server's certificate is not trusted, or is for another name. Check the name, and this unit's clock.",
        "Das Zertifikat des Servers ist nicht vertrauenswürdig oder gilt für einen anderen Namen. Prüfen Sie den Namen und die Uhr des Geräts.",
        "Serverns certifikat är inte betrott, eller gäller ett annat namn. Kontrollera namnet och enhetens klocka.",
    ],
    "no-answer": [
        "The other side does not answer. Check its address, and the network.",
        "Die Gegenseite antwortet nicht. Prüfen Sie ihre Adresse und das Netzwerk.",
        "Motparten svarar inte. Kontrollera adressen och nätverket.",
    ],
    closed: [
        "The other side has closed the connection. Does it allow this unit?",
        "Die Gegenseite hat die Verbindung beendet. Lässt sie dieses Gerät zu?",
        "Motparten har stängt anslutningen. Tillåter den den här enheten?",
    ],
    "bad-entry": [
        "{0} is not valid. Check the address, the port and the options.",
        "{0} ist ungültig. Prüfen Sie Adresse, Port und Optionen.",
        "{0} är inte giltigt. Kontrollera adress, port och val.",
    ],
    "bad-value": ["The value {0} is not allowed. Allowed: {1}", "Der Wert {0} ist nicht zulässig. Zulässig: {1}", "Värdet {0} är inte tillåtet. Tillåtet: {1}"],
    "port-in-use": ["Another program listens on that port.", "Ein anderes Programm belegt diesen Port.", "Ett annat program lyssnar på den porten."],
    refused: [
        "Nothing listens at that address and port.",
        "Unter dieser Adresse und diesem Port antwortet nichts.",
        "Inget lyssnar på den adressen och porten.",
    ],
    "login-refused": [
        "The server refuses the user or the password.",
        "Der Server lehnt Benutzer oder Passwort ab.",
        "Servern avvisar användaren eller lösenordet.",
    ],
};
