bridge_folder(app-master USES app-system wired_slave)
