bridge_folder(app-system USES meterdb-state Qt6::Core Threads::Threads PRIVATELY PkgConfig::Systemd)
