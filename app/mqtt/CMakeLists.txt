bridge_folder(app-mqtt USES app-json PRIVATELY PkgConfig::Mosquitto)
