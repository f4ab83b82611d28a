cmake_minimum_required(VERSION 3.25)
# Telegram 1 has room for five characters of version.
project(wmbus-bridge VERSION 1.1.0 LANGUAGES CXX)

option(BRIDGE_APP "Build the program; without it only the libraries, which need no Qt" ON)
option(BRIDGE_UNITY "Compile each folder as one unit" ON)
option(BRIDGE_WERROR "Treat warnings as errors" OFF)
option(BUILD_TESTING "Build the tests" ON)
set(BRIDGE_SANITIZE "" CACHE STRING "Sanitizers, as -fsanitize takes them")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}/bin")
if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG -D_FORTIFY_SOURCE=2")

# Designated initialisers leave members at their defaults on purpose.
add_compile_options(-Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion -Wno-missing-field-initializers
                    -fstack-protector-strong $<$<BOOL:${BRIDGE_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    # GCC 12 raises these falsely inside the standard library's string, vector and optional.
    add_compile_options(-Wno-restrict -Wno-stringop-overflow -Wno-stringop-overread -Wno-array-bounds
                        -Wno-maybe-uninitialized -Wno-subobject-linkage)
endif()
# An index out of range must stop the program, not put a wrong byte on the wire.
add_compile_definitions(_GLIBCXX_ASSERTIONS)
add_link_options(LINKER:--as-needed LINKER:-z,relro LINKER:-z,now)

if(BRIDGE_SANITIZE)
    set(CMAKE_CXX_FLAGS_RELEASE "-O1 -g1 -fsanitize=${BRIDGE_SANITIZE} -fno-sanitize-recover=all")
endif()

include(GNUInstallDirs)
include(cmake/Folders.cmake)

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(fmt REQUIRED)
find_package(tl-expected REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(tsl-robin-map REQUIRED)
pkg_check_modules(CryptoPP REQUIRED IMPORTED_TARGET libcrypto++)

add_subdirectory(core/base)
add_subdirectory(core/wmbus)
add_subdirectory(config)
add_subdirectory(core/meterdb)
add_subdirectory(core/wired_slave)
add_subdirectory(lcd_ui)
if(BRIDGE_APP)
    find_package(Qt6 6.4 REQUIRED COMPONENTS Core Network)
    find_package(CLI11 REQUIRED)
    find_package(PNG REQUIRED)
    pkg_check_modules(Zip REQUIRED IMPORTED_TARGET libzip)
    pkg_check_modules(Systemd REQUIRED IMPORTED_TARGET libsystemd)
    add_subdirectory(app)
    add_subdirectory(deploy)
endif()
if(BUILD_TESTING)
    enable_testing()
    add_subdirectory(tests)
endif()
