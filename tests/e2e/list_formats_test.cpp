#include "e2e/list_reading.h"
#include "wmbus/security/primitives.h"

#include <zip.h>

namespace bridge::test {

/// Reading workbooks, archives, XML and makers' own files.
class ListFormatsTest : public QObject, ListReading {
    Q_OBJECT

    std::string zipped(const std::map<std::string, std::string>& members) const
    {
        zip_t* archive = zip_open((files / "archive").c_str(), ZIP_CREATE | ZIP_TRUNCATE, nullptr);
        for (const auto& [name, content] : members)
            zip_file_add(archive, name.c_str(), zip_source_buffer(archive, content.data(), content.size(), 0), 0);
        zip_close(archive);
        return files / "archive";
    }

    std::string workbook(const std::string& rows, const std::string& state = "visible") const
    {
        return zipped(
            {{"xl/workbook.xml", "<workbook xmlns:r='r'><sheets><sheet name='Cover' r:id='a'/><sheet name='Keys' "
                                 "r:id='b' state='" +
                                     state + "'/></sheets></workbook>"},
             {"xl/_rels/workbook.xml.rels", "<R><Relationship Id='a' Target='worksheets/a.xml'/><Relationship Id='b' "
                                            "Target='/xl/worksheets/b.xml'/></R>"},
             {"xl/sharedStrings.xml", "<sst><si><t>Key</t></si><si><r><t>" + k.substr(0, 9) + "</t></r><r><t>" +
                                          k.substr(9) + "</t></r></si></sst>"},
             {"xl/worksheets/a.xml", "<w><row><c t='inlineStr'><is><t>Order</t></is></c><c><v>4711</v></c></row></w>"},
             {"xl/worksheets/b.xml",
              "<w><row r='2'><c r='B2' t='str'><v>Serial</v></c><c r='D2' t='s'><v>0</v></c></row>" + rows + "</w>"}});
    }

    /// Its sheet "Keys" has a heading and then `rows`, and a hidden one follows.
    std::string ods(const std::string& rows) const
    {
        return zipped(
            {{"content.xml",
              "<d xmlns:t='urn:oasis:names:tc:opendocument:xmlns:text:1.0'><style name='off'><table-properties "
              "display='false'/></style><body><spreadsheet><table name='Keys'>" +
                  odsRow(odsCell("Serial") + odsCell("", "number-columns-repeated='2'") + odsCell("Key") +
                         odsCell("Name")) +
                  rows + odsRow(odsCell("", "number-columns-repeated='16384'"), "number-rows-repeated='1048000'") +
                  "</table><table name='Old' style-name='off'>" + odsRow(odsCell("11111111") + odsCell(l)) +
                  "</table></spreadsheet></body></d>"}});
    }

    static std::string odsRow(const std::string& cells, const std::string& attributes = "")
    {
        return fmt::format("<table-row {}>{}</table-row>", attributes, cells);
    }

    static std::string odsCell(const std::string& text, const std::string& attributes = "")
    {
        return fmt::format("<table-cell {}><annotation><t:p>Note</t:p></annotation><t:p>{}</t:p></table-cell>",
                           attributes, text);
    }

    static std::string encryptedKem(std::string xml, std::string password)
    {
        password.resize(16);
        xml.append(16 - xml.size() % 16, static_cast<char>(16 - xml.size() % 16));
        const Bytes ciphertext = wmbus::crypto::aesCbcEncrypt(Key(asBytes(password)), asBytes(password), asBytes(xml));
        return "<?xml version='1.0'?><EncryptedData xmlns='x'><CipherData><CipherValue>" +
               QByteArray::fromStdString(std::string(asText(ciphertext))).toBase64().toStdString() +
               "</CipherValue></CipherData></EncryptedData>";
    }

private Q_SLOTS:
    void columnsBeyondTheLastAreRefusedIfTheyMatter()
    {
        const QByteArray gap(300, ';');
        QVERIFY_HAS(read("345678" + gap + "{0}"), "line 1: it goes on beyond column 256");
        QVERIFY_HAS(read("ID;Key" + gap + "Radio number\n345678;{0}" + gap + "345679"), "beyond column 256");
        QVERIFY_HAS(notesOn("ID;Key\n345678;{0}" + gap + "12.5"), "left out what follows column 256");
        QCOMPARE(read("ID;Key" + gap + "\n345678;{0}" + gap).c_str(), "00345678=K");
        QVERIFY_HAS(readPath(workbook("<row><c r='B3'><v>345678</v></c><c r='ZZ3' t='s'><v>1</v></c></row>")),
                    "row 3: it goes on beyond");
        QVERIFY_HAS(
            readPath(ods(odsRow(odsCell("345678") + odsCell("", "number-columns-repeated='300'") + odsCell(k)))),
            "row 2: it goes on beyond");
    }

