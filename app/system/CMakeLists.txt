bridge_folder(app-system USES meterdb Qt6::Core Threads::Threads PRIVATELY PkgConfig::Systemd)
