bridge_folder(app-radios USES app-ports)
