"""Reads a file of readings, a row at a time."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import UTC, datetime
from itertools import chain, islice
from math import isfinite
import sys
from types import MappingProxyType
from typing import NamedTuple

from ...intake.channels import TEMPERATURES, Channel
from ...intake.settings import Site
from ..errors import CommandError
from . import history_file
from .header import Header
from .headings import OTHER_TIMES, TIME, heading_of
from .hints import Hints, Stamp
from .hourly_means import HourlyMeans, stamp_shown_by
from .layout import DIFFERENCE, VOLTAGE, LayoutError, PairColumns, pairs_of
from .light_units import factor_between, unit_change_s
from .numbers import local_number
from .sheet import Sheet, quote
from .text_file import TextFile
from .timeline import Timed, Timeline
from .times import fixed_zone
from .units import (
    ALL_UNITS,
    CLOUD,
    GHI,
    LIGHT,
    Scale,
    is_far_below,
    likelier_air_unit,
    likelier_unit,
)

_HISTORY = (history_file.ENTITY, history_file.STATE, history_file.CHANGED)
# A choice: only the first rows are checked for a wrong unit, so few are held in memory.
_UNIT_CHECK_ROWS = 1000
# A choice, for any unit: a larger value means "no value", and could cause an overflow.
_LARGEST_LIGHT = 1e9
_UV_PER_MV = 1000
_THERMOMETERS = (*TEMPERATURES, DIFFERENCE, VOLTAGE)
_NO_WITNESSES: Mapping[str, float | None] = MappingProxyType({})


class Row(NamedTuple):
    """The values that a file holds for one time."""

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


class _Column(NamedTuple):
    at: int
    factor: float
    shift: float
    pair: int
    channel: Channel


class Reader:
    """Checks the header when created. Iterating checks all times, then each row."""

    def __init__(self, file: TextFile, site: Site, hints: Hints) -> None:
        self._site, self._hints = site, hints
        named = (heading_of(source).name for source in hints.columns.values())
        self._sheet = sheet = Sheet(
            file, {TIME, *OTHER_TIMES, *ALL_UNITS, *_HISTORY, *named}
        )
        names = [heading_of(cell).name for cell in sheet.header]
        self._history_at: list[int] = []
        self._unit_at = next(
            (names.index(n) for n in history_file.UNIT_COLUMNS if n in names), None
        )
        if set(_HISTORY) <= set(names):
            *self._history_at, changed_at = map(names.index, _HISTORY)
            entities = history_file.entities_in(sheet, *self._history_at)
            self._header, self._time_at = Header(sheet, entities, hints), [changed_at]
        else:
            self._header = Header(sheet, sheet.header, hints)
            self._time_at = self._header.time_at()
        self._columns: list[_Column] = []
        self._other_at: int | None = None
        self._witnesses: dict[str, tuple[int, float]] = {}
        self._reads_witnesses = False
        self.has_ghi = GHI in self._header.names
        """Whether the file holds a real pyranometer's readings."""
        self.has_thermometers = any(
            heading.quantity in _THERMOMETERS for heading in self._header.headings
        )
        """Whether the file holds any part of a pair."""

    def require(self, column: str) -> None:
        """Raise CommandError if the file does not have this column."""
        self._header.index(column)

    def require_other(self, name: str) -> str:
        """Select the column for `Row.other`, and return its normalised name."""
        self._other_at = self._header.index(column := heading_of(name).name)
        return column

    def select_witnesses(self) -> list[str]:
        """Select the columns for `Row.witnesses`, and return the names found."""
        header, self._reads_witnesses = self._header, True
        self._witnesses = {
            name: (at, header.scale(at).factor)
            for name, at in header.find_witnesses().items()
        }
        return list(self._witnesses)

    def require_pairs(self, only: int | None = None) -> list[PairColumns]:
        """Select the columns of every pair, or only of the pair numbered `only`."""
        header = self._header
        try:
            found = pairs_of(header.names)
        except LayoutError as error:
            if error.cause is None:
                header.index(error.column)
            raise header.error(error.column, str(error.cause)) from None
        if not (pairs := [pair for pair in found if only in (None, pair.number)]):
            numbers = ", ".join(str(pair.number) for pair in found)
            raise CommandError(f"{self._sheet.name} has no pair {only}, only {numbers}")
        for index, pair in enumerate(pairs):
            for channel, name in pair.columns.items():
                factor, shift = header.scale(at := header.index(name))
                if name.startswith(VOLTAGE):
                    factor *= _UV_PER_MV / self._hints.sensitivity_uv_k
                self._columns.append(_Column(at, factor, shift, index, channel))
        return pairs

    def __iter__(self) -> Iterator[Row]:
        header, hints = self._header, self._hints
        stated = None if self._history_at else header.headings[self._time_at[-1]].unit
        zone = hints.zone or fixed_zone(stated or "")
        timeline = Timeline(self._sheet, self._time_at, zone, hints.day_first)
        frames, means_note = (
            self._history_frames(timeline) if self._history_at else (timeline, None)
        )
        rows = self._rows(frames)
        first = list(islice(rows, _UNIT_CHECK_ROWS))
        self._check_units(first)
        self._check_cloud_unit(first)
        notes = [timeline.note, means_note]
        if self._columns or self._witnesses:
            notes += header.near_misses(of_witnesses=self._reads_witnesses)
        if self._history_at and any(header.unit(c.at) is None for c in self._columns):
            notes.append("it has no units; without --unit they are °C, %, hPa and m/s")
        for note in filter(None, notes):
            print(f"{self._sheet.name}: {note}", file=sys.stderr)
        return chain(first, rows)

    def _rows(self, frames: Iterable[Timed]) -> Iterator[Row]:
        header, columns, other_at = self._header, self._columns, self._other_at
        ghi_at = header.index(GHI) if self.has_ghi else None
        ghi_factor = 1.0 if ghi_at is None else header.scale(ghi_at).factor
        width = len(header.names)
        for time_s, time, row, cells in frames:
            if len(cells) != width:
                self._check_length(row, cells)
            readings: list[tuple[int, Channel, float | None]] = []
            for at, factor, shift, pair, channel in columns:
                try:
                    value: float | None = float(cells[at])
                except ValueError:
                    if not cells[at].strip():
                        continue
                    value = self._number(row, cells[at], at)
                if value is not None:
                    value = value * factor + shift if isfinite(value) else None
                readings.append((pair, channel, value))
            ghi = None if ghi_at is None else self._optional(row, cells[ghi_at], ghi_at)
            other = (
                None
                if other_at is None
                else self._optional(row, cells[other_at], other_at)
            )
            seen = self._witnessed(row, cells) if self._witnesses else _NO_WITNESSES
            yield Row(time, time_s, readings, ghi and ghi * ghi_factor, other, seen)

    def _witnessed(self, row: int, cells: list[str]) -> dict[str, float | None]:
        return {
            name: (value := self._optional(row, cells[at], at)) and value * factor
            for name, (at, factor) in self._witnesses.items()
            if cells[at].strip()
        }

    def _history_frames(self, timeline: Timeline) -> tuple[Iterator[Timed], str | None]:
        """Return a download's rows merged by time, and a note on its hourly means."""
        header = self._header
        used = {c.at for c in self._columns} | {self._other_at}
        used |= {at for at, _ in self._witnesses.values()}
        places = {
            entity_id: at
            for at, entity_id in enumerate(header.cells)
            if at in used or header.names[at] == GHI
        }
        entity_at, state_at = self._history_at
        rows: list[Timed] = []
        # Check the values before the rows are merged, so an error names the right row.
        for timed in timeline.sorted():
            _, _, row, cells = timed
            if (at := places.get(cells[entity_at].strip())) is not None:
                self._number(row, cells[state_at] or "unknown", at)
                rows.append(timed)
        if LIGHT in self._witnesses:
            self._keep_light_unit(rows)

        def merged(rows: Iterable[Timed]) -> Iterator[Timed]:
            width = len(header.cells)
            return history_file.frames_of(rows, entity_at, state_at, places, width)

        stamp, reason = self._hints.hourly_means, "as --hourly-means says"
        if stamp is Stamp.NONE or not (means := HourlyMeans(rows, entity_at)).rows:
            return merged(rows), None
        if stamp is None:
            warmth = self._warmth(list(self._rows(merged(means.rows))))
            stamp = stamp_shown_by(warmth, self._site)
            reason = "as sunrise and sunset show"
        if stamp is None:
            stamp = Stamp.END
            reason = (
                "which the readings do not confirm; for a download from Home "
                "Assistant 2025.10 or older, say --hourly-means=start"
            )
        return merged(means.centred(stamp)), (
            f"it has {len(means.rows)} hourly means, taken as stamped with the "
            f"{stamp} of their hour, {reason}"
        )

    def _keep_light_unit(self, rows: Sequence[Timed]) -> None:
        """Convert a download's light to its first unit, or refuse a hidden change."""
        header, unit_at, (at, _) = self._header, self._unit_at, self._witnesses[LIGHT]
        entity_at, state_at = self._history_at
        first_unit, readings = "", []
        for time_s, _, row, cells in rows:
            if cells[entity_at].strip() != header.cells[at]:
                continue
            if (value := self._optional(row, cells[state_at], at)) is None:
                continue
            readings.append((time_s, value))
            if unit_at is None or not (unit := "".join(cells[unit_at:][:1]).strip()):
                continue
            first_unit = first_unit or unit
            if (factor := factor_between(unit, first_unit)) is None:
                cause = f"its unit changes from {quote(first_unit)} to {quote(unit)}"
                raise self._sheet.error(row, LIGHT, cause)
            cells[state_at] = repr(value * factor)
        is_stated = first_unit or header.unit(at) is not None
        if not is_stated and (since_s := unit_change_s(readings, self._site)):
            raise header.error(
                LIGHT,
                "its unit seems to change, as between W and kW, around "
                f"{datetime.fromtimestamp(since_s, UTC):%Y-%m-%d %H:%M} UTC; download "
                "only the time before or after that, or if the sensor was just "
                "covered, give its one unit, as in --unit=light=W",
            )

    def _warmth(self, rows: Sequence[Row]) -> dict[float, float]:
        """Return the longest series that follows the light, by time.

        The pyranometer comes last, so that it never sways an estimate.
        """
        has_difference = {
            column.pair
            for column in self._columns
            if self._header.headings[column.at].quantity in (DIFFERENCE, VOLTAGE)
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

    def _check_units(self, rows: Sequence[Row]) -> None:
        header = self._header
        as_written = {
            at: [
                (value - shift) / factor
                for row in rows
                for index, each, value in row.readings
                if index == pair and each is channel and value is not None
            ]
            for at, factor, shift, pair, channel in self._columns
        }
        for at, _, _, pair, _ in self._columns:
            if header.unit(at) is not None:
                continue
            quantity = header.headings[at].quantity
            unit = likelier_unit(quantity, as_written[at])
            if unit is None and quantity in TEMPERATURES:
                unit = self._unit_by_air(at, pair, as_written)
            if unit is not None:
                raise header.wrong_unit(at, unit)

    def _check_cloud_unit(self, rows: Sequence[Row]) -> None:
        if CLOUD not in self._witnesses:
            return
        at, _ = self._witnesses[CLOUD]
        values = [v for row in rows if (v := row.witnesses.get(CLOUD)) is not None]
        if self._header.unit(at) is None and (unit := likelier_unit(CLOUD, values)):
            raise self._header.wrong_unit(at, unit)

    def _unit_by_air(
        self, at: int, pair: int, as_written: Mapping[int, Sequence[float]]
    ) -> str | None:
        """Return the unit that the air temperature suggests for a pair's column."""
        header = self._header
        references = {
            c.pair: c.at for c in self._columns if c.channel is Channel.REFERENCE
        }
        reference = as_written[reference_at := references[pair]]
        if header.unit(reference_at) is not None:
            is_celsius = header.scale(reference_at) == Scale()
            if is_celsius or is_far_below(as_written[at], reference):
                return None
            return likelier_air_unit(reference, [])
        fluxes = [
            as_written[c.at]
            for c in self._columns
            if header.headings[c.at].quantity == Channel.FLUX
            and header.unit(c.at) is None
            and references[c.pair] == reference_at
        ]
        return likelier_air_unit(reference, fluxes)

    def _check_length(self, row: int, cells: list[str]) -> None:
        names = self._header.names
        counts = f"the row has {len(cells)} cells and the header {len(names)}"
        if len(cells) < len(names) and any(self._header.cells[len(cells) :]):
            raise self._sheet.error(row, names[len(cells)], f"missing; {counts}")
        if any(cell.strip() for cell in cells[len(names) :]):
            cause = f"{counts}; are there decimal commas in it?"
            raise self._sheet.error(row, str(len(names) + 1), cause)

    def _optional(self, row: int, cell: str, at: int) -> float | None:
        try:
            value: float | None = float(cell)
        except ValueError:
            value = self._number(row, cell, at) if cell.strip() else None
        return value if value is not None and abs(value) < _LARGEST_LIGHT else None

    def _number(self, row: int, cell: str, at: int) -> float | None:
        try:
            return local_number(cell, has_decimal_commas=self._sheet.delimiter != ",")
        except ValueError as error:
            cause = f"{quote(cell.strip())} {error}"
            raise self._sheet.error(row, self._header.names[at], cause) from None
