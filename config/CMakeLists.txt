bridge_folder(config USES base PRIVATELY tomlplusplus::tomlplusplus)
