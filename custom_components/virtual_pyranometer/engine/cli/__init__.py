"""The `virtual-pyranometer` command: files in, tables out."""
