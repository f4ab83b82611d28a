bridge_folder(meterdb-hearing USES meterdb-state meterdb-serving)
