find_package(Qt6 REQUIRED COMPONENTS Test)
find_file(FAKETIME_LIBRARY libfaketimeMT.so.1 PATHS /usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/faketime REQUIRED)

add_library(e2e-rig STATIC rig.cpp)
target_include_directories(e2e-rig PUBLIC ..)
target_compile_options(e2e-rig PRIVATE ${quick_to_compile})
target_compile_definitions(e2e-rig PUBLIC PROGRAM="$<TARGET_FILE:wmbus-bridge>" FAKETIME_LIBRARY="${FAKETIME_LIBRARY}")
target_link_libraries(e2e-rig PUBLIC app-service Qt6::Test)

add_library(kernel-shim MODULE kernel_shim.cpp)
target_compile_options(kernel-shim PRIVATE ${quick_to_compile} -fno-sanitize=all)

file(GLOB suites CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *_test.cpp)
add_executable(e2e-tests main.cpp ${suites})
set_target_properties(e2e-tests PROPERTIES AUTOMOC ON)
bridge_unite(e2e-tests)
target_compile_options(e2e-tests PRIVATE ${quick_to_compile})
target_compile_definitions(e2e-tests PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}" KERNEL_SHIM="$<TARGET_FILE:kernel-shim>")
target_link_libraries(e2e-tests PRIVATE e2e-rig PkgConfig::Zip)
add_dependencies(e2e-tests wmbus-bridge kernel-shim)

# A file ports_test.cpp registers the suite "ports".
list(TRANSFORM suites REPLACE "_test.cpp$" "")
foreach(suite IN LISTS suites)
    add_test(NAME e2e.${suite} COMMAND e2e-tests ${suite})
    set_tests_properties(e2e.${suite} PROPERTIES TIMEOUT 900 COST 100)
endforeach()
