#include "app/lists/export.h"
#include "e2e/list_reading.h"

#include <QJsonDocument>
#include <QStringEncoder>

namespace bridge::test {

/// Reading lists of plain text; `import_test.cpp` has what becomes of them.
class ListsTest : public QObject, ListReading {
    Q_OBJECT

private Q_SLOTS:
    void everySavingGivesTheSameMeters_data()
    {
        QTest::addColumn<QByteArray>("text");
        const auto row = [](const char* name, const QByteArray& text) { QTest::newRow(name) << text; };
        const QString plain = QString::fromStdString("id,key\r\n00345678," + k + "\r\n12345679," + l);
        row("clean", "id,key\n00345678,{0}\n12345679,{1}\n");
        row("mark and old Mac line ends", "\xEF\xBB\xBFid;key\r345678;{0}\r12345679;{1}");
        row("UTF-16", QStringEncoder(QStringEncoder::Utf16BE, QStringEncoder::Flag::WriteBom)(plain));
        row("UTF-16 without a mark", QStringEncoder(QStringEncoder::Utf16LE)(plain));
        row("Windows-1252", "Lieferung "
                            "4711;;\n\nPos;Z\xE4hlernummer;Kundennummer;AES-Schl\xFCssel\n1;345678;55501234;{0}\n;;\n2;"
                            "12345679;55501234;{1}\nSumme;2\n");
        row("no heading, key first", "{0}\t00345678\n{1}\t12345679");
        row("a row counter", "1,345678,{0}\n2,12345679,{1}");
        row("a title that names keys", "Key list\n345678 {0}\n12345679 {1}");
        row("aligned", "Serial No.   AES key\n  00345678   {0}\n  12345679   {1}");
        row("Swedish", "Mätarnummer|Krypteringsnyckel|Datum\n345678|{0}|20261220\n12345679|{1}|20261220");
        row("a language that we lack", "Αριθμός,Κλειδί\n345678,{0}\n12345679,{1}");
        row("quoted", "sep=,\n\"id\",\"note\",\"key\"\n=\"00345678\",\"a, \"\"b\"\"\nc\",\"{0}\"\n'12345679,,{1}");
        row("formatted numbers", "id;key\n345.678;{0}\n1,2345679E+07;{1}\n12345679,00;{1}");
        row("a heading on each page", "id,key\n345678,{0}\nid,key\n12345679,{1}");
        row("spaced keys", QByteArray::fromStdString("345678 " + toHex(RightKey.bytes(), " ") + "\n12345679 0x" +
                                                     lowered(toHex(OtherKey.bytes(), "-"))));
        row("a space that does not break", "id,key\n\xC2\xA0"
                                           "345678 , {0}\xC2\xA0\n12345679,{1}\xE2\x80\x8B");
        row("JSON", R"([{"id": 345678, "key": "{0}"}, {"id": "12345679", "key": "{1}"}])");
    }

    void everySavingGivesTheSameMeters()
    {
        QFETCH(QByteArray, text);
        QCOMPARE(read(text).c_str(), "00345678=K 12345679=L");
    }

    void furtherColumnsAreRead()
    {
        QCOMPARE(
            read("Wohnung;Raum;Hersteller;Primäradresse;Nummer;Key\n3;Bad;kam;7,0;345678;{0}\n;;Kamstrup;;1234ABCD;")
                .c_str(),
            "00345678.KAM=K[7][3, Bad] 1234ABCD=");
        QCOMPARE(read("ELV;345678;{0}\nDME;12345679;1122334455667788").c_str(),
                 "00345678.ELV=K 12345679.DME=00000000000000001122334455667788");
        QCOMPARE(read("KAM-00345678,{0}\n8ELV0112345679,{1}").c_str(), "00345678.KAM=K 12345679.ELV=L");
        QCOMPARE(read("id,name,key\n345678,K\xC3\xBC\xC3\x9F\xFF,{0}").c_str(), "00345678=K[Küß\uFFFD]");
    }

