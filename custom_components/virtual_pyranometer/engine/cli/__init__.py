"""Another name for the command line, which is in `virtual_pyranometer_cli`."""
