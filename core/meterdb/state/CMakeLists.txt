bridge_folder(meterdb-state USES meterdb-meters)
