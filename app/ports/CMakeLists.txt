bridge_folder(app-ports USES app-system wired_slave Qt6::Network)
