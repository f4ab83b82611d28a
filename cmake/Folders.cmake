# A folder is a library. Its headers are reachable only through a private link, so that including
# a folder that the target does not depend on fails to compile.
function(bridge_folder name)
    cmake_parse_arguments(ARG "" "" "USES;PRIVATELY" ${ARGN})
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *.cpp)
    add_library(${name} STATIC ${sources})
    bridge_unite(${name})
    bridge_expose(${name})
    bridge_precompile(${name})
    target_link_libraries(${name} PUBLIC ${ARG_USES} PRIVATE ${ARG_PRIVATELY})
endfunction()

function(bridge_expose name)
    file(RELATIVE_PATH folder "${PROJECT_SOURCE_DIR}" "${CMAKE_CURRENT_SOURCE_DIR}")
    string(REGEX REPLACE "^core/" "" folder "${folder}")
    set(root "${CMAKE_BINARY_DIR}/include/${name}")
    get_filename_component(parent "${root}/${folder}" DIRECTORY)
    file(MAKE_DIRECTORY "${parent}")
    file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}" "${root}/${folder}" SYMBOLIC)
    target_include_directories(${name} PUBLIC "${root}")
endfunction()

# Other people's headers are parsed once: one set for what uses no Qt, and one for what does.
function(bridge_precompile name)
    if(NOT BRIDGE_PCH OR NOT CMAKE_CXX_COMPILER_ID STREQUAL "GNU") # Clang 14 crashes on them
        return()
    elseif(name MATCHES "^app-")
        target_precompile_headers(${name} REUSE_FROM headers-qt)
    else()
        target_precompile_headers(${name} REUSE_FROM headers-std)
    endif()
endfunction()

# For code that no telegram or answer waits for.
function(bridge_build_quickly name)
    target_compile_options(${name} PRIVATE $<$<CONFIG:Release>:-O1>)
endfunction()

function(bridge_headers name)
    cmake_parse_arguments(ARG "" "" "HEADERS;USES" ${ARGN})
    file(CONFIGURE OUTPUT "${CMAKE_BINARY_DIR}/${name}.cpp" CONTENT "")
    add_library(${name} OBJECT EXCLUDE_FROM_ALL "${CMAKE_BINARY_DIR}/${name}.cpp")
    target_link_libraries(${name} PRIVATE fmt::fmt tl::expected ${ARG_USES})
    foreach(header algorithm array bitset chrono deque filesystem functional map memory optional set span string variant
                   vector fmt/core.h tl/expected.hpp ${ARG_HEADERS})
        target_precompile_headers(${name} PRIVATE "<${header}>")
    endforeach()
endfunction()

# The files of each subfolder compile as one unit. Library headers then cost once, which is what
# keeps a build and clang-tidy within minutes on two cores.
function(bridge_unite name)
    set_target_properties(${name} PROPERTIES UNITY_BUILD ${BRIDGE_UNITY} UNITY_BUILD_MODE GROUP)
    get_target_property(sources ${name} SOURCES)
    foreach(source IN LISTS sources)
        get_filename_component(subfolder "${source}" DIRECTORY)
        string(MAKE_C_IDENTIFIER "${name}_${subfolder}" group)
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endforeach()
endfunction()
