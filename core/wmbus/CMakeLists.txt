bridge_folder(wmbus USES base PRIVATELY PkgConfig::CryptoPP)
