"""Reads CSV files of readings in many layouts, encodings and units."""
