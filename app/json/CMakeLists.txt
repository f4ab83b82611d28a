bridge_folder(app-json USES app-operations app-master modbus)
