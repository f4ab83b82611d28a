bridge_folder(app EXCEPT main.cpp
    USES wired_slave lcd_ui Qt6::Core Qt6::Network Threads::Threads
    PRIVATELY CLI11::CLI11 PNG::PNG PkgConfig::Zip PkgConfig::Systemd)
target_compile_definitions(app PUBLIC QT_NO_KEYWORDS)

add_executable(wmbus-bridge main.cpp)
target_link_libraries(wmbus-bridge PRIVATE app)
install(TARGETS wmbus-bridge)