    void xmlOfAnyMakeIsReadAsATable_data()
    {
        addCaseColumns();
        addCase("<L><Meter id='345678' key='{0}' name='A'/><Meter key='{1}' id='345679'/></L>",
                "00345678=K[A] 00345679=L");
        addCase("<Devices><Device SerialNumber='70112233' RadioId='345678' Key='{0}'/></Devices>", "00345678=K");
        addCase("<Devices><Device RadioId='345678'><SerialNumber>5</SerialNumber><DEK>{0}</DEK></Device></Devices>",
                "00345678=K");
        addCase("<L><I><Serial value='345678'/><Key value='{0}'/><Model name='X'/></I></L>", "00345678=K");
        addCase("<Order id='4500123'><I sn='345678'><Key>{0}</Key></I><I sn='345679'><Key>{1}</Key></I></Order>",
                "00345678=K 00345679=L");
        addCase("<L><I sn='345678'><Key type='AppKey' value='{1}'/><Key type='wMBus' value='{0}'/></I></L>",
                "00345678=K");
        addCase("<L><I sn='345678'><LoRa key='{1}'/></I></L>", "00345678=");
        addCase("<L><I sn='345678'><Key value='{0}'/><Key value='{1}'/></I></L>", "more than one 'Key'");
        addCase("<L><I sn='345678' key='{0}'/><J sn='345679' key='{1}'/></L>", "outside the meters");
        addCase("<L><I x='345678' y='{0}'/></L>", "save the list as CSV");
    }

    void xmlOfAnyMakeIsReadAsATable() { checkCase(); }

    void anOdsIsReadWithItsRepeatedAndMergedCells()
    {
        const std::string gap = odsCell("x", "number-columns-repeated='2'");
        const std::string styledKey = k.substr(0, 4) + "<t:span>" + k.substr(4, 9) + "</t:span>" + k.substr(13);
        QCOMPARE(readPath(ods(odsRow(odsCell("3.5E+05", "value-type='float' value='345678'") + gap +
                                     odsCell(styledKey, "number-rows-spanned='2'") + odsCell("Flat<t:s/>1")) +
                              odsRow(odsCell("345679") + gap + "<covered-table-cell/>" + odsCell("B")) +
                              odsRow(odsCell("345670") + gap + odsCell(l), "number-rows-repeated='2'")))
                     .c_str(),
                 "00345678=K[Flat 1] 00345679=K[B] 00345670=L");
        QVERIFY_HAS(readPath(ods(odsRow("", "number-rows-repeated='7'") +
                                 odsRow(odsCell("345678") + gap + odsCell("0", "value-type='float' value='0'")))),
                    "sheet 'Keys', row 9: the key is 0");
        QVERIFY_HAS(readPath(ods(odsRow(odsCell("x", "number-columns-repeated='4000000000'")))), "too large");
        QVERIFY_HAS(readPath(ods(odsRow(odsCell("x"), "number-rows-repeated='4000000000'"))), "too large");
    }

    void aZippedListIsReadBesideWhatAMacAdds()
    {
        QCOMPARE(
            readPath(zipped({{"a/keys.csv", "345678," + k}, {"__MACOSX/a/._keys.csv", "x"}, {"letter.txt", "Hello"}}))
                .c_str(),
            "00345678=K");
        QVERIFY_HAS(readPath(zipped({{"a.csv", ""}, {"b.csv", ""}})), "holds 2 lists");
        QVERIFY_HAS(readPath(zipped({{"xl/workbook.bin", ""}})), "save it as .xlsx");
    }

