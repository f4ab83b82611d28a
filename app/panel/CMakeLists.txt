bridge_folder(app-panel USES app-operations PRIVATELY PNG::PNG)
