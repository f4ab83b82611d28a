#pragma once

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "base/bytes.h"

namespace bridge::test {

/// For use inside a property.
inline Bytes anyBytes(std::size_t fewest, std::size_t most)
{
    const std::size_t size = *rc::gen::resize(100, rc::gen::inRange(fewest, most + 1));
    return *rc::gen::container<Bytes>(size, rc::gen::resize(100, rc::gen::arbitrary<Byte>()));
}

} // namespace bridge::test
