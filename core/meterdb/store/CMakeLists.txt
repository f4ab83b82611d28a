bridge_folder(meterdb-store USES meterdb-state PRIVATELY SQLite::SQLite3)
