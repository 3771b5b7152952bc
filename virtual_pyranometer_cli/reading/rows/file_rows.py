"""Reads the selected columns of one file, a row at a time."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import isfinite
from types import MappingProxyType

from custom_components.virtual_pyranometer.engine import Channel, Site

from ..hints import Hints
from ..history import download
from ..layout import DIFFERENCE, VOLTAGE, PairColumns
from ..naming.header import Header
from ..tables.long_table import LongTable
from ..tables.timeline import Timed, Timeline
from ..units import GHI, LARGEST_LIGHT, LIGHT
from .row import RigColumn, Row
from .values import Values

_UV_PER_MV = 1000
_NO_WITNESSES: Mapping[str, float | None] = MappingProxyType({})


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
                ghi = _usable(_light(values, row, cells, ghi_at), ghi_factor)
            if other_at is not None:
                other = _usable(_light(values, row, cells, other_at), 1)
            seen = _NO_WITNESSES
            if witnesses:
                seen = {
                    name: _usable(light, factor)
                    for name, at, factor in witnesses
                    if (light := _light(values, row, cells, at)) is not None
                }
            yield Row(time, time_s, readings, ghi, other, seen)
        if is_whole:
            values.check(count)

    def _of_download(self, table: LongTable, rows: Iterable[Timed]) -> list[Timed]:
        header, used = self.header, self.used()

        def warmth_of(means: list[Timed]) -> dict[float, float]:
            values = Values(header)
            frames = table.merged(means, used, values.is_readable)
            return self._warmth(list(self._rows(frames, values, is_whole=False)))

        own = list(download.own_rows(table, rows, used))
        if LIGHT in self.witnesses:
            download.keep_light_unit(table, header, own, self._site)
        own, note = download.with_centred_means(
            table, own, self._hints.hourly_means, warmth_of, self._site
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


def _light(values: Values, row: int, cells: list[str], at: int) -> float | None:
    try:
        return float(cells[at])
    except ValueError:
        return values.read(row, cells[at], at)


def _usable(value: float | None, factor: float) -> float | None:
    return value * factor if value is not None and abs(value) < LARGEST_LIGHT else None
