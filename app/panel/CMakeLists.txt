bridge_folder(app-panel USES app-operations PRIVATELY PNG::PNG)
bridge_build_quickly(app-panel)
