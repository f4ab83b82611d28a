bridge_folder(meterdb-ledger USES meterdb-serving PRIVATELY meterdb-store)
