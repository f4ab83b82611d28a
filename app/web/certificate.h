#pragma once

#include "base/result.h"
#include "config/port_spec.h"

#include <filesystem>

namespace bridge::app::web {

/// Both in PEM.
struct Certificate {
    std::string chain;
    std::string key;

    /// The user's; or else our own, which is made at the first start and kept in `folder`.
    static Result<Certificate> of(const config::WebOptions& web, const std::filesystem::path& folder);
    /// SHA-256 in hex, with a space behind every four digits. Empty if this is no certificate.
    std::string fingerprint() const;
};

} // namespace bridge::app::web
