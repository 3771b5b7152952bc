"""Runs a record past a reference, and finds the calibration that serves it best."""
