install(FILES wmbus-bridge.service DESTINATION lib/systemd/system)
install(FILES sysusers.conf DESTINATION lib/sysusers.d RENAME wmbus-bridge.conf)
install(FILES 70-wmbus-bridge.rules DESTINATION lib/udev/rules.d)
install(FILES wmbus-bridge.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME wmbus-bridge)
install(FILES ../README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY ../docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
# Not into /etc, where a second installation would overwrite what the owner wrote.
install(FILES ../config/wmbus-bridge.toml DESTINATION ${CMAKE_INSTALL_DATADIR}/wmbus-bridge)
