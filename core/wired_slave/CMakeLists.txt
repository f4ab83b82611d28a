bridge_folder(wired_slave USES meterdb-change)
