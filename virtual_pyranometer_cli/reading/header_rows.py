"""Finds the header and the separator among the first lines of a file."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
import csv
import re
from typing import NamedTuple

from .aligned import RULE
from .cells import has_time, sort_cells
from .headings import TIME_NAMES, heading_of, names_of, plain, witness_of
from .limits import LONGEST_LINE, MOST_COLUMNS
from .units import is_unit

_DELIMITERS = ",;\t|"
_MOST_ROWS_BELOW = 5  # A Campbell logger writes two.
_OPEN_QUOTE = re.compile(f'(?:^|[{_DELIMITERS}])"[^"]*$')
_ONLY_A_UNIT = re.compile(r"[(\[][^()\[\]]*[)\]]")


class HeaderRows(NamedTuple):
    """The row with the names of the columns, and those that say more about them."""

    number: int
    delimiter: str
    cells: list[str]
    above: list[str]
    """The row just above, if it may hold units or the names of groups."""
    below: list[list[str]]
    last_number: int


class Reading(NamedTuple):
    """A line that has a time in one of its cells."""

    delimiter: str
    cells: list[str]


def unwrapped(wrapped: Iterable[str]) -> list[str]:
    """Join the lines of a quoted cell. Empty strings keep the numbers of the others."""
    lines = list(wrapped)
    for at in range(len(lines)):
        joined = lines[at]
        if not joined.count('"') % 2 or not _OPEN_QUOTE.search(joined):
            continue
        for count, line in enumerate(lines[at + 1 : at + _MOST_ROWS_BELOW], 1):
            joined = f"{joined.rstrip()} {line}"
            if not joined.count('"') % 2:
                lines[at : at + 1 + count] = [joined[:LONGEST_LINE], *[""] * count]
                break
    return lines


def find_readings(lines: Sequence[str]) -> dict[int, Reading]:
    """Return the lines that a delimiter parts from a time, by their numbers."""
    readings = {}
    for number, line in enumerate(lines, 1):
        for delimiter in sorted(_DELIMITERS, key=line.count, reverse=True):
            if has_time(cells := _split(line, delimiter)):
                readings[number] = Reading(delimiter, cells)
                break
    return readings


def find_header(
    lines: Sequence[str], readings: dict[int, Reading], sought: Collection[str]
) -> HeaderRows | None:
    """Return the first of the lines with the most `sought` names, if it is a header."""
    counts = Counter(reading.delimiter for reading in readings.values())
    usual = max(counts, key=counts.__getitem__, default=None)
    options: list[tuple[tuple[int, ...], int, str, list[str]]] = []
    for number, line in enumerate(lines, 1):
        for delimiter in sorted(_DELIMITERS, key=line.count, reverse=True):
            cells = _split(line, delimiter)
            if number in readings:
                options.append(((-1,), number, *readings[number]))
                break
            if "".join(cells).strip():
                suits = delimiter == usual and len(cells) > 1
                rank = _rank(cells[: MOST_COLUMNS + 1], sought, suits_readings=suits)
                options.append((rank, number, delimiter, cells))
    if not options:
        return None
    rank, number, delimiter, cells = max(options, key=lambda option: option[0])
    if rank[0] <= 0 and not _may_be_header(number, cells, readings, len(lines)):
        return None
    above = _split(next(filter(None, lines[: number - 1][::-1]), ""), delimiter)
    below = []
    for line in lines[number : number + _MOST_ROWS_BELOW]:
        row = _split(line, delimiter)
        has_number = any(not unit for _, unit in sort_cells(row)[0])
        if has_time(row) or (has_number and not is_unit_row(row)):
            break
        is_comment = line.startswith("#") and len(row) != len(cells)
        below.append([] if is_comment or RULE.fullmatch(line) else row)
    # Unlike a title, a row of the header leaves the place above the time empty.
    if above and not above[0].strip():
        above = (above + [""] * len(cells))[: len(cells)]
    above = above if len(above) == len(cells) else []
    return HeaderRows(number, delimiter, cells, above, below, number + len(below))


def is_unit_row(cells: Iterable[str]) -> bool:
    """Return whether a row without a time states the units."""
    return any(map(is_unit, cells))


def _split(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])


def _may_be_header(
    number: int, cells: list[str], readings: dict[int, Reading], lines: int
) -> bool:
    """Rule out a row of numbers, a row of totals, a mere title and a reading."""
    if not readings:
        return bool(sort_cells(cells)[1])
    is_footer = number >= max(readings) and len(readings) > lines - number + 1
    last = readings[max(readings)].cells
    return not (
        is_footer
        or len(cells) < min(2, len(last))
        or any(
            has_time([a]) and has_time([b]) for a, b in zip(cells, last, strict=False)
        )
    )


def _rank(
    cells: Sequence[str], sought: Collection[str], *, suits_readings: bool
) -> tuple[int, ...]:
    words = [c for c in cells if not c[:1].isdecimal() or plain(c) in sought]
    times = sum(not TIME_NAMES.isdisjoint(names_of(cell)) for cell in words)
    others = sum(
        (witness_of(cell) or heading_of(cell)).quantity in sought
        or any(name in sought for name in names_of(cell))
        for cell in words
    )
    if others:
        return (others + times,)
    # Without a known name, it is the widest row of words, if possible with a time.
    names = [c for c in map(str.strip, words) if c and not _ONLY_A_UNIT.fullmatch(c)]
    has_time_name = bool(times) and len(names) > 1
    return (0, suits_readings, has_time_name, len(names), len(set(names)))
