"""Measures with a light sensor or an inverter."""
