bridge_folder(app-service USES app-control app-panel app-modbus app-mqtt app-web app-courier)
bridge_build_quickly(app-service)
