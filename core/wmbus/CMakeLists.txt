bridge_folder(wmbus USES base PRIVATELY PkgConfig::CryptoPP)
# The demodulator's loops are written for the vectoriser. Wider instructions than every processor has are chosen at run time.
target_compile_options(wmbus PRIVATE $<$<CONFIG:Release>:-O3> -fopenmp-simd -fno-semantic-interposition
                                     $<$<CXX_COMPILER_ID:Clang>:-Wno-pass-failed>)
