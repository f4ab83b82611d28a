#pragma once

namespace bridge::wmbus::sdr {

#if defined(__x86_64__)
inline bool hasAvx2()
{
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
}

template <typename Work>
[[gnu::target("avx2,fma"), gnu::flatten]] void runWithAvx2(const Work& work)
{
    work();
}
#endif

/// `work`, and all that it calls in its file, is compiled a second time for AVX2, which not every x86-64 has.
template <typename Work>
void runWithWidestVectors(const Work& work)
{
#if defined(__x86_64__)
    if (hasAvx2())
        return runWithAvx2(work);
#endif
    work();
}

} // namespace bridge::wmbus::sdr
