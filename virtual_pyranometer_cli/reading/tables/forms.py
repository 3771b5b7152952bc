"""Tells the long form, with one row for each value, from the wide form."""

from ..headings import TIME, heading_of, plain, witness_of
from ..hints import Hints
from ..layout import THERMOMETERS
from ..text_file import TextFile
from ..units import ALL_UNITS, GHI, LIGHT
from .column import SEPARATOR, called
from .keys import VALUE_NAMES, is_named_as_key, is_value
from .long_table import DOWNLOAD_NAMES, LongTable
from .sheet import INFLUX_VALUE, Sheet
from .table import Table

_MAIN_QUANTITIES = (*THERMOMETERS, LIGHT, GHI)


def table_of(file: TextFile, hints: Hints) -> Table:
    """Return the table in a file. Raises CommandError."""
    sought = {*ALL_UNITS, *DOWNLOAD_NAMES, *VALUE_NAMES}
    for name in hints.columns.values():
        sought |= {
            heading_of(name).name,
            plain(name),
            *map(plain, name.split(SEPARATOR)),
        }
    sheet = Sheet(file, sought)
    if INFLUX_VALUE in sheet.header or set(map(plain, sheet.header)) >= DOWNLOAD_NAMES:
        return LongTable(sheet, hints)
    wide = Table(sheet, hints)
    if not wide.keys or not wide.times:
        return wide
    names = [name for column, name in hints.columns.items() if column != TIME]
    unknown = [name for name in names if not called(wide.columns, name)]
    has_main_column = len(unknown) < len(names) or any(
        (witness_of(title) or heading_of(title)).quantity in _MAIN_QUANTITIES
        for column in wide.columns
        for title in column.titles
    )
    looks_long = any(map(is_value, wide.columns)) or any(
        is_named_as_key(key) and len(set(key.sample)) > 1 for key in wide.keys
    )
    if looks_long and not has_main_column:
        return LongTable(sheet, hints)
    if unknown and _has_key_value(wide, unknown):
        return LongTable(sheet, hints)
    return wide


def _has_key_value(table: Table, names: list[str]) -> bool:
    """Return whether a part of any name is in a cell of a key column."""
    parts = {plain(part) for name in names for part in (name, *name.split(SEPARATOR))}
    parts.discard("")
    return any(
        plain(piece.rpartition("=")[2]) in parts
        for _, cells in table.sheet
        for key in table.keys
        for cell in cells[key.at : key.at + 1]
        for piece in (cell, *cell.split(","))
    )
