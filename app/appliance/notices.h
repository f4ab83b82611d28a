#pragma once

#include "base/result.h"

#include <filesystem>
#include <string>
#include <vector>

namespace bridge::app {

/// What the system around the appliance has to tell the installer, who has no shell to read its log.
struct Notice {
    /// Damage to the partition with the state folder; a mistake in the card's files; a state folder that is in RAM.
    enum class Kind { Damage, Setup, Unsaved, Count };

    Kind kind = Kind::Damage;
    std::string text;
};
std::string_view nameOf(Notice::Kind kind);

/// The lines that the card's start-up scripts have left in the state folder, in a file `notice.KIND` for each kind.
class Notices {
public:
    explicit Notices(std::filesystem::path folder);

    const std::vector<Notice>& all() const { return m_all; }
    /// The other kinds go at the boot that finds them put right.
    Result<> dismissDamage();

private:
    std::filesystem::path fileOf(Notice::Kind kind) const;

    std::filesystem::path m_folder;
    std::vector<Notice> m_all;
};

} // namespace bridge::app
