"""Puts a file's rows in the order of their times."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import tzinfo
from itertools import pairwise
from math import inf
from typing import TypeAlias

from ..errors import CommandError
from .sheet import Line, Sheet, quote
from .times import TimeError, TimeReader

Timed: TypeAlias = tuple[float, str, int, list[str]]
"""A row's Unix time, its time in ISO 8601, its number and its cells."""

_MOST_CLOCK_JUMPS = 20
_ISO_MARKS = ("T::+:", "T::-:")  # In 2026-06-21T12:00:00+02:00.


class Timeline:
    """Looks through the times once. Only a file that is out of order is held whole."""

    def __init__(
        self,
        sheet: Sheet,
        time_at: Sequence[int],
        zone: tzinfo | None,
        day_first: bool | None,
    ) -> None:
        """Take the column of the time, or those of the date and the time."""
        self._sheet, self._time_at, self._zone = sheet, time_at, zone
        self._day_first = day_first is not False
        self.note: str | None = None
        """What was done about the order, if anything."""
        try:
            times = self._survey()
        except CommandError as error:
            if day_first is not None:
                raise
            times = self._survey_month_first(error)
        if day_first is None and times.is_ambiguous and not times.shows_order:
            raise CommandError(
                f"{sheet.name}: do its dates start with the day or with the month? "
                "Say --date-order=dmy or --date-order=mdy"
            )

    def __iter__(self) -> Iterator[Timed]:
        if not self._descents:
            return self._timed(self._sheet)
        if self._descents > self._ascents:
            return iter(sorted(self._timed(reversed(list(self._sheet))), key=_time_s))
        rows = list(self._timed(self._sheet))
        if self._descents <= _MOST_CLOCK_JUMPS and _overlap(rows):
            self.note = "its clock went back, so its rows are taken as they stand"
            return iter(rows)
        self.note = "its rows were out of order, and have been sorted"
        return iter(sorted(rows, key=_time_s))

    def sorted(self) -> list[Timed]:
        """Return all rows by their time alone."""
        return sorted(self._timed(self._sheet), key=_time_s)

    def _survey(self) -> TimeReader:
        times = self._times = TimeReader(self._zone, day_first=self._day_first)
        last_s, ascents, descents = -inf, -1, 0
        for time_s, _, _, _ in self._timed(self._sheet, times):
            if time_s > last_s:
                ascents += 1
            elif time_s < last_s:
                descents += 1
            last_s = time_s
        if ascents < 0:
            raise CommandError(f"{self._sheet.name} has a header but no readings")
        self._ascents, self._descents = ascents, descents
        return times

    def _survey_month_first(self, error: CommandError) -> TimeReader:
        """Try the other order, unless the error has nothing to do with it."""
        if self._times.shows_order or not self._times.is_ambiguous:
            raise error
        self._day_first = False
        return self._survey()

    def _timed(
        self, lines: Iterable[Line], times: TimeReader | None = None
    ) -> Iterator[Timed]:
        read = (times or TimeReader(self._zone, day_first=self._day_first)).read
        first, last = self._time_at[0], self._time_at[-1]
        for row, cells in lines:
            try:
                cell = cells[last] if first == last else f"{cells[first]} {cells[last]}"
                time = read(cell)
            except IndexError:
                raise self._sheet.error(row, "time", "missing") from None
            except TimeError as error:
                raise self._sheet.error(row, "time", f"{quote(cell)} {error}") from None
            # Writing a time out takes longer than all else here.
            is_iso = len(cell) == 25 and cell[4] == "-" and cell[10::3] in _ISO_MARKS
            yield time.timestamp(), cell if is_iso else time.isoformat(), row, cells


def _time_s(row: Timed) -> float:
    return row[0]


def _overlap(rows: Sequence[Timed]) -> bool:
    """Tell if the same sensors have two different pasts for some time."""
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
    # Sorting makes up to three seams for each misplaced block, and one per row if two
    # stretches mesh.
    return sum(b != a + 1 for a, b in pairwise(in_time)) > 4 * len(jumps)
