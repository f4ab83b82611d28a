bridge_folder(meterdb-meters USES tsl::robin_map wmbus config)
