bridge_folder(meterdb-ledger USES meterdb-hearing meterdb-store)
