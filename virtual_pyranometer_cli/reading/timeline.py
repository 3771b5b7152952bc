"""Finds a file's time column and its zone, and puts the rows in time order."""

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import tzinfo
from math import inf
import re
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np

from custom_components.virtual_pyranometer.engine.physics.sun import HOUR_S

from ..errors import CommandError
from .cells import (
    TimeError,
    TimeReader,
    fixed_zone,
    is_clock,
    is_date,
    is_time,
    sort_cells,
    without_midnight,
)
from .column import Column
from .header_rows import is_unit_row
from .headings import DATE, OTHER_TIMES, TIME, heading_of, names_of
from .sheet import Line, Sheet, cell_at, quote
from .spool import Spool, Timed

# More backward steps than this mean shuffled rows, not a clock that was set back.
_MOST_CLOCK_JUMPS = 20
# Sorting breaks the file's order in up to three places for each misplaced block of
# rows, but at every row where two periods overlap. This limit is just above three.
_MOST_BREAKS_PER_JUMP = 4
# A time such as 2026-06-21T12:00:00+02:00: its length, and every third character from
# the T on.
_ISO_LENGTH = 25
_ISO_MARKS = ("T::+:", "T::-:")
# What was meant as a time: it starts with a digit, or has a time of day.
_ATTEMPTED_TIME = re.compile(r"^[0-9]|[0-9]:[0-9]")

_TIME_WORD = re.compile("time|date|stamp|epoch|unix|created|changed|updated|^ts$")
_STATED_OFFSET = re.compile(
    r"(?:(?:(?<![a-z])|(?<=date)|(?<=time))(?:utc|gmt)(?![a-z]) ?|(?<=[(\[ ])(?=[-+]))"
    r"(?:[-+] ?[0-9]{1,2}(?::?[0-9]{2})?(?![0-9.,]))?(?![-+ ]*[0-9])|(?<=\()z(?=\))",
    re.IGNORECASE,
)
_ZONE_NAME = re.compile(r"[A-Z][a-z]+(?:/[A-Z][A-Za-z_-]+)+")


class DateOrderError(CommandError):
    """No date shows whether the day or the month comes first."""


class Timeline:
    """Checks all times first, and then yields the rows in order."""

    def __init__(
        self,
        sheet: Sheet,
        time_at: Sequence[int],
        zone: tzinfo | None,
        day_first: bool | None,
    ) -> None:
        """Take the index of the time column, or of the date and the time columns."""
        self._sheet, self._time_at, self._zone = sheet, time_at, zone
        self._day_first = day_first is not False
        self.notes: list[str] = []
        """What the user should know, such as that the rows were out of order."""
        try:
            times = self._scan()
        except CommandError as error:
            if day_first is not None:
                raise
            times = self._scan_month_first(error)
        if day_first is None and times.is_ambiguous and not times.shows_order:
            raise DateOrderError(
                f"{sheet.name}: do its dates start with the day or with the month? "
                "Say --date-order=dmy or --date-order=mdy"
            )
        self.day_first = self._day_first if times.shows_order else None
        """The order of the dates, if they show it."""
        self.direction = -1 if self._backward_steps > self._forward_steps else 1
        """It is -1 if the newest row comes first."""

    def __iter__(self) -> Iterator[Timed]:
        if self._backward_steps and self.direction > 0:
            if self._backward_steps <= _MOST_CLOCK_JUMPS and _overlap(
                self.as_written()
            ):
                self.notes.append(
                    "its clock went back, so its rows are taken as they stand"
                )
                return self.as_written()
            self.notes.append("its rows were out of order, and have been sorted")
        return self.sorted()

    def sorted(self) -> Iterator[Timed]:
        """Return all rows sorted by time, with no check for a clock that went back."""
        if not self._backward_steps:
            return self.as_written()
        lines: Iterable[Line] = self._sheet
        if self.direction < 0:
            # The hour that autumn repeats can only be read with the oldest row first.
            backwards = Spool((-row, "", row, cells) for row, cells in lines)
            lines = (each[2:] for each in backwards)
        return iter(Spool(self._timed(lines)))

    def as_written(self) -> Iterator[Timed]:
        """Return the rows in the order of the file."""
        return self._timed(self._sheet)

    def is_hourly(self) -> bool:
        """Return whether the times are whole hours apart, and some just one."""
        hours, first_s = set(), None
        for time_s, _, _, _ in self.as_written():
            first_s = time_s if first_s is None else first_s
            if (time_s - first_s) % HOUR_S:
                return False
            hours.add(time_s)
        return len(hours) == 1 or any(time_s + HOUR_S in hours for time_s in hours)

    def _scan(self) -> TimeReader:
        times = self._times = TimeReader(self._zone, day_first=self._day_first)
        last_s, forward, backward, still = -inf, -1, 0, 0
        self._skipped = 0
        for time_s, _, _, _ in self._timed(self._sheet, times):
            if time_s > last_s:
                forward += 1
            elif time_s < last_s:
                backward += 1
            else:
                still += 1
            last_s = time_s
        if skipped := self._skipped:
            row, cell, error = self._first_skipped
            if skipped > 1 + forward + backward + still:
                raise error
            self.notes.append(
                f"skipped {skipped} row{'s' * (skipped > 1)} without a time, such as "
                f"row {row}, which starts with {quote(cell)}"
            )
        if forward < 0:
            raise CommandError(f"{self._sheet.name} has a header but no readings")
        self._forward_steps, self._backward_steps = forward, backward
        self.always_advances = not backward and not still
        return times

    def _skip(self, row: int, cells: list[str], cell: str, cause: str) -> None:
        """Count a row that is no reading, such as one of totals, or else refuse it."""
        sheet, filled = self._sheet, [each for each in cells if each.strip()]
        if cells in sheet.header_rows.below:
            return
        error = sheet.error(row, "time", cause)
        if len(filled) > 1:
            if _ATTEMPTED_TIME.search(cell.strip()):
                raise error from None
            heading = cell_at(sheet.header, self._time_at[-1])
            has_units = is_unit_row(cells) and not sort_cells(cells)[0]
            if heading in filled or has_units:
                cause = (
                    "another header starts here; put each table in a file of its own"
                )
                raise sheet.error(row, "time", cause) from None
        if not self._skipped:
            self._first_skipped: tuple[int, str, CommandError] = (row, filled[0], error)
        self._skipped += 1

    def _scan_month_first(self, error: CommandError) -> TimeReader:
        """Try again with the month first, if the date order can explain the error."""
        if self._times.shows_order or not self._times.is_ambiguous:
            raise error
        self._day_first = False
        return self._scan()

    def _timed(
        self, lines: Iterable[Line], times: TimeReader | None = None
    ) -> Iterator[Timed]:
        read = (times or TimeReader(self._zone, day_first=self._day_first)).read
        first, last = self._time_at[0], self._time_at[-1]
        for row, cells in lines:
            try:
                cell = cells[last]
                if first != last:
                    cell = f"{without_midnight(cells[first])} {cell}"
                time = read(cell)
            except IndexError:
                self._skip(row, cells, " ".join(cells), "missing")
                continue
            except TimeError as error:
                self._skip(row, cells, cell, f"{quote(cell)} {error}")
                continue
            # Formatting a time is the slowest step here, so reuse the cell if possible.
            is_iso = (
                len(cell) == _ISO_LENGTH
                and cell[4] == "-"
                and cell[10::3] in _ISO_MARKS
            )
            yield time.timestamp(), cell if is_iso else time.isoformat(), row, cells