    void ambiguityNamesTheCandidatesAndTheFlag()
    {
        const QByteArray twoIds = "Serial,Meter No,Key\n11111111,22222222,{0}";
        QVERIFY_HAS(read(twoIds), "column 1 'Serial' or column 2 'Meter No'; choose with --id-column");
        QCOMPARE(read(twoIds, {.idColumn = "meter no"}).c_str(), "22222222=K");
        QVERIFY_HAS(read(twoIds, {.idColumn = "7"}), "names none of");
        QVERIFY_HAS(read("ID,Code,Key\n17,22222222,{0}"), "--id-column");
        QVERIFY_HAS(read("345678,{0},{1}"), "--key-column");
        QCOMPARE(read("345678,{0},{1}", {.keyColumn = "3"}).c_str(), "00345678=L");
    }

    void aColumnIsTakenOnlyOnEvidence_data()
    {
        addCaseColumns();
        const auto row = addCase;
        row("Fabriknummer;Funk-ID;Key\n70112233;345678;{0}", "00345678=K");
        row("Numer licznika;Numer radiowy;Klucz\n70112233;345678;{0}", "00345678=K");
        row("Serial;Radio mode;Key\n345678;T1;{0}", "00345678=K");
        row("Adresse;Nummer;Key\nAm Markt 12;345678;{0}", "00345678=K");
        row("ID;Serial;Key\n1;345678;{0}\n2;345679;{1}", "00345678=K 00345679=L");
        row("1;20261220;6 elv 0a 0034 5678;{0}", "00345678.ELV=K");
        row("003456789615010C;{0}", "00345678.ELV.01.0C=K");
        row("00345678FFFFFFFF;{0}", "00345678=K");
        row("Serial;AppKey;wM-Bus\n345678;{1};{0}", "00345678=K");
        row("Serial;NwkSKey\n345678;{1}", "00345678=");
        row("id,key\n\n345678,{0}\n\n345679,", "00345678=K 00345679=");
        row("id,key\n345678,{0}\nHouse B\n345679,\n345670,{1}", "00345678=K 00345679= 00345670=L");
        row("Meter;Key;Account\n20240101;{0};5500123", "20240101=K");
        row("20250112;{0}", "20250112=K");
        row("<Device><SerialNumber>5</SerialNumber><ModuleNumber>40</ModuleNumber><DEK>{0}</DEK></Device>",
            "00000005=K");
        row("Serial;DIN;Key\n345678;6 ELV 00 00345678;{0}", "00345678=K");
        row("345678;{0};HCA", "00345678=K");
        row("Serial;Key index;Private key\n345678;1;{0}", "00345678=K");
        row("Serial;DevEUI;Join key;wMBus key\n345678;0007090000BC614E;{1};", "00345678=");
        row("<Device><SerialNumber>5</SerialNumber><LoRa><AesKey>{1}</AesKey></LoRa><WMBusKey>{0}</WMBusKey></Device>",
            "00000005=K");
        row("<Device><SerialNumber>5</SerialNumber><Key><Name>AppKey</Name><Value>{1}</Value></Key>"
            "<Key><Name>wMBus</Name><Value>{0}</Value></Key><RadioAddress>6</RadioAddress></Device>",
            "00000006=K");

        row("Serial;RF address;Key\n70112233;12345678;{0}", "choose with --id-column");
        row("ID;Meter;Key\n100234;12345678;{0}", "choose with --id-column");
        row("Meter;Key;Installed\nWZ-A;{0};240115", "choose with --id-column");
        row("20250112;{0};4711001", "choose with --id-column");
        row("Serial;Funk;Key\n70112233;#REF!;{0}", "'#REF!' is not");
        row("Serial;Encryption key;Transport key\n345678;;{1}", "choose with --key-column");
        row("Serial;Key;Old key\n345678;0F1E2D3C4B5A;{1}", "choose with --key-column");
        row("Serial;DevEUI;Key\n345678;0007090000BC614E;{1}", "--key-column");
        row("Serial;Key\n345678;123e4567-e89b-12d3-a456-426614174000", "--key-column");
        row("Serial;Radio no;Key\n1111111;345678;{0}\nRadio no;Serial;Key\n345679;2222222;{1}",
            "line 3: another heading");
        row("<Device><SerialNumber>5</SerialNumber><Key>Dx4tPEtaaXiHlqW0w9Lh8A</Key></Device>", "meter 1: ");
        row("Serial;Radio number;Key\n70112233;;{0}", "no id in column 2");
        row("Serial;Radio number;Key\n70112233;9900345678;{0}", "'9900345678' is not");
        row("No;Serial;Key\n1;unknown;{0}", "'unknown' is not");
        row("1;H20AB123456;{0}\n2;H20AB123457;{1}", "'H20AB123456' is not");
        row("1;{0}\n2;{1}", "neither row numbers nor dates");
        row("ID;Key\n1;{0}\n2;{1}", "neither row numbers nor dates");
        row("20.12.2026;{0}", "neither row numbers nor dates");
        row("Ref;Key\n4500123;{0}\n4500123;{1}\n;\n", "different key");
        row("345678;0007090000BC614E", "--key-column");
        row("345678;123e4567-e89b-12d3-a456-426614174000", "--key-column");
        row("Serial;DevEUI;Secret\n345678;0007090000BC614E;{0}", "--key-column");
        row("Serial;Key;Remark\n345678;;{0}", "--key-column");
        row("id;name;key\n345678;\"A;{0}\n345679;3/4\";{1}", "line 2: a quote is left open");
        row("id;key\n345678;{0}\nOrder\n45001234;", "line 4: '45001234' stands apart");
        row("<Devices><Device Secret='{0}'><SerialNumber>5</SerialNumber></Device></Devices>",
            "'Secret' looks like a key");
        row(R"([{"id": 345678, "aes": "{0}"}])", "'aes' looks like a key");
    }

