#pragma once

#include "meterdb/hearing/trust.h"

namespace bridge::meterdb {

/// Tries keys on the telegrams that are kept, to tell what a new key would cost. No meter may come or go while it
/// lives.
class KeyGuard {
public:
    KeyGuard(const MeterList& meters, const config::Settings& settings) : m_meters(meters), m_keys(meters, settings) {}

    /// A meter that the key of `holder` opens, and `next` does not: the holder itself, or one that it sends for.
    const Meter* lockedOutBy(const MeterHandle& holder, const Key& present, const std::optional<Key>& next) const;
    const Meter* lockedOutByGlobal(const Key& present, const std::optional<Key>& next) const;
    /// Whether a key, and what came with it, belong to another device of that id: it fails on one that another key
    /// opens; or it comes with a new name for a named device that needs no key.
    bool isAboutAnother(const MeterHandle& device, const Key& key, std::string_view name) const;

private:
    bool opens(const std::optional<Key>& key, const Meter& meter) const;
    std::vector<const Meter*> heardThrough(const MeterHandle& device) const;

    const MeterList& m_meters;
    KeyRing m_keys;
    /// By the adapter that their last telegram came through. Made when first needed, for it takes a walk of the list.
    mutable std::optional<std::multimap<MeterId, const Meter*>> m_byAdapter;
};

} // namespace bridge::meterdb
