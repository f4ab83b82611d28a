bridge_folder(app-lists USES app-system PRIVATELY PkgConfig::Zip)
