"""Finds the column that holds the time, and the zone that its heading states."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import tzinfo
import re
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from ..headings import DATE, OTHER_TIMES, TIME, heading_of, names_of
from ..times import fixed_zone, is_clock, is_date, is_time
from .column import Column
from .sheet import Sheet

_TIME_WORD = re.compile("time|date|stamp|epoch|unix|created|changed|updated|^ts$")
_STATED_OFFSET = re.compile(
    r"(?:(?:(?<![a-z])|(?<=date)|(?<=time))(?:utc|gmt)(?![a-z]) ?|(?<=[(\[ ])(?=[-+]))"
    r"(?:[-+] ?[0-9]{1,2}(?::?[0-9]{2})?(?![0-9.,]))?(?![-+ ]*[0-9])|(?<=\()z(?=\))",
    re.IGNORECASE,
)
_ZONE_NAME = re.compile(r"[A-Z][a-z]+(?:/[A-Z][A-Za-z_-]+)+")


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
