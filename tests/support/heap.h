#pragma once

#include <cstddef>
#include <malloc.h>

// A sanitizer brings its own allocator, and this function with it.
extern "C" [[gnu::weak]] std::size_t __sanitizer_get_current_allocated_bytes();

namespace bridge::test {

inline std::size_t heapInUse()
{
    if (__sanitizer_get_current_allocated_bytes != nullptr)
        return __sanitizer_get_current_allocated_bytes();
    const auto info = ::mallinfo2();
    return info.uordblks + info.hblkhd;
}

} // namespace bridge::test
