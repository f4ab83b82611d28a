bridge_folder(app-operations USES app-appliance app-lists lcd_ui)