    void aColumnIsTakenOnlyOnEvidence() { checkCase(); }

    void nothingOfAMeterIsPassedOver_data()
    {
        addCaseColumns();
        addCase("ID;AES key\n345678;0\n345679;0", "line 2: the key is 0");
        addCase("ID;Key\n345678;0,00E+00", "the key is 0");
        addCase("ID;Key\n345678;0x00000000000000000000000000000000", "00345678=00000000000000000000000000000000");
        addCase("ID;Key\n345678;1", "this has 1");
        addCase("ID;AES key;Transport key\n345678;0;{1}", "choose with --key-column");
        addCase("ID;Key index;Key\n345678;0;{0}", "00345678=K");
        addCase("ID;Has key;Key\n345678;0;\n345679;1;{1}", "00345678= 00345679=L");
        addCase("ID;AES;Key\n345678;0;\n345679;1;{1}", "00345678= 00345679=L");
        addCase("ID;Key set\n345678;0", "00345678=");
        addCase("345678;0\n345679;0", "column 2 holds only 0");
        addCase("ID;Key;Name\n345678;{0};A\n345679;{1};B\n2;;devices", "00345678=K[A] 00345679=L[B]");
        addCase("ID;Key;Name\n345678;{0};A\nC204;;\n345679;{1};B\nPO4500123", "00345678=K[A] 00345679=L[B]");
        addCase(R"([{"id": 345678, "name": "{0}"}])", "the name looks like a key");
        addCase("ID;Key index\n345678;1", "00345678=");
        addCase("ID;Name;Key\n345678;A;{0}\n4711;B;", "write it as 00004711");
        addCase("ID;Name;Key\n345678;A;{0}\n1;B;", "write it as 00000001");
        addCase("ID;Key\n345678;{0}\n17\n345679;{1}", "write it as 00000017");
        addCase("ID;Key\n345678;{0}\n1\n345679;{1}\n2", "00345678=K 00345679=L");
        addCase("Name;ID\nA;345678\nTotal;1", "00345678=[A]");
        addCase("ID;Key\n345678;{0}\n1234567X", "'1234567X' is not");
        addCase("ID;Key;Remark\n345678;{0};\n345679;;{1}", "line 3: column 3 'Remark' holds a key");
        addCase("ID;Key;Spare\n345678;{0};{1}\n345679;;{1}", "00345678=K 00345679=");
        addCase("ID;Key;Primary;Name\n345678;{0};6E+00;A\tB", "00345678=K[6][A B]");
        addCase("<L><Sensor><DEK>{1}</DEK></Sensor><Meter><SerialNo>5</SerialNo></Meter></L>", "outside the meters");
        addCase("```\n[{\"id\": 345678, \"key\": \"{0}\"}]\n```", "the JSON must be an array");
    }

