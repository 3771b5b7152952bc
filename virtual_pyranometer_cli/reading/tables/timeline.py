"""Puts a file's rows in time order."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import tzinfo
from itertools import pairwise
from math import inf
import re
from typing import TypeAlias

from ...errors import CommandError
from ..numbers import sort_cells
from ..times import TimeError, TimeReader, without_midnight
from .header_rows import is_unit_row
from .sheet import Line, Sheet, cell_at, quote

Timed: TypeAlias = tuple[float, str, int, list[str]]
"""A row's Unix time, its time in ISO 8601, its number and its cells."""

# With more backward steps than this, the rows are shuffled; the clock was not set
# back. Tuned.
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


class DateOrderError(CommandError):
    """No date shows whether the day or the month comes first."""


class Timeline:
    """Checks all times first, and then yields the rows in order.

    The whole file is held in memory only if its rows are out of order.
    """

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
        if not self._backward_steps:
            return self._timed(self._sheet)
        if self.direction < 0:
            return self.sorted()
        rows = list(self._timed(self._sheet))
        if self._backward_steps <= _MOST_CLOCK_JUMPS and _overlap(rows):
            self.notes.append(
                "its clock went back, so its rows are taken as they stand"
            )
            return iter(rows)
        self.notes.append("its rows were out of order, and have been sorted")
        return iter(sorted(rows, key=_time_s))

    def sorted(self) -> Iterator[Timed]:
        """Return all rows sorted by time, with no check for a clock that went back."""
        if not self._backward_steps:
            return self.as_written()
        lines = list(self._sheet)[:: self.direction]
        return iter(sorted(self._timed(lines), key=_time_s))

    def as_written(self) -> Iterator[Timed]:
        """Return the rows in the order of the file."""
        return self._timed(self._sheet)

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


def _time_s(row: Timed) -> float:
    return row[0]


def _overlap(rows: Sequence[Timed]) -> bool:
    """Return whether the same sensors have two different series for one period."""
    jumps = [(a, b) for a, b in pairwise(rows) if b[0] < a[0]]
    if any(list(map(bool, a[3])) != list(map(bool, b[3])) for a, b in jumps):
        return False
    unique = {tuple(row[3]): row for row in reversed(rows)}
    place = {
        row[2]: at for at, row in enumerate(sorted(unique.values(), key=lambda r: r[2]))
    }
    in_time = [
        place[row[2]] for row in sorted(unique.values(), key=lambda r: (r[0], r[2]))
    ]
    breaks = sum(b != a + 1 for a, b in pairwise(in_time))
    return breaks > _MOST_BREAKS_PER_JUMP * len(jumps)
