"""Files of readings, however people save them."""
