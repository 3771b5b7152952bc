"""Finds the columns, the rows and the times of a file."""
