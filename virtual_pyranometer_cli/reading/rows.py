"""Turns the cells of one file's selected columns into rows of readings."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import isfinite, isnan
from types import MappingProxyType
from typing import NamedTuple

from custom_components.virtual_pyranometer.engine import Channel, Site

from .cells import AmbiguousNumberError, Marks, local_number
from .headings import PairColumns
from .hints import Hints
from .history import in_one_light_unit, own_rows, with_centred_means
from .long_table import LongTable
from .naming import Header
from .sheet import quote
from .spool import Spool, Timed
from .timeline import Timeline
from .units import (
    ALL_UNITS,
    DIFFERENCE,
    GHI,
    LARGEST_LIGHT,
    LIGHT,
    VOLTAGE,
    factor_between,
    scale_of,
    spelling,
)

_UV_PER_MV = 1000
_UNGROUP = "save the file with decimal points, and without thousands separators"
_NO_WITNESSES: Mapping[str, float | None] = MappingProxyType({})


class Row(NamedTuple):
    """The values that the files hold for one time."""

    time: str
    """In ISO 8601, with an offset."""
    time_s: float
    """For an hourly mean, this is the middle of the hour, and `time` is its stamp."""
    readings: list[tuple[int, Channel, float | None]]
    """Pair index, channel and value. None means "no value"; empty cells are omitted."""
    true_ghi: float | None
    other: float | None
    """The value in the column that was passed to `require_other`."""
    witnesses: Mapping[str, float | None]
    """The light and the cloud cover by column name. None and empty are as above."""


class RigColumn(NamedTuple):
    """A column that feeds one channel of one pair."""

    at: int
    factor: float
    shift: float
    pair: int
    channel: Channel


class Values:
    """The slow path of one file's cells, for those that `float` rejects."""

    def __init__(self, header: Header) -> None:
        self._header, self._sheet = header, header.table.sheet
        self._last_rows: dict[int, int] = {}
        self._free_units: dict[int, str] = {}
        self._without_number: Counter[int] = Counter()
        self._texts: Counter[int] = Counter()
        self._first_texts: dict[int, tuple[int, str]] = {}
        self._marks: defaultdict[int, Marks] = defaultdict(Marks)

    def read(self, row: int, cell: str, at: int) -> float | None:
        """Return a number in the column's unit, NaN for "no value", or None to skip."""
        value = self._parse(row, cell, at) if cell.strip() else None
        # A column that several pairs share is read once for each of them.
        if (value is None or isnan(value)) and self._last_rows.get(at) != row:
            self._last_rows[at] = row
            self._without_number[at] += 1
            if value is None and cell.strip():
                self._count_text(row, cell, at)
        return value

    def read_light(self, row: int, cell: str, at: int) -> float | None:
        """Do the same for any cell of a column whose values may be in the thousands."""
        self._marks[at].add(row, cell)
        try:
            return float(cell)
        except ValueError:
            return self.read(row, cell, at)

    def is_readable(self, row: int, cell: str, at: int) -> bool:
        """Check a cell of a long table, while the number of its row is still known."""
        if self._parse(row, cell, at) is None:
            self._count_text(row, cell, at)
            return False
        return True

    def check(self, rows: int) -> None:
        """Raise CommandError for a column of mostly text, or of ambiguous numbers."""
        header = self._header
        for at, marks in self._marks.items():
            if doubt := marks.likely_thousands():
                row, cell = doubt
                cause = f"{quote(cell)} seems to have a thousands separator; {_UNGROUP}"
                raise self._sheet.error(row, header.names[at], cause)
        for at, (row, cell) in self._first_texts.items():
            is_mostly_text = self._texts[at] > rows - self._without_number[at]
            if is_mostly_text and at not in header.dispensable:
                cause = f"{quote(cell)} is not a number, nor is most of the column"
                raise self._sheet.error(row, header.names[at], cause)

    def notes(self) -> Iterator[str]:
        """Yield a note for each column in which text was skipped."""
        for at, (row, cell) in self._first_texts.items():
            count = self._texts[at]
            yield (
                f"skipped {count} cell{'s' * (count > 1)} of text in column "
                f"{self._header.names[at]}, such as {quote(cell)} in row {row}"
            )

    def _count_text(self, row: int, cell: str, at: int) -> None:
        self._texts[at] += 1
        self._first_texts.setdefault(at, (row, cell.strip()))

    def _parse(self, row: int, cell: str, at: int) -> float | None:
        try:
            value, unit = local_number(
                cell, self._sheet.has_decimal_commas or "," in self._marks[at].decimal
            )
        except AmbiguousNumberError as error:
            cause = f"{quote(cell.strip())} {error}; {_UNGROUP}"
            raise self._sheet.error(row, self._header.names[at], cause) from None
        except ValueError:
            return None
        return self._converted(value, unit, at) if spelling(unit) else value

    def _converted(self, value: float, unit: str, at: int) -> float | None:
        """Convert from a cell's own unit. A dashboard may write 900 W, then 1.2 kW."""
        quantity = self._header.headings[at].quantity
        if quantity == LIGHT or quantity not in ALL_UNITS:
            factor = factor_between(unit, self._free_units.setdefault(at, unit))
            return None if factor is None else value * factor
        if (own := scale_of(quantity, unit)) is None:
            return None
        if own == (usual := self._header.scale(at)):
            return value
        return (value * own.factor + own.shift - usual.shift) / usual.factor