    void nothingOfAMeterIsPassedOver() { checkCase(); }

    void twoMetersInOneLineAreRefused()
    {
        QVERIFY_HAS(read("ID;Key\n345678;{0};345679;{1}", {.idColumn = "1"}), "a second meter begins in column 3");
    }

    void whatIsLeftOutIsNamed()
    {
        QVERIFY_HAS(notesOn("345678;0\n345679;7"), "not used: column 2");
        QVERIFY_HAS(notesOn("ID;Flat no.;Key\n345678;3;{0}"), "not used: column 2 'Flat no.'");
        QVERIFY_HAS(notesOn("345670;\nID;Key\n345678;{0}"), "no meter in line 1");
        QVERIFY_HAS(notesOn("ID;Key\n345678;{0}\n# 345679;{1}"), "no meter in line 3");
        QVERIFY_HAS(notesOn("<L><M id='345678' key='{0}'/><Sensor id='345679'/></L>"), "left out 'Sensor'");
    }

    void textFromAPdfIsReadOrRefused_data()
    {
        addCaseColumns();
        addCase("Note 4711\nPos Serial number Type AES key\n1 345678 Multical 21 {0}\nPage 1 of 2\nDelivery note "
                "4500123\n\fPos Serial number Type AES key\n2 345679 flowIQ {1}\n2 / 2",
                "00345678=K 00345679=L");
        addCase("Serial number Radio number Key\n70112233 345678 {0}", "00345678=K");
        addCase("Serial Name Key\n345678 Flat 1 {0}\n345679 {1}", "00345678=K[Flat 1] 00345679=L");
        addCase("Serial Key Primary Name\n345678 {0} 5 Flat 1\n345679 {1}", "00345678=K[5][Flat 1] 00345679=L");
        addCase("Meter ID Key\nKitchen 345678 {0}", "00345678=K");
        addCase("Name Nummer Key\nBad 345678 {0}", "00345678=K[Bad]");
        addCase("ID Key Name Remark\n345678 {0} 12", "00345678=K[12]");
        addCase("ID Key Primary\n345678 {0} 5 new", "00345678=K[5]");
        addCase("ID Key\n1234 5678 {0}", "written in groups");
        addCase("Pos ID Key\n1 12 345678 {0}", "written in groups");
        addCase("Delivery keys\n1 345678 {0}\n2 345679 {1}", "00345678=K 00345679=L");
        addCase("Serial Key\n345678 0F1E2D3C4B5A6978 8796A5B4C3D2E1\uFB00",
                "00345678=0F1E2D3C4B5A69788796A5B4C3D2E1FF");
        addCase("Serial Name Primary Key\n345678 Flat 1 5 {0}", "spaces do not tell");
        addCase("Meter No Name Primary Key\n345678 Flat 1 5 {0}", "spaces do not tell");
        addCase("Serial number Room Medium AES key\n345678 Shop 4 heat {0}", "spaces do not tell");
        addCase("Name Floor ID Key\nShop 4 2 12345679 {0}", "spaces do not tell");
        addCase("ID Key Name Primary\n345678 {0} Room 14", "spaces do not tell");
        addCase("Name Floor ID Key\nShop 4 345678 {0}\nShop 5 345679 {1}", "line 3: spaces do not tell");
        addCase("ID Manufacturer Name Key\n345678 Room 14 {0}", "spaces do not tell");
        addCase("Serial number Name Key\n345678 1st floor {0}", "spaces do not tell");
        addCase("ID Key Name Primary\n345678 {0} Garage 3", "--primary-column says so");
        addCase("ID Key Name Primary\n345678 {0} A1 4\n345679 {1} Attic", "00345678=K[4][A1] 00345679=L[Attic]");
        addCase("ID  Key  Name  Primary\n345678  {0}  Garage  3", "00345678=K[3][Garage]");
        addCase("Serial No Name AES key\n345678 1 Attic {0}", "spaces do not tell");
        addCase("Name Serial number Key\nShop 4 345678 {0}", "00345678=K[Shop 4]");
        addCase("ID AES key Name Remark Floor\n345678 {0} A1 to do 2", "spaces do not tell");
        addCase("Wohnung Nr AES key Meter ID\nA1 1 {0} 345678", "00345678=K[A1]");
        addCase("ID Key Name\n345678 {0} Sta\uFB00\u2011room", "00345678=K[Sta\uFB00\u2011room]");
        addCase("ID Key Floor Name\n345678 {0} 2 Shop 4", "00345678=K[Shop 4]");
        addCase("Serial No Key Name\n345678 17 {0} Attic", "00345678=K[Attic]");
        addCase("Serial Key Type Name\n345678 {0} Multical 21 Flat 1", "spaces do not tell");
        addCase("Serial  Key  Name  Primary\n345678  {0}  A  4\n345679  {1}     5", "spaces do not tell");
        addCase("Serial Key\n345678 0F1E2D3C4B5A6978\n8796A5B4C3D2E1F0", "each meter on one line");
        addCase("345678\n345679\n{0}\n{1}", "each meter on one line");
        addCase("Serial: 345678\nKey: {0}", "each meter on one line");
    }

