bridge_folder(meterdb USES tsl::robin_map wmbus config PRIVATELY SQLite::SQLite3)
