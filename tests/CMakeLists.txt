find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

# Tests are long and run for a moment: optimising them only costs build time.
set(quick_to_compile -O0 -U_FORTIFY_SOURCE)

file(GLOB sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}"
     base/*.cpp wmbus/*.cpp wmbus/*/*.cpp config/*.cpp meterdb/*.cpp wired_slave/*.cpp modbus/*.cpp lcd_ui/*.cpp)
add_executable(core-tests ${sources})
bridge_unite(core-tests)
target_include_directories(core-tests PRIVATE .)
target_compile_options(core-tests PRIVATE ${quick_to_compile})
target_compile_definitions(core-tests PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(core-tests PRIVATE wired_slave modbus lcd_ui meterdb-store meterdb-ledger SQLite::SQLite3 GTest::gmock_main rapidcheck)
gtest_discover_tests(core-tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
                     PROPERTIES ENVIRONMENT "RC_PARAMS=seed=13757 max_success=300" TIMEOUT 600)

if(BRIDGE_APP AND NOT CMAKE_CROSSCOMPILING)
    add_subdirectory(e2e)
    add_subdirectory(bench)
    add_subdirectory(fuzz)
endif()
