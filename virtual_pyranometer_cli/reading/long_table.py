"""Recognises the long form, with one row for each value, and makes it wide."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
import re

from custom_components.virtual_pyranometer.engine.intake.channels import SAME_INSTANT_S

from .column import SEPARATOR, VALUE_NAMES, Column, called, is_value
from .headings import THERMOMETERS, TIME, heading_of, plain, witness_of
from .hints import Hints
from .limits import MOST_COLUMNS
from .sheet import INFLUX_VALUE, SAMPLE_ROWS, Sheet, cell_at, quote
from .spool import Timed
from .table import UNIT_NAMES, Table, is_named_as_key
from .text_file import TextFile
from .units import ALL_UNITS, GHI, LIGHT, is_unit

ENTITY, STATE = "entity_id", "state"
DOWNLOAD_NAMES = frozenset({ENTITY, STATE, "last_changed"})

# InfluxDB 1 writes all tags into one cell, as in domain=sensor,entity_id=black.
_TAG = re.compile(r"[^=,]+=([^=,]+)")
_INFLUX_OWN = ("", "result", "table", "_start", "_stop", "_time", INFLUX_VALUE)
# A series may repeat a time now and then, but not in one of this many rows.
_ROWS_PER_CLASH = 4
_MAIN_QUANTITIES = (*THERMOMETERS, LIGHT, GHI)


class LongTable(Table):
    """A table whose rows belong to several series. Each series counts as a column."""

    def __init__(self, sheet: Sheet, hints: Hints) -> None:
        super().__init__(sheet, hints)
        by_name = {plain(column.text): column for column in self.columns}
        self.is_download = set(by_name) >= DOWNLOAD_NAMES
        self.unit_at = next((by_name[n].at for n in UNIT_NAMES if n in by_name), None)
        if self.is_download:
            self.keys, values = [by_name[ENTITY]], [by_name[STATE]]
            self.times, self.has_chosen_time = [by_name["last_changed"]], True
        elif INFLUX_VALUE in sheet.header:
            self.keys = [c for c in self.columns if c.text not in _INFLUX_OWN]
            # The rows above its header are annotations, and name nothing.
            values = [replace(self.columns[sheet.header.index(INFLUX_VALUE)], tags=())]
        else:
            values = [
                column
                for column in sorted(self.columns, key=is_value, reverse=True)
                if column not in (*self.times, *self.keys)
                and column.at != self.unit_at
                and (is_value(column) or not column.is_text)
            ]
        self._key_at = [key.at for key in self.keys]
        self.value_at = [value.at for value in values]
        self._width = len(sheet.header)
        self._series: dict[tuple[str, ...], list[Column]] = {}
        self.columns = []
        self._find_series(values)

    def series_of(self, cells: list[str]) -> list[Column]:
        """Return the series that a row has values of, in the order of `value_at`."""
        return self._series.get(tuple([cell_at(cells, at) for at in self._key_at]), [])

    def merged(
        self,
        rows: Iterable[Timed],
        used: Collection[int],
        is_readable: Callable[[int, str, int], bool],
    ) -> Iterator[Timed]:
        """Merge sorted rows that have nearly the same time into one row."""
        frame: Timed | None = None
        count, clashes, clash = 0, 0, (0, 0)
        for time_s, time, row, cells in rows:
            for at, cell in self._values(row, cells, used):
                if frame is None or time_s - frame[0] > SAME_INSTANT_S:
                    if frame is not None:
                        yield frame
                    frame = (time_s, time, row, [""] * len(self.columns))
                count += 1
                if is_readable(row, cell, at):
                    if frame[3][at] not in ("", cell):
                        clashes, clash = clashes + 1, (row, at)
                    frame[3][at] = cell
        if frame is not None:
            yield frame
        if not self.is_download and clashes * _ROWS_PER_CLASH > count:
            row, at = clash
            cause = (
                "has two values for one time; if a column tells their series "
                "apart, call it sensor"
            )
            raise self.sheet.error(row, quote(self.columns[at].text), cause)

    def _values(
        self, row: int, cells: list[str], used: Collection[int]
    ) -> Iterator[tuple[int, str]]:
        """Yield the index of each series that is read, and its cell."""
        for series, at in zip(self.series_of(cells), self.value_at, strict=False):
            if series.at not in used:
                continue
            if any(cell.strip() for cell in cells[self._width :]):
                cause = "more cells than the header; are there decimal commas in it?"
                raise self.sheet.error(row, str(self._width + 1), cause)
            if cell := cell_at(cells, at):
                unit = self._unit_of(cells, at)
                is_usual = unit in ("", *series.likely_units) or not cell[-1].isdigit()
                yield series.at, cell if is_usual else f"{cell} {unit}"
            elif self.is_download:
                yield series.at, "unknown"

    def _unit_of(self, cells: list[str], at: int) -> str:
        """Return a row's unit. With several values, it belongs to the first."""
        if self.unit_at is None or at != self.value_at[0]:
            return ""
        return cell_at(cells, self.unit_at)

    def _find_series(self, values: list[Column]) -> None:
        for row, cells in self.sheet:
            if self.is_download and len(cells) <= max(*self._key_at, *self.value_at):
                raise self.sheet.error(row, STATE, "missing")
            if not any(
                any(map(str.isdecimal, cell_at(cells, t.at))) for t in self.times
            ):
                continue  # A row of totals is no series.
            key = tuple([cell_at(cells, at) for at in self._key_at])
            if key not in self._series:
                self._series[key] = [self._add(row, key, value) for value in values]
            for series, at in zip(self._series[key], self.value_at, strict=True):
                if len(series.sample) < SAMPLE_ROWS:
                    series.sample.append(cell_at(cells, at))
                if not series.likely_units and (unit := self._unit_of(cells, at)):
                    series.likely_units = (unit,)

    def _add(self, row: int, key: tuple[str, ...], value: Column) -> Column:
        if len(self.columns) == MOST_COLUMNS:
            cause = f"the limit is {MOST_COLUMNS} entities or series"
            raise self.sheet.error(row, self.keys[0].text, cause)
        tags = [tag for cell in key for tag in _TAG.findall(cell) or [cell] if tag]
        at = len(self.columns)
        if self.is_download:
            series = Column(value.file, at, key[0], (), key, [])
        else:
            # Home Assistant names an InfluxDB measurement after its unit.
            units = tuple(t for t in tags if is_unit(t) and not t.isalpha())
            units += tuple(t for t in tags if is_unit(t) and len(t) > 1)
            series = replace(
                value,
                at=at,
                tags=(*value.tags, *tags),
                titles=(*value.titles, *tags),
                sample=[],
                likely_units=units if self.unit_at is None else (),
            )
        self.columns.append(series)
        return series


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
