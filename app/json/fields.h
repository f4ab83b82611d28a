#pragma once

#include "app/json/values.h"

/// The only place that spells the names of JSON fields. Scripts rely on those that commands print: add, but do not
/// rename.
namespace bridge::app::json {

/// One object, on its way to JSON or from it. A type's `mapFields` names each field once, for both directions.
class Fields {
public:
    Fields() = default;
    explicit Fields(QJsonObject read) : m_object(std::move(read)), m_isReading(true) {}

    bool isReading() const { return m_isReading; }
    bool isSound() const { return m_isSound; }
    const QJsonObject& object() const { return m_object; }

    /// A field that is missing leaves the value as it is.
    template <typename Value>
    void map(const char* name, Value& value)
    {
        if (!m_isReading)
            show(name, value);
        else if (const QJsonValue json = m_object.value(QLatin1String(name)); !json.isUndefined())
            m_isSound = take(json, value) && m_isSound;
    }

    /// Left out, where `map` would write null.
    template <typename Value>
    void mapIfSet(const char* name, std::optional<Value>& value)
    {
        if (m_isReading && m_object.contains(QLatin1String(name)))
            value.emplace();
        if (value)
            map(name, *value);
    }

    /// A meter's fields: written from `setup` where it `shows` them, and read into `edit`.
    template <typename Shows>
    void mapSetup(const meterdb::MeterSetup& setup, meterdb::MeterEdit& edit, Shows shows)
    {
        for (const meterdb::MeterField& field : meterdb::meterFields()) {
            const QLatin1String name(field.name.data(), std::ssize(field.name));
            if (m_isReading && m_object.contains(name))
                m_isSound = decode(field, m_object.value(name), edit) && m_isSound;
            else if (!m_isReading && shows(field))
                m_object.insert(name, encode(field, setup));
        }
    }

    /// What follows from the other fields, and so is only written.
    template <typename Value>
    void show(const char* name, const Value& value)
    {
        if (!m_isReading)
            m_object.insert(QLatin1String(name), spell(value));
    }

    template <typename Value>
    static QJsonValue spell(const Value& value)
    {
        if constexpr (std::same_as<Value, QJsonValue>) {
            return value;
        } else if constexpr (requires { encode(value); }) {
            return encode(value);
        } else if constexpr (requires { value.has_value(); }) {
            return value ? spell(*value) : QJsonValue();
        } else if constexpr (std::ranges::range<Value>) {
            QJsonArray array;
            for (const auto& element : value)
                array.append(spell(element));
            return array;
        } else {
            Fields fields;
            mapFields(fields, const_cast<Value&>(value)); // writing only reads it
            return fields.m_object;
        }
    }

    template <typename Value>
    static bool take(const QJsonValue& json, Value& value)
    {
        if constexpr (requires { decode(json, value); }) {
            return decode(json, value);
        } else if constexpr (requires { value.has_value(); }) {
            value.reset();
            return json.isNull() || take(json, value.emplace());
        } else if constexpr (std::ranges::range<Value>) {
            bool isSound = json.isArray();
            for (const auto element : json.toArray())
                isSound = take(element, value.emplace_back()) && isSound;
            return isSound;
        } else {
            Fields fields(json.toObject());
            mapFields(fields, value);
            return json.isObject() && fields.m_isSound;
        }
    }

private:
    QJsonObject m_object;
    bool m_isReading = false;
    bool m_isSound = true;
};

} // namespace bridge::app::json
