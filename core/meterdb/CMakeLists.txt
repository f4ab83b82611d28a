bridge_folder(meterdb USES wmbus config PRIVATELY SQLite::SQLite3)
