bridge_folder(app-lists USES app-system meterdb-change PRIVATELY PkgConfig::Zip)
