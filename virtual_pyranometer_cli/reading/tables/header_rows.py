"""Finds the header among the first lines of a file, and the rows that belong to it."""

from collections.abc import Collection, Iterable, Sequence
import csv
from typing import NamedTuple

from ..headings import TIME_NAMES, heading_of, names_of, plain, witness_of
from ..numbers import sort_cells
from ..times import is_date, is_time
from ..units import is_unit

MOST_COLUMNS = 1000  # A choice: far more than a real file needs.

_DELIMITERS = ",;\t|"
_MOST_ROWS_BELOW = 5  # A choice: a Campbell logger writes two.


class HeaderRows(NamedTuple):
    """The row with the names of the columns, and those that say more about them."""

    number: int
    delimiter: str
    cells: list[str]
    above: list[str]
    """The row just above, if it may hold units or the names of groups."""
    below: list[list[str]]
    last_number: int


def find_header(lines: Sequence[str], sought: Collection[str]) -> HeaderRows | None:
    """Return the first of the lines with the most `sought` names, or None if empty."""
    best: tuple[tuple[int, ...], int, str, list[str]] | None = None
    for number, line in enumerate(lines, 1):
        for delimiter in sorted(_DELIMITERS, key=line.count, reverse=True):
            cells = _split(line, delimiter)
            if not "".join(cells).strip():
                continue
            is_reading = _has_time(cells)
            rank = (-1,) if is_reading else _rank(cells[: MOST_COLUMNS + 1], sought)
            if best is None or rank > best[0]:
                best = (rank, number, delimiter, cells)
            if is_reading:
                break
    if best is None:
        return None
    _, number, delimiter, cells = best
    above = _split(lines[number - 2], delimiter) if number > 1 else []
    below = []
    for line in lines[number : number + _MOST_ROWS_BELOW]:
        row = _split(line, delimiter)
        has_number = any(not unit for _, unit in sort_cells(row)[0])
        if _has_time(row) or (has_number and not is_unit_row(row)):
            break
        is_comment = line.startswith("#") and len(row) != len(cells)
        below.append([] if is_comment else row)
    above = above if len(above) == len(cells) else []
    return HeaderRows(number, delimiter, cells, above, below, number + len(below))


def is_unit_row(cells: Iterable[str]) -> bool:
    """Return whether a row without a time states the units."""
    return any(map(is_unit, cells))


def _split(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])


def _has_time(cells: Sequence[str]) -> bool:
    return any(is_time(cell) or is_date(cell) for cell in cells[:MOST_COLUMNS])


def _rank(cells: Sequence[str], sought: Collection[str]) -> tuple[int, ...]:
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
    width = sum(bool(cell.strip()) for cell in words)
    return (0, bool(times) and width > 1, width)
