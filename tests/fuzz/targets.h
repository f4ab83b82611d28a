#pragma once

#include "support/samples.h"

#include <functional>
#include <map>

namespace bridge::test {

struct FuzzTarget {
    std::function<void(ByteView)> run;
    /// Valid inputs to start from.
    std::function<std::vector<Bytes>()> seeds;
};

std::map<std::string, FuzzTarget> airTargets();
std::map<std::string, FuzzTarget> radioTargets();
std::map<std::string, FuzzTarget> fileTargets();

/// The demo's: every cipher that it has, full frames and compact ones.
std::vector<Bytes> sampleTelegrams();

inline void require(bool holds, const char* what)
{
    if (!holds)
        throw std::logic_error(what);
}

} // namespace bridge::test
