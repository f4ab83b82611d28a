bridge_folder(app-service USES app-control app-panel)
