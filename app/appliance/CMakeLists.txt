bridge_folder(app-appliance USES app-radios app-ports meterdb-store meterdb-ledger)
