"""A table with one row for each time, and the keys that show if it is another kind."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import timezone
import re
from shlex import quote as for_shell

from .column import SEPARATOR, Column, called, columns_of, is_value
from .headings import TIME, plain, short_name
from .hints import Hints
from .sheet import Sheet, cell_at, quote
from .spool import Timed
from .timeline import Timeline, find_time, holds_times, zone_of

UNIT_NAMES = ("unit_of_measurement", "unit", "units", "uom")

_KEY_NAME = re.compile(
    r"(?:.*_)?(?:sensor|entity|device|node|probe|station|series|channel|metric|field"
    r"|measurement|variable|parameter|topic|location|tags?|name|address|id)(?:_?id)?"
)
# These describe a reading or a query, and may change within a series.
_OTHER_NAME = re.compile(
    r"result|table|_start|_stop|(?:.*_)?(?:status|quality|flag|note|comment|remark)s?"
)
# With more rows than this, text that never repeats names no series.
_MOST_UNIQUE_ROWS = 20
# With two series in step, the time stands still at half of the changes between them.
_CHANGES_PER_STALL = 3
# Two series that take turns change at every row. Allow for uneven rates.
_ROWS_PER_CHANGE = 4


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
        self.keys = _find_keys([c for c in self.columns if c not in self.times])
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
        _check_one_series(self.sheet, timeline, self.keys, self.columns, used)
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


def is_named_as_key(column: Column) -> bool:
    """Return whether a heading is one such as `sensor` or `device_id`."""
    return bool(_KEY_NAME.fullmatch(plain(column.text)))


def _find_keys(columns: Sequence[Column]) -> list[Column]:
    """Return the columns whose first cells could be the names of series."""
    keys = [column for column in columns if _may_be_key(column)]
    if keys or not any(map(is_value, columns)):
        return keys
    return [c for c in columns if _is_numbering(c) and not is_value(c)]


def _is_numbering(column: Column) -> bool:
    """Return whether a column holds whole numbers that are no count of the rows."""
    values = [value for value, _ in column.numbers]
    return len(set(values)) < len(values) and all(v.is_integer() for v in values)


def _may_be_key(column: Column) -> bool:
    name, sample = plain(column.text), column.sample
    if name in UNIT_NAMES or is_value(column) or _OTHER_NAME.fullmatch(name):
        return False
    if is_named_as_key(column):
        return column.is_text or _is_numbering(column)
    if len(set(sample)) == len(sample) > _MOST_UNIQUE_ROWS:
        return False
    is_filled = 2 * sum(map(bool, sample)) > len(sample)
    return is_filled and column.is_text and not holds_times(column)


def _check_one_series(
    sheet: Sheet,
    timeline: Timeline,
    keys: Sequence[Column],
    columns: Sequence[Column],
    used: Mapping[int, str],
) -> None:
    """Raise CommandError if a column that is read holds several series at once."""
    has_value = any(is_value(columns[at]) for at in used)
    for key in keys:
        is_likely = (has_value and key.is_text) or is_named_as_key(key)
        may_take_turns = is_likely and len(set(key.sample)) > 1
        if key.at in used or (timeline.always_advances and not may_take_turns):
            continue
        for at, name in used.items():
            if series := _parallel_series(timeline, key.at, at, is_likely):
                source = f"{series[0]}{SEPARATOR}{short_name(columns[at].text)}"
                raise sheet.header_error(
                    name,
                    f"holds a series for each {quote(key.text)}, "
                    f"{quote(', '.join(series), 2)}; choose one, as in "
                    f"--column={name}={for_shell(source)}",
                )


def _parallel_series(
    timeline: Timeline, key_at: int, value_at: int, is_likely: bool
) -> list[str]:
    """Return the two longest series if they cover one period, or else none."""
    spans: dict[str, tuple[float, float]] = {}
    rows = changes = stalls = 0
    last_key, last_s = "", 0.0
    for time_s, _, _, cells in timeline.as_written():
        if not (key := cell_at(cells, key_at)) or not cell_at(cells, value_at):
            continue
        if rows and key != last_key:
            changes += 1
            stalls += (time_s - last_s) * timeline.direction <= 0
        start_s, end_s = spans.get(key, (time_s, time_s))
        spans[key] = (min(start_s, time_s), max(end_s, time_s))
        rows, last_key, last_s = rows + 1, key, time_s
    if not changes:
        return []
    longest = sorted(spans, key=lambda key: spans[key][0] - spans[key][1])[:2]
    (start_s, end_s), (other_start_s, other_end_s) = map(spans.__getitem__, longest)
    shared_s = min(end_s, other_end_s) - max(start_s, other_start_s)
    take_turns = is_likely and changes * _ROWS_PER_CHANGE > rows
    is_parallel = stalls * _CHANGES_PER_STALL >= changes or take_turns
    return (
        longest if is_parallel and 2 * shared_s >= other_end_s - other_start_s else []
    )
