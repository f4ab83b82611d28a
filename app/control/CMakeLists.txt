bridge_folder(app-control USES app-json)
bridge_build_quickly(app-control)