def _overlap(rows: Iterable[Timed]) -> bool:
    """Return whether the same sensors have two different series for one period."""
    times_s, hashes, jumps = array("d"), array("q"), 0
    last_cells: list[str] = []
    for time_s, _, _, cells in rows:
        if times_s and time_s < times_s[-1]:
            if list(map(bool, cells)) != list(map(bool, last_cells)):
                return False
            jumps += 1
        times_s.append(time_s)
        hashes.append(hash(tuple(cells)))
        last_cells = cells
    without_repeats = np.sort(np.unique(hashes, return_index=True)[1])
    in_time = np.argsort(np.asarray(times_s)[without_repeats], kind="stable")
    return bool((np.diff(in_time) != 1).sum() > _MOST_BREAKS_PER_JUMP * jumps)


def find_time(
    sheet: Sheet, columns: Sequence[Column], chosen: Sequence[Column]
) -> list[Column]:
    """Return the time column, or the date and the time columns, or none.

    `chosen` holds the columns that the user's flag names.
    """
    by_name = {
        name: [c for c in columns if heading_of(c.text).name == name]
        for name in (TIME, *OTHER_TIMES)
    }
    if len(chosen or by_name[TIME]) > 1:
        raise sheet.header_error(TIME, "appears twice in the header")
    named = [column for found in by_name.values() for column in found]
    # A column that never changes is a bound of the query, such as InfluxDB's _start.
    others = sorted(
        (c for c in columns if _may_be_time(c)),
        key=lambda c: (len(set(c.sample)) == 1, not _has_time_word(c), not zone_of(c)),
    )
    for column in chosen or (*named, *others):
        for kind, other_kind, way in ((is_date, is_clock, 1), (is_clock, is_date, -1)):
            if _mostly(kind, column):
                for other in (*named, *columns):
                    if _mostly(other_kind, other):
                        return [column, other][::way]
        if _mostly(is_time, column):
            return [column]
    # Reading the likeliest column will give an error that says what is wrong with it.
    if by_name[DATE] and by_name[TIME] and _mostly(is_clock, by_name[TIME][0]):
        return [by_name[DATE][0], by_name[TIME][0]]
    return [*chosen, *named, *filter(_has_time_word, others)][:1]


def zone_of(column: Column) -> tzinfo | None:
    """Return the zone in a heading such as `Date Time, GMT+02:00` or `time_utc`."""
    for text in (column.text, column.row_unit or "", *column.tags):
        text = f" {text}".replace("\N{MINUS SIGN}", "-")  # noqa: PLW2901
        if match := _ZONE_NAME.search(text):
            with suppress(OSError, ValueError, ZoneInfoNotFoundError):
                return ZoneInfo(match[0])
        for match in _STATED_OFFSET.finditer(text):
            if zone := fixed_zone(match[0].replace(" ", "")):
                return zone
    return None


def holds_times(column: Column) -> bool:
    """Return whether a column holds times, dates or times of day."""
    return _may_be_time(column) and any(
        _mostly(kind, column) for kind in (is_time, is_date, is_clock)
    )


def _has_time_word(column: Column) -> bool:
    return any(map(_TIME_WORD.search, names_of(column.text)))


def _may_be_time(column: Column) -> bool:
    """Rule out numbers that only look like times, such as a serial number."""
    if column.is_text or _has_time_word(column):
        return True
    return column.at == 0 and len(set(column.sample)) > 1


def _mostly(is_kind: Callable[[str], bool], column: Column) -> bool:
    # A row of totals has no digit where the time would be.
    cells = [cell for cell in column.sample if any(map(str.isdecimal, cell))]
    return 2 * sum(map(is_kind, cells)) > len(cells)
