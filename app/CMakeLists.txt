# From the bottom up: a room sees only those that its CMakeLists.txt names.
foreach(room system ports radios master appliance lists operations json control panel modbus mqtt web courier service cli)
    add_subdirectory(${room})
endforeach()

add_executable(wmbus-bridge main.cpp)
target_link_libraries(wmbus-bridge PRIVATE app-cli)
install(TARGETS wmbus-bridge)
