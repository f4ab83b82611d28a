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

/// What a name says about a key, or else `otherwise`.
Role roleOfKey(const std::string& name, Role otherwise)
{
    const Role role = roleOf(name);
    if (name == "DEK" || role == Role::RadioKey || role == Role::Radio ||
        (role == Role::Key && lowered(name) == "aeskey"))
        return Role::RadioKey;
    return role == Role::OtherKey || (role == Role::Key && otherwise == Role::Unknown) ? role : otherwise;
}

Role roleOfKey(const XmlElement& element, Role otherwise)
{
    const bool namesKey = roleOf(element.name.toStdString()) != Role::Radio;
    Role role = namesKey ? roleOfKey(element.name.toStdString(), otherwise) : otherwise;
    for (const QStringView attribute : {u"Type", u"Name"})
        if (role != Role::Unknown || element.attribute(attribute) == u"DEK")
            role = roleOfKey(element.attribute(attribute).toStdString(), role);
    return role;
}

/// Here a module is a plug-in card with numbers of its own, not the radio that a list's "module number" means.
bool namesRadioId(const QString& name)
{
    return roleOf(name.toStdString()) == Role::RadioId && !name.contains(u"modul", Qt::CaseInsensitive);
}

bool isKemMeter(const XmlElement& element)
{
    return element.name == u"Meter" || element.name == u"Device";
}

/// Collects one meter's elements, which KEM and KEM2 name differently.
class KemMeter {
public:
    void note(const XmlElement& element)
    {
        const std::string text = tidyCell(element.text.toStdString());
        const QString& name = element.name;
        for (const QXmlStreamAttribute& attribute : element.attributes)
            if (namesRadioId(attribute.name().toString()) && isLongId(attribute.value().toString().toStdString()))
                m_radioId = attribute.value().toString().toStdString();
        if (name == u"SerialNo" || name == u"SerialNumber") {
            m_serial = text;
        } else if (name == u"MeterNo" || name == u"CustomerDeviceNumber") {
            m_customers = text;
        } else if (name == u"VendorId" || name == u"ManufacturerId") {
            m_maker = text;
        } else if (namesRadioId(name) && !text.empty()) {
            m_radioId = text;
        } else if (roleOf(element.parent().toStdString()) != Role::OtherKey) {
            noteKey(element, text);
        }
    }

    Result<ListEntry> finish(const std::string& choice) const
    {
        const std::string wanted = lowered(choice);
        const bool byCustomers = wanted == "meterno" || wanted == "customerdevicenumber";
        if (!wanted.empty() && !byCustomers && !wanted.starts_with("serialn"))
            return failure("--id-column is SerialNo or MeterNo for a Kamstrup file");
        const std::string& sent = wanted.empty() && !m_radioId.empty() ? m_radioId : m_serial;
        const auto id = MeterId::parse(byCustomers || sent.empty() ? m_customers : sent);
        if (!id)
            return failure(id);
        const auto maker = Manufacturer::parse(m_maker);
        ListEntry entry{
            .meter = meterdb::ExpectedId{*id, maker && m_maker.size() == 3 ? std::optional(*maker) : std::nullopt}};
        if (const auto other = MeterId::parse(m_customers);
            wanted.empty() && m_radioId.empty() && other && isDigits(m_customers) && *other != *id)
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
            m_valuesParent = element.parent();
        } else if (name == "Name" || name == "Type") {
            m_valuesRole = roleOfKey(text, m_valuesRole);
        } else if (element.name == m_valuesParent) {
            takeKey(roleOfKey(element, m_valuesRole), m_value);
            m_valuesParent.clear();
            m_valuesRole = Role::Unknown;
        } else if (const Role role = roleOfKey(element, Role::Unknown); role != Role::Unknown) {
            takeKey(role, text);
        } else if (isLongKey(text)) {
            m_strayKey = name;
        }
        for (const QXmlStreamAttribute& attribute : element.attributes)
            if (isLongKey(attribute.value().toString().toStdString()) &&
                roleOf(attribute.name().toString().toStdString()) != Role::OtherKey)
                m_strayKey = attribute.name().toString().toStdString();
    }

    /// One that does not parse is taken too, to become the error.
    void takeKey(Role role, const std::string& text)
    {
        constexpr std::size_t ShortestDamagedKey = 12;
        const bool isKey = role == Role::Key ? text.size() >= ShortestDamagedKey : looksLikeKey(text);
        if (role == Role::RadioKey && m_dek.empty())
            m_dek = text;
        else if (role != Role::OtherKey && isKey && m_firstKey.empty())
            m_firstKey = text;
    }

    std::string m_serial;
    std::string m_radioId;
    std::string m_customers;
    std::string m_maker;
    std::string m_dek;
    std::string m_firstKey;
    std::string m_value;
    QString m_valuesParent;
    Role m_valuesRole = Role::Unknown;
    /// The name of something else that holds what looks like a key.
    std::string m_strayKey;
};

} // namespace

bool isKamstrupXml(std::string_view xml)
{
    static const QStringList Numbers{"SerialNo", "SerialNumber", "MeterNo", "CustomerDeviceNumber"};
    bool isKamstrup = false;
    std::ignore = walkXml(xml, [&](const XmlElement& element) {
        isKamstrup = element.name == u"CipherValue" ||
                     (!element.text.isEmpty() && (Numbers.contains(element.name) || namesRadioId(element.name)) &&
                      std::ranges::any_of(element.ancestors, isKemMeter));
        return isKamstrup ? failure("enough is read") : Result<>();
    });
    return isKamstrup;
}

Result<SuppliedList> readKamstrupXml(const std::string& name, std::string_view xml, const ListOptions& options)
{
    SuppliedList list{{name + ", meter"}};
    KemMeter meter;
    QString ciphertext;
    const auto read = [&](const XmlElement& element) -> Result<> {
        if (element.name == u"CipherValue" && ciphertext.isEmpty())
            ciphertext = element.text;
        if (std::ranges::none_of(element.ancestors, isKemMeter))
            if (auto stray = refuseStrayKey(element.name.toStdString(), tidyCell(element.text.toStdString())); !stray)
                return stray;
        meter.note(element);
        if (!isKemMeter(element))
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
        done = failure("this XML holds no meters in Kamstrup's KEM or KEM2 form");
    if (!done)
        return failure("{}: {}", name, done.error());
    list.notes.push_back(name + ": a Kamstrup key file");
    return list;
}

} // namespace bridge::app