    void mergedCellsCountForEachRowAndHiddenSheetsForNone()
    {
        const std::string rows = "<row r='3'><c r='B3'><v>345678</v></c><c r='D3' t='s'><v>1</v></c></row>" +
                                 std::string(300'000, ' ') +
                                 "<row r='4'><c r='B4'><v>345679</v></c></row><row r='5'><c "
                                 "r='B5'><v>345670</v></c></row><mergeCell ref='D3:D4'/>";
        QCOMPARE(readPath(workbook(rows)).c_str(), "00345678=K 00345679=K 00345670=");
        QVERIFY_LACKS(readPath(workbook(rows, "veryHidden")), "345678");
    }

    void workbooksAreRead()
    {
        QCOMPARE(
            readPath(workbook("<row r='3'><c r='B3'><v>3.45678E5</v></c><c r='D3' t='s'><v>1</v></c></row>")).c_str(),
            "00345678=K");
        QVERIFY_HAS(
            readPath(workbook("<row r='9'><c r='B9'><v>345678</v></c><c r='D9'><v>1234567890123450</v></c></row>")),
            "sheet 'Keys', row 9: a spreadsheet has turned");
    }

    void kamstrupFilesOpenWithTheirPassword()
    {
        const auto with = [](const char* password) { return app::ListOptions{.password = [=] { return password; }}; };
        const std::string kem = encryptedKem("<MetersInOrder><Meter><MeterNo>555</MeterNo><SerialNo>345678</"
                                             "SerialNo><VendorId>KAM</VendorId><EncKeys><DEK>" +
                                                 k + "</DEK></EncKeys></Meter></MetersInOrder>",
                                             "40001234");
        QCOMPARE(readPath(files.write("a.kem", kem), with("40001234")).c_str(), "00345678.KAM/00000555=K");
        QVERIFY_HAS(readPath(files / "a.kem", with("40001235")), "password is wrong");
        const auto device = [&](const char* id, const std::string& keys) {
            return fmt::format("<Device><DeviceId><SerialNumber>{}</SerialNumber></DeviceId><Keys>{}</Keys></Device>",
                               id, keys);
        };
        const std::string other = "<Key><Name>GPK1</Name><Value>" + l + "</Value></Key>";
        const std::string kem2 =
            "<Devices>" + device("1", other + "<Key><Name>DEK</Name><Value>" + k + "</Value></Key>") +
            device("2", other + "<Key Type='DEK'><Value>" + k + "</Value></Key>") + device("3", other) + "</Devices>";
        QCOMPARE(readPath(zipped({{"x.KEM2", encryptedKem(kem2, "sixteen and more")}, {"read me", ""}}),
                          with("sixteen and more letters"))
                     .c_str(),
                 "00000001=K 00000002=K 00000003=L");
    }

    void aWmbusmetersFolderIsRead()
    {
        files.write("etc/wmbusmeters.d/a",
                    "# flat\nname=Tap\nid=00345678.M=KAM.V=1b.T=16\nkey=" + k + "\nshell=touch " + files / "ran");
        files.write("etc/wmbusmeters.d/b", "id=12345679\r\nkey=NOKEY\r\n");
        files.write("etc/wmbusmeters.d/c", "id=22*\n");
        QCOMPARE(readPath(files / "etc").c_str(), "00345678.KAM.1B.16=K[Tap] 12345679=");
    }

    void whatIsTooLargeOrNoListIsRefused()
    {
        std::filesystem::resize_file(files.write("huge", ""), app::LargestListFile + 1);
        QVERIFY_HAS(readPath(files / "huge"), "the limit is 16 MiB");
        QVERIFY_HAS(readPath(zipped({{"xl/workbook.xml", std::string(app::LargestUnpackedList + 1, ' ')}})),
                    "the limit is 64 MiB");
        QVERIFY_HAS(read("<!DOCTYPE a [<!ENTITY b 'c'>]><a>&b;</a>"), "document type");
        QVERIFY_HAS(read("PK\3\4 cut short"), "damaged");
        QVERIFY_HAS(read("\xD0\xCF\x11\xE0"), "save it as .xlsx");
        QVERIFY_HAS(read("Dear customer,\nthe keys follow by post."), "no column holds meter ids");
    }
};

const bool ListFormatsAdded = addSuite<ListFormatsTest>("list_formats");

} // namespace bridge::test

#include "list_formats_test.moc"
