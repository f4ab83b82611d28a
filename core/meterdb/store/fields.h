#pragma once

#include "meterdb/state/snapshot.h"
#include "meterdb/store/database.h"

/// A row's payload is its fields back to back. One function for each type lists them, for `FieldWriter` and
/// `FieldReader` alike, so the two cannot disagree. A later release may add fields at the end of a row.
namespace bridge::meterdb {

inline Duration storedDuration(std::optional<std::int64_t> microseconds)
{
    constexpr std::int64_t Furthest = std::int64_t{1} << 59; // leaves room for sums and differences
    require(microseconds >= -Furthest && microseconds <= Furthest, "time");
    return Duration(*microseconds);
}

class FieldWriter {
public:
    template <typename... Fields>
    void operator()(const Fields&... fields)
    {
        (write(fields), ...);
    }
    template <typename Field>
    void addedLater(const Field& field)
    {
        write(field);
    }
    template <typename Field>
    void enclosed(const Field& field)
    {
        FieldWriter inner;
        inner(field);
        write(inner.bytes());
    }
    const Bytes& bytes() const { return m_bytes; }

private:
    template <typename Scalar>
    requires std::is_scalar_v<Scalar>
    void write(const Scalar& scalar) { appendLittleEndian(m_bytes, static_cast<std::uint64_t>(scalar), sizeof scalar); }

    template <typename Inner>
    void write(const std::optional<Inner>& optional)
    {
        write(optional.has_value());
        if (optional)
            write(*optional);
    }

    template <typename Element>
    void write(const std::vector<Element>& elements)
    {
        write(static_cast<std::uint16_t>(elements.size()));
        for (const Element& element : elements)
            write(element);
    }

    void write(const Bytes& bytes)
    {
        write(static_cast<std::uint16_t>(bytes.size()));
        append(m_bytes, bytes);
    }
    void write(const std::string& text) { write(toBytes(asBytes(text))); }
    void write(const Key& key) { append(m_bytes, key.bytes()); }
    void write(const Address& address) { write(address.packed()); }
    void write(const Duration& duration) { write(std::int64_t{duration.count()}); }
    template <typename Clock>
    void write(const std::chrono::time_point<Clock, Duration>& time)
    {
        write(time.time_since_epoch());
    }
    void write(const CalendarTime& time) { write(Duration(time.time_since_epoch())); }
    void write(const Date& date)
    {
        write(static_cast<std::uint16_t>(std::chrono::sys_days(date).time_since_epoch().count()));
    }

    template <typename Compound>
    requires std::is_class_v<Compound>
    void write(const Compound& compound)
    {
        listFields(*this, const_cast<Compound&>(compound)); // only the reader changes them
    }

    Bytes m_bytes;
};

/// Throws `StoreError` where the payload ends too soon. A backup comes from outside, so a right checksum is no
/// reason to believe a value that is out of range.
class FieldReader {
public:
    explicit FieldReader(ByteView payload) : m_in(payload) {}

    template <typename... Fields>
    void operator()(Fields&... fields)
    {
        (read(fields), ...);
        require(m_in.ok(), "row");
    }
    /// At the end of a row; an older one leaves the field as it is.
    template <typename Field>
    void addedLater(Field& field)
    {
        if (!m_in.atEnd())
            (*this)(field);
    }
    /// With its length in front, so that it can have fields that were added later.
    template <typename Field>
    void enclosed(Field& field)
    {
        constexpr int Deepest = 8;
        FieldReader inner(m_in.take(m_in.u16()));
        inner.m_depth = m_depth + 1;
        require(inner.m_depth <= Deepest, "row");
        inner(field);
    }

private:
    template <typename Scalar>
    requires std::is_scalar_v<Scalar>
    void read(Scalar& scalar) { scalar = static_cast<Scalar>(littleEndian(m_in.take(sizeof scalar))); }

    template <typename Inner>
    void read(std::optional<Inner>& optional)
    {
        if (m_in.u8() != 0)
            read(optional.emplace());
    }

    template <typename Element>
    void read(std::vector<Element>& elements)
    {
        for (std::size_t count = m_in.u16(); count > 0 && m_in.ok(); --count)
            read(elements.emplace_back());
    }

    void read(Bytes& bytes) { bytes = toBytes(m_in.take(m_in.u16())); }
    void read(std::string& text) { text = asText(m_in.take(m_in.u16())); }
    void read(Key& key) { key = Key(m_in.take(Key::Size)); }
    void read(Address& address) { address = Address::unpack(littleEndian(m_in.take(8))); }
    void read(Duration& duration) { duration = storedDuration(static_cast<std::int64_t>(littleEndian(m_in.take(8)))); }
    template <typename Clock>
    void read(std::chrono::time_point<Clock, Duration>& time)
    {
        Duration sinceEpoch{};
        read(sinceEpoch);
        time = std::chrono::time_point<Clock, Duration>(sinceEpoch);
    }
    void read(CalendarTime& time)
    {
        Duration sinceEpoch{};
        read(sinceEpoch);
        time = CalendarTime(std::chrono::floor<std::chrono::seconds>(sinceEpoch));
    }
    void read(Date& date) { date = std::chrono::sys_days(std::chrono::days(m_in.u16())); }

    template <typename Compound>
    requires std::is_class_v<Compound>
    void read(Compound& compound) { listFields(*this, compound); }

    Cursor m_in;
    int m_depth = 0;
};

} // namespace bridge::meterdb
