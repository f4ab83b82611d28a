bridge_folder(wmbus USES base PRIVATELY PkgConfig::CryptoPP)
# The demodulator's loops are written for the vectoriser, and need only what every x86-64 and ARMv8 has.
target_compile_options(wmbus PRIVATE $<$<CONFIG:Release>:-O3> -fopenmp-simd -fno-math-errno
                                     $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range> $<$<CXX_COMPILER_ID:Clang>:-Wno-pass-failed>)
