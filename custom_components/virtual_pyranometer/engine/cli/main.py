"""Keeps the command's `main` at this path, for those who install the wheel."""

from virtual_pyranometer_cli.main import main

__all__ = ["main"]
