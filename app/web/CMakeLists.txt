bridge_folder(app-web USES app-json PRIVATELY PkgConfig::Microhttpd PkgConfig::GnuTls ZLIB::ZLIB)

# The page's files go into the program as they are.
file(GLOB page CONFIGURE_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/page/*.*")
add_custom_command(OUTPUT page_files.cpp DEPENDS ${page} "${PROJECT_SOURCE_DIR}/cmake/EmbedPage.cmake" VERBATIM
                   COMMAND "${CMAKE_COMMAND}" "-DFOLDER=${CMAKE_CURRENT_SOURCE_DIR}/page" -DOUTPUT=page_files.cpp
                           -P "${PROJECT_SOURCE_DIR}/cmake/EmbedPage.cmake")
target_sources(app-web PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/page_files.cpp")
