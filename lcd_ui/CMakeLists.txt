bridge_folder(lcd_ui USES meterdb-change)
