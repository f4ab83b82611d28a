bridge_folder(meterdb-change USES meterdb-hearing)
