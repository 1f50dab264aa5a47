"""Any table, whatever it holds: its sheets, its cells, and which columns are which."""
