find_package(Qt6 REQUIRED COMPONENTS Test)
find_file(FAKETIME_LIBRARY libfaketimeMT.so.1 PATHS /usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/faketime REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *.cpp)
add_executable(e2e-tests ${sources})
set_target_properties(e2e-tests PROPERTIES AUTOMOC ON)
bridge_unite(e2e-tests)
target_include_directories(e2e-tests PRIVATE ..)
target_compile_options(e2e-tests PRIVATE ${quick_to_compile})
target_compile_definitions(e2e-tests PRIVATE PROGRAM="$<TARGET_FILE:wmbus-bridge>" SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                           FAKETIME_LIBRARY="${FAKETIME_LIBRARY}")
target_link_libraries(e2e-tests PRIVATE app Qt6::Test PkgConfig::Zip)
add_dependencies(e2e-tests wmbus-bridge)

# A file ports_test.cpp registers the suite "ports".
list(FILTER sources INCLUDE REGEX "_test.cpp$")
list(TRANSFORM sources REPLACE "_test.cpp$" "")
foreach(suite IN LISTS sources)
    add_test(NAME e2e.${suite} COMMAND e2e-tests ${suite})
    set_tests_properties(e2e.${suite} PROPERTIES TIMEOUT 900 COST 100)
endforeach()
