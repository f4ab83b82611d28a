bridge_folder(app-modbus USES app-operations modbus)
