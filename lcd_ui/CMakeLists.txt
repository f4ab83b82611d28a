bridge_folder(lcd_ui USES meterdb-change)
bridge_build_quickly(lcd_ui)
