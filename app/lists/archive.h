#pragma once

#include "app/lists/formats.h"

struct zip;

namespace bridge::app {

/// A zip file in memory, of which at most `LargestUnpackedList` is ever unpacked.
class Archive {
public:
    /// `bytes` must outlive it.
    static Result<Archive> open(ByteView bytes);

    /// In lower case, without folders and without what a Mac adds.
    std::vector<std::string> names() const;
    /// As a `MemberReader`.
    Result<> read(const std::string& name, const PieceHandler& handle);

private:
    std::shared_ptr<zip> m_zip;
    std::map<std::string, std::uint64_t> m_indexes;
    std::set<std::string> m_counted;
    std::size_t m_room = LargestUnpackedList;
};

} // namespace bridge::app
