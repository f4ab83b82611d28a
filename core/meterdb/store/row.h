#pragma once

#include "base/bytes.h"

#include <compare>
#include <functional>

/// The unit of the store: a few bytes that say what they are and carry their own checksum, so that they can be
/// trusted, and found, whatever has become of the file around them.
namespace bridge::meterdb {

/// The values are in the store, and rows are read in their order.
enum class RowKind : Byte {
    Head,
    ResetMark,
    Settings,
    ConfigFile,
    Observations,
    Meter,
    Proof,
    Expected,
    SuppliedFormat,
    HighestSlot,
    WebAccess,
    Schedule,
    Connections,
    /// From here on, a loss costs only readings.
    Clock = 32,
    Heard,
    LearntFormat,
    /// From here on they are the ledger's. In a backup they follow the database, and the last one counts them.
    Totals = 64,
    Mark,
    Detours,
    LedgerEnd,
};

struct RowKey {
    RowKind kind = RowKind::Head;
    std::uint64_t id = 0;

    auto operator<=>(const RowKey&) const = default;
};

/// Counts the transactions of a file.
using Generation = std::uint64_t;

/// Views into a sealed row whose checksum holds.
struct Row {
    RowKey key;
    Generation generation = 0;
    ByteView payload;
    ByteView sealed;
};

Bytes sealRow(RowKey key, Generation generation, ByteView payload);
/// The row that `bytes` start with.
std::optional<Row> unsealRow(ByteView bytes);
/// Every row that lies in one piece anywhere in a file.
void scanForRows(ByteView file, const std::function<void(const Row&)>& visit);

/// Tells whether a set of rows is complete.
struct Census {
    std::uint64_t count = 0;
    std::uint64_t checksums = 0;

    bool operator==(const Census&) const = default;
};

/// What the one row of `RowKind::Head` says of the others. Every later format must keep that row, and the version
/// as its first field, so that an older release can tell a newer store from a damaged one.
struct Head {
    static constexpr std::uint16_t PresentVersion = 2;

    Generation generation = 0;
    Census setup;
    Census readings;

    void add(const Row& row, int times = 1);
    Bytes sealed() const;
    /// Throws for the head of a newer format.
    static Head of(const Row& row);
    bool operator==(const Head&) const = default;
};

/// Without bytes it erases: one row, or without an id all of the kind.
struct RowEdit {
    RowKind kind;
    std::optional<std::uint64_t> id;
    Bytes sealed;
};

using RowSink = std::function<void(RowEdit)>;

class RowWriter {
public:
    RowWriter(Generation generation, RowSink sink) : m_generation(generation), m_sink(std::move(sink)) {}

    void put(RowKey key, ByteView payload) { m_sink({key.kind, key.id, sealRow(key, m_generation, payload)}); }
    void erase(RowKey key) { m_sink({key.kind, key.id, {}}); }
    void eraseAll(RowKind kind) { m_sink({kind, std::nullopt, {}}); }

private:
    Generation m_generation;
    RowSink m_sink;
};

/// Hands over rows one by one, so that a long list is never held twice. It may be called more than once.
using RowSource = std::function<void(RowWriter&)>;

} // namespace bridge::meterdb
