bridge_folder(app-cli USES app-service PRIVATELY CLI11::CLI11)
bridge_build_quickly(app-cli)
