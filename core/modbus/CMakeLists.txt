bridge_folder(modbus USES meterdb-hearing)
