bridge_folder(app-control USES app-json)
