"""A table with one row for each time, and one column for each series."""

from collections.abc import Iterator
from datetime import timezone

from ..headings import TIME
from ..hints import Hints
from .column import called, columns_of
from .keys import check_one_series, find_keys
from .sheet import Sheet
from .time_column import find_time, zone_of
from .timeline import Timed, Timeline


class Table:
    """The columns of a file, and where its time is."""

    is_download = False
    """Whether it is Home Assistant's history download."""

    def __init__(self, sheet: Sheet, hints: Hints) -> None:
        self.sheet = sheet
        self.columns = columns_of(sheet)
        name = hints.columns.get(TIME)
        chosen = called(self.columns, name) if name else []
        self.has_chosen_time = bool(chosen)
        self.times = find_time(sheet, self.columns, chosen)
        """The time column, or the date and the time columns, or none."""
        self.keys = find_keys([c for c in self.columns if c not in self.times])
        """The columns that may say which series a row belongs to."""
        stated = next(filter(None, map(zone_of, self.times[::-1])), None)
        # A logger keeps the offset in its heading all year, unlike the user's region.
        is_offset = isinstance(hints.zone, timezone)
        self._zone = hints.zone if is_offset else stated or hints.zone
        self.zone_note = (
            f"its times are in {stated}, as its heading says, and not in {hints.zone}"
            if self._zone != hints.zone and hints.zone
            else None
        )

    def timeline(self, day_first: bool | None) -> Timeline:
        """Check all times. Raises CommandError."""
        return Timeline(self.sheet, [c.at for c in self.times], self._zone, day_first)

    def frames(self, timeline: Timeline, used: dict[int, str]) -> Iterator[Timed]:
        """Return the rows in order. `used` maps indexes to standard names."""
        check_one_series(self.sheet, timeline, self.keys, self.columns, used)
        return iter(timeline)

    def check_length(self, row: int, cells: list[str], used: dict[int, str]) -> None:
        """Raise CommandError if a row is too long, or lacks a column that is read."""
        width = len(self.columns)
        counts = f"the row has {len(cells)} cells and the header {width}"
        if missing := [at for at in used if at >= len(cells)]:
            raise self.sheet.error(row, used[min(missing)], f"missing; {counts}")
        if any(cell.strip() for cell in cells[width:]):
            cause = f"{counts}; are there decimal commas in it?"
            raise self.sheet.error(row, str(width + 1), cause)
