bridge_folder(app-lists USES app-system meterdb-ledger PRIVATELY PkgConfig::Zip PkgConfig::XlsxWriter)