    void textFromAPdfIsReadOrRefused() { checkCase(); }

    void optionsMayCountWordsOrColumns()
    {
        const QByteArray text = "Serial number AES key\n345678 {0}";
        QCOMPARE(read(text, {.idColumn = "Serial", .keyColumn = "2"}).c_str(), "00345678=K");
        QCOMPARE(read(text, {.idColumn = "Serial number", .keyColumn = "AES key"}).c_str(), "00345678=K");
        QCOMPARE(read(text, {.idColumn = "Serial", .keyColumn = "key"}).c_str(), "00345678=K");
        QVERIFY_HAS(read("ID Key Name Primary\n345678 {0} Room 14 5", {.primaryColumn = "4"}), "spaces do not tell");
        const QByteArray named = "Name ID Key Remark\nRoom 3 345678 {0} new";
        QCOMPARE(read(named, {.idColumn = "3", .keyColumn = "4", .nameColumn = "none"}).c_str(), "00345678=K");
        QCOMPARE(read(named, {.idColumn = "2", .keyColumn = "3"}).c_str(), "00345678=K[Room 3]");
        QVERIFY_HAS(read(named, {.idColumn = "3", .keyColumn = "4"}), "spaces do not tell");
        QCOMPARE(read("ID Key Name Primary\n345678 {0} Room 14", {.primaryColumn = "4"}).c_str(),
                 "00345678=K[14][Room]");
    }

    void anExportedNameMayLookLikeAKey()
    {
        const QJsonObject meter{{"id", "00345678"}, {"name", l.c_str()}, {"layouts", true}};
        const app::ExportColumns columns = app::exportColumns(false);
        const std::string csv = app::csvLine(app::headingsOf(columns)) + app::csvLine(app::cellsOf(meter, columns));
        QCOMPARE(read(csv.c_str()), "00345678=[" + l + "]");
        QCOMPARE(read("[" + QJsonDocument(meter).toJson() + "]"), "00345678=[" + l + "]");
    }

