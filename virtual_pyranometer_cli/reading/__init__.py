"""Reads files of readings in many layouts, encodings and units. Start at `reader`.

A file becomes a `TextFile`, a `Sheet` of cells, a `Table` of columns, a `Header` with
their standard names, and at last `FileRows`.
"""
