bridge_folder(app-cli USES app-service PRIVATELY CLI11::CLI11)