    void aHeadingMayTakeTwoRows_data()
    {
        addCaseColumns();
        addCase("Meter;Radio;AES\nnumber;number;key\n70112233;345678;{0}\nMeter;Radio;AES\nnumber;number;key\n70112234;"
                "345679;{1}",
                "00345678=K 00345679=L");
        addCase("Zähler-;Primär-;AES-\nnummer;adresse;Schlüssel\n345678;5;{0}", "00345678=K[5]");
        addCase("Meter;AES;\nnumber;key;Name\n345678;{0};A", "00345678=K[A]");
        addCase("Serial;LoRa;wM-Bus\nnumber;key;key\n345678;{1};{0}", "00345678=K");
        addCase("Meter;LoRaWAN;\nnumber;EUI;Key\n345678;A1;{1}", "00345678=");
        addCase(";LoRaWAN;wM-Bus\nSerial;Key;Key\n345678;{1};{0}", "00345678=K");
        addCase("Interface;wM-Bus\nSerial;No.;Key\n345678;17;{0}", "00345678=K");
        addCase("Interface;wM-Bus\nSerial;No.;Key\n345678;470017;{0}", "choose with --id-column");
        addCase("Typ;Funk\nNummer;Nr.;Key\n345678;17;{0}", "00345678=K");
        addCase("Keys;May;Radio\nPrimary;Key;Nummer\n5;{0};345678", "00345678=K[5]");
        addCase("Uplink;LoRaWAN\nID;Key\n345678;{0}", "00345678=K");
        addCase("ID;Key;Name\nBlock C;;Dachgeschoss\n345678;{0};A", "00345678=K[A]");
        addCase("Nummer;Key;Name\nBlock C;;Dachgeschoss\n345678;{0};A", "00345678=K[A]");
        addCase("ID;Name;Key\nContract;Invoice date\n345678;A;{0}", "00345678=K[A]");
        addCase("Customer;Meier\nSerial;Key\n345678;{0}", "00345678=K");
        addCase("Manufacturer;Acme;Location;Berlin\nSerial;Key;Remark;Size\n345678;{0};new;Q3", "00345678=K");
        addCase("Name;Meier;Location;Berlin\n;Serial;;Key\n1;345678;x;{0}", "00345678=K");
        addCase("ID;Key\nWohnung 1\n345678;{0}", "00345678=K");
    }

    void aHeadingMayTakeTwoRows() { checkCase(); }

    void keysThatBeginLateAreNotOverlooked()
    {
        QByteArray text;
        for (int id = 10'000'000; id < 10'003'000; ++id)
            text += QByteArray::number(id) + "\n";
        QVERIFY_HAS(read(text + "345678,{0}"), "line 3001: column 2 holds a key");
    }

    void aCodePageIsGuessedOrGiven()
    {
        QCOMPARE(read("id;name\n345678;Ma\xB3y pok\xF3j").c_str(), "00345678=[Mały pokój]");
        QCOMPARE(read("id;name\n345678;S\xF8ren 2 m\xB3").c_str(), "00345678=[Søren 2 m³]");
        const auto guessed = app::readMeterList(files / "list", {});
        QVERIFY_HAS(guessed->notes.back(), "Windows-1252 was guessed");
        QCOMPARE(read("id;name\n345678;Ma\x88y", {.encoding = "cp852"}).c_str(), "00345678=[Mały]");
        QVERIFY_HAS(read("id\n345678", {.encoding = "klingon"}), "no encoding");
    }

    void damageGetsItsLineAndCause_data()
    {
        QTest::addColumn<QByteArray>("line");
        QTest::addColumn<QString>("cause");
        const auto row = [](const char* line, const char* cause) { QTest::newRow(line) << QByteArray(line) << cause; };
        row("12345679,1.23457E+31", "rounded number");
        row("12345679,1,23457E+31", "rounded number");
        row("12345679,12345678901234500000000000000000", "rounded number");
        row("12345679,{1}0", "this has 33");
        row("12345679,secret", "hex digits");
        row("1.23457E+07,{1}", "rounded the id");
        row("123456789,{1}", "up to 8 digits");
        row("about 12345679,{1}", "not a meter id");
        row(",{1}", "no id");
        row("12345679,,{1}", "not in column 2");
        row("345678,{1}", "different key than in");
        row("\"12345679,{1}", "never closed");
    }

    void damageGetsItsLineAndCause()
    {
        QFETCH(QByteArray, line);
        QFETCH(QString, cause);
        const std::string error = read("id,key\n345678,{0}\n" + line);
        QVERIFY_HAS(error, "list, line 3: ");
        QVERIFY_HAS(error, cause.toStdString());
        QVERIFY_LACKS(error, l.substr(0, 16));
    }
};

const bool ListsAdded = addSuite<ListsTest>("lists");

} // namespace bridge::test

#include "lists_test.moc"
