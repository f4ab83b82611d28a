bridge_folder(app-courier USES app-operations)
bridge_build_quickly(app-courier)
