# A folder is a library. Its headers are reachable only through a private link, so that including
# a folder that the target does not depend on fails to compile.
function(bridge_folder name)
    cmake_parse_arguments(ARG "" "" "USES;PRIVATELY" ${ARGN})
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *.cpp)
    add_library(${name} STATIC ${sources})
    bridge_unite(${name})
    bridge_expose(${name})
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
