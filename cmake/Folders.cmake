# A folder is a library. Its headers are reachable only through a private link, so that including
# a folder that the target does not depend on fails to compile.
function(bridge_folder name)
    cmake_parse_arguments(ARG "" "" "USES;PRIVATELY;EXCEPT" ${ARGN})
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *.cpp)
    if(ARG_EXCEPT)
        list(REMOVE_ITEM sources ${ARG_EXCEPT})
    endif()
    add_library(${name} STATIC ${sources})
    bridge_unite(${name})
    bridge_expose(${name})
    target_link_libraries(${name} PUBLIC ${ARG_USES} PRIVATE ${ARG_PRIVATELY})
endfunction()

function(bridge_expose name)
    get_filename_component(folder "${CMAKE_CURRENT_SOURCE_DIR}" NAME)
    set(root "${CMAKE_BINARY_DIR}/include/${name}")
    file(MAKE_DIRECTORY "${root}")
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
