bridge_folder(app-master USES app-system wired_slave)
bridge_build_quickly(app-master)
