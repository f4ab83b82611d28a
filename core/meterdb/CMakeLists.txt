# From the bottom up: a room sees only those that its CMakeLists.txt names.
foreach(room meters state serving hearing change store ledger)
    add_subdirectory(${room})
endforeach()
