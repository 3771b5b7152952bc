"""The `virtual-pyranometer` command, which reads files and writes tables."""