class FileRows:
    """One file, and the columns that are selected from it."""

    def __init__(self, header: Header, site: Site, hints: Hints) -> None:
        self.header, self.table = header, header.table
        self._site, self._hints = site, hints
        self.columns: list[RigColumn] = []
        self.witnesses: dict[str, int] = {}
        self.other_at: int | None = None
        self._ghi_at = header.names.index(GHI) if GHI in header.names else None
        self.values = Values(header)
        self.notes: list[str | None] = []

    def select_pairs(self, pairs: Sequence[PairColumns]) -> None:
        """Select those columns of the pairs that this file has."""
        header = self.header
        for index, pair in enumerate(pairs):
            for channel, name in pair.columns.items():
                if name in header.names:
                    factor, shift = header.scale(at := header.names.index(name))
                    if name.startswith(VOLTAGE):
                        factor *= _UV_PER_MV / self._hints.sensitivity_uv_k
                    self.columns.append(RigColumn(at, factor, shift, index, channel))

    def used(self) -> dict[int, str]:
        """Return the names of the selected columns, by their index."""
        used = [c.at for c in self.columns] + list(self.witnesses.values())
        used += (at for at in (self._ghi_at, self.other_at) if at is not None)
        return {at: self.header.names[at] for at in used}

    def rows(self, timeline: Timeline) -> Iterator[Row]:
        """Return the rows in order, and collect the notes on them."""
        table, used = self.table, self.used()
        if isinstance(table, LongTable):
            rows: Iterable[Timed] = timeline.sorted()
            if table.is_download:
                rows = self._of_download(table, rows)
            frames = table.merged(rows, used, self.values.is_readable)
        else:
            frames = table.frames(timeline, used)
        self.notes += (table.zone_note, *timeline.notes, *self.header.notes)
        return self._rows(frames, self.values)

    def _rows(
        self, frames: Iterable[Timed], values: Values, *, is_whole: bool = True
    ) -> Iterator[Row]:
        header, columns, used = self.header, self.columns, self.used()
        ghi_at, other_at, read = self._ghi_at, self.other_at, values.read
        read_light = values.read_light
        ghi_factor = 1.0 if ghi_at is None else header.scale(ghi_at).factor
        witnesses = [
            (n, at, header.scale(at).factor) for n, at in self.witnesses.items()
        ]
        width, count = len(header.names), 0
        for time_s, time, row, cells in frames:
            count += 1
            if len(cells) != width:
                self.table.check_length(row, cells, used)
            readings: list[tuple[int, Channel, float | None]] = []
            for at, factor, shift, pair, channel in columns:
                try:
                    value = float(cells[at])
                except ValueError:
                    if (slow := read(row, cells[at], at)) is None:
                        continue
                    value = slow
                readings.append(
                    (pair, channel, value * factor + shift if isfinite(value) else None)
                )
            ghi = other = None
            if ghi_at is not None:
                ghi = _usable(read_light(row, cells[ghi_at], ghi_at), ghi_factor)
            if other_at is not None:
                other = _usable(read_light(row, cells[other_at], other_at), 1)
            seen = _NO_WITNESSES
            if witnesses:
                seen = {
                    name: _usable(light, factor)
                    for name, at, factor in witnesses
                    if (light := read_light(row, cells[at], at)) is not None
                }
            yield Row(time, time_s, readings, ghi, other, seen)
        if is_whole:
            values.check(count)

    def _of_download(self, table: LongTable, rows: Iterable[Timed]) -> Iterable[Timed]:
        header, used = self.header, self.used()

        def warmth_of(means: list[Timed]) -> dict[float, float]:
            values = Values(header)
            frames = table.merged(means, used, values.is_readable)
            return self._warmth(list(self._rows(frames, values, is_whole=False)))

        own: Iterable[Timed] = own_rows(table, rows, used)
        if LIGHT in self.witnesses:
            own = in_one_light_unit(table, header, own, self._site)
        own, note = with_centred_means(
            table, Spool(own), self._hints.hourly_means, warmth_of, self._site
        )
        self.notes.append(note)
        if any(header.unit(column.at) is None for column in self.columns):
            self.notes.append(
                "it has no units; without --unit they are °C, %, hPa and m/s"
            )
        return own

    def _warmth(self, rows: Sequence[Row]) -> dict[float, float]:
        """Return the longest series that follows the light, by time.

        The pyranometer comes last, so that it never sways an estimate.
        """
        has_difference = {
            column.pair
            for column in self.columns
            if self.header.headings[column.at].quantity in (DIFFERENCE, VOLTAGE)
        }
        by_pair: defaultdict[int, dict[float, float]] = defaultdict(dict)
        for row in rows:
            values = {(pair, channel): value for pair, channel, value in row.readings}
            for pair, channel, flux in row.readings:
                if channel is Channel.FLUX and flux is not None:
                    if pair in has_difference:
                        by_pair[pair][row.time_s] = flux
                    elif (air := values.get((pair, Channel.REFERENCE))) is not None:
                        by_pair[pair][row.time_s] = flux - air
        if any(row.readings for row in rows):
            return max(by_pair.values(), key=len, default={})
        others = {row.time_s: row.other for row in rows if row.other is not None}
        lights = {
            row.time_s: light
            for row in rows
            if (light := row.witnesses.get(LIGHT)) is not None
        }
        truths = {row.time_s: row.true_ghi for row in rows if row.true_ghi is not None}
        return others or lights or truths


def _usable(value: float | None, factor: float) -> float | None:
    return value * factor if value is not None and abs(value) < LARGEST_LIGHT else None
