"""Turns the cells of the chosen columns into rows of readings."""
