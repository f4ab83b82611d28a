bridge_folder(meterdb-serving USES meterdb-meters)
