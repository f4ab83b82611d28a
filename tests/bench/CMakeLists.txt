add_executable(bench appliance.cpp antennas.cpp ledger.cpp outlets.cpp web.cpp probes.cpp)
bridge_unite(bench)
target_link_libraries(bench PRIVATE e2e-rig PkgConfig::CryptoPP)
