#include "app/lists/cells.h"
#include "app/lists/formats.h"
#include "app/lists/headings.h"
#include "app/lists/xml.h"
#include "app/system/events.h"
#include "base/text.h"
#include "wmbus/security/primitives.h"

namespace bridge::app {
namespace {

/// The password, filled up with zeros, is both key and IV.
Result<std::string> decryptKem(const QString& base64, const ListOptions& options)
{
    const QByteArray ciphertext = QByteArray::fromBase64(base64.toLatin1());
    if (ciphertext.isEmpty() || ciphertext.size() % wmbus::crypto::AesBlock != 0)
        return failure("its encrypted part is damaged");
    auto password = options.password();
    if (!password)
        return password;
    password->resize(Key::Size, '\0');
    const Key key(asBytes(*password));
    const Bytes plain = wmbus::crypto::aesCbcDecrypt(key, key.bytes(), viewOf(ciphertext));
    const std::string_view xml = asText(plain);
    // Whatever pads the last block comes after the closing tag.
    for (const std::string_view root : {"MetersInOrder", "Devices"})
        if (const auto last = xml.rfind(root); last != std::string_view::npos)
            return std::string(xml.substr(0, xml.find('>', last) + 1));
    return failure("the password is wrong; Kamstrup often uses the customer number");
}

/// Collects one meter's elements, which KEM and KEM2 name differently.
class KemMeter {
public:
    void note(const XmlElement& element)
    {
        const std::string text = tidyCell(element.text.toStdString());
        const QString& name = element.name;
        if (name == u"SerialNo" || name == u"SerialNumber") {
            m_serial = text;
        } else if (name == u"MeterNo" || name == u"CustomerDeviceNumber") {
            m_customers = text;
        } else if (name == u"VendorId" || name == u"ManufacturerId") {
            m_maker = text;
        } else {
            noteKey(element, text);
        }
    }

    Result<ListEntry> finish(const std::string& choice) const
    {
        const std::string wanted = lowered(choice);
        const bool byCustomers = wanted == "meterno" || wanted == "customerdevicenumber";
        if (!wanted.empty() && !byCustomers && !wanted.starts_with("serialn"))
            return failure("--id-column is SerialNo or MeterNo for a Kamstrup file");
        const auto id = MeterId::parse(byCustomers || m_serial.empty() ? m_customers : m_serial);
        if (!id)
            return failure(id);
        const auto maker = Manufacturer::parse(m_maker);
        ListEntry entry{
            .meter = meterdb::ExpectedId{*id, maker && m_maker.size() == 3 ? std::optional(*maker) : std::nullopt}};
        if (const auto other = MeterId::parse(m_customers);
            wanted.empty() && other && isDigits(m_customers) && *other != *id)
            entry.otherId = *other;
        const std::string& keyText = m_dek.empty() ? m_firstKey : m_dek;
        if (keyText.empty())
            return m_strayKey.empty() ? Result<ListEntry>(entry)
                                      : failure("{} looks like a key, but nothing says that it is the one for wireless "
                                                "M-Bus; save the list as CSV",
                                                excerpt(m_strayKey));
        return meterdb::parseMeterKey(keyText).map([&](const std::optional<Key>& key) {
            entry.edit.key = key;
            return entry;
        });
    }

private:
    /// What the parent of a key's name and value is called is not known, so whichever closes next is taken for it.
    void noteKey(const XmlElement& element, const std::string& text)
    {
        const std::string name = element.name.toStdString();
        if (name == "Value") {
            m_value = text;
            m_valuesParent = element.parent;
        } else if (name == "Name" || name == "Type") {
            m_isNamedDek = m_isNamedDek || text == "DEK";
        } else if (element.name == m_valuesParent) {
            const bool isDek =
                m_isNamedDek || element.attribute(u"Type") == u"DEK" || element.attribute(u"Name") == u"DEK";
            if (isDek && m_dek.empty())
                m_dek = m_value;
            else if (m_firstKey.empty() && looksLikeKey(m_value))
                m_firstKey = m_value;
            m_valuesParent.clear();
            m_isNamedDek = false;
        } else if (name == "DEK" || (m_dek.empty() && contains(lowered(name), "aes") && looksLikeKey(text))) {
            m_dek = text;
        } else if (roleOf(name) == Role::Key && m_firstKey.empty() && looksLikeKey(text)) {
            m_firstKey = text;
        } else if (roleOf(name) != Role::OtherKey && isLongKey(text)) {
            m_strayKey = name;
        }
        for (const QXmlStreamAttribute& attribute : element.attributes)
            if (isLongKey(attribute.value().toString().toStdString()) &&
                roleOf(attribute.name().toString().toStdString()) != Role::OtherKey)
                m_strayKey = attribute.name().toString().toStdString();
    }

    std::string m_serial;
    std::string m_customers;
    std::string m_maker;
    std::string m_dek;
    std::string m_firstKey;
    std::string m_value;
    QString m_valuesParent;
    bool m_isNamedDek = false;
    /// The name of something else that holds what looks like a key.
    std::string m_strayKey;
};

} // namespace

Result<SuppliedList> readKamstrupXml(const std::string& name, std::string_view xml, const ListOptions& options)
{
    SuppliedList list{{name + ", meter"}};
    KemMeter meter;
    QString ciphertext;
    const auto read = [&](const XmlElement& element) -> Result<> {
        if (element.name == u"CipherValue" && ciphertext.isEmpty())
            ciphertext = element.text;
        meter.note(element);
        if (element.name != u"Meter" && element.name != u"Device")
            return {};
        const auto number = static_cast<std::uint32_t>(list.entries.size() + 1);
        auto entry = std::exchange(meter, {}).finish(options.idColumn);
        if (!entry)
            return failure("meter {}: {}", number, entry.error());
        entry->place.number = number;
        list.entries.push_back(std::move(*entry));
        return {};
    };
    Result<> done = walkXml(xml, read);
    if (done && !ciphertext.isEmpty())
        done = decryptKem(ciphertext, options).and_then([&](const std::string& plain) { return walkXml(plain, read); });
    if (done && list.entries.empty())
        done = failure("this XML holds no meters in Kamstrup's KEM or KEM2 form, the only XML that can be read");
    if (!done)
        return failure("{}: {}", name, done.error());
    list.notes.push_back(name + ": a Kamstrup key file");
    return list;
}

} // namespace bridge::app
