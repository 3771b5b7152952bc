"""Reads a CSV file of readings, a row at a time."""

from collections.abc import Iterator, Sequence
import csv
from datetime import datetime
from itertools import chain
from math import isfinite
from typing import NamedTuple, TextIO

from ..estimator.inputs import TEMPERATURES, Channel
from .errors import CommandError

_TIME = "time"
GHI = "ghi"
_KNOWN = (_TIME, *Channel, GHI)
_NO_VALUE = frozenset({"unavailable", "unknown", "nan", "na", "n/a", "none", "null"})
_LONGEST_QUOTE = 40


class Row(NamedTuple):
    """One line of the file."""

    time: datetime
    time_s: float
    readings: list[tuple[Channel, float | None]]
    """An empty cell is no report, and is left out. None is a sensor with no value."""
    true_ghi: float | None


class Reader:
    """Checks the header at once, and each row as it is reached."""

    def __init__(
        self, text: TextIO, name: str, required: Sequence[str] = TEMPERATURES
    ) -> None:
        self._required = (_TIME, *required)
        self._name = name
        self._blank_lines = 0
        while (header := text.readline()).isspace():
            self._blank_lines += 1
        if not header:
            raise CommandError(f"{name} is empty")
        delimiter = max(",;\t", key=header.count)
        self._decimal_comma = delimiter != ","
        self._csv = csv.reader(
            chain([header], text),
            delimiter=delimiter,
            skipinitialspace=True,
            strict=True,
        )
        self._lines = self._checked_lines()
        self._columns = self._read_header()

    @property
    def has_ghi(self) -> bool:
        """Tell if the file holds a real pyranometer's readings."""
        return GHI in self._columns

    def __iter__(self) -> Iterator[Row]:
        columns = self._columns
        channels = [(c, columns.index(c)) for c in Channel if c in columns]
        time_at = columns.index(_TIME)
        ghi_at = columns.index(GHI) if self.has_ghi else None
        last: Row | None = None
        for cells in self._lines:
            if len(cells) != len(columns):
                self._check_length(cells)
            time = self._time(cells[time_at])
            time_s = time.timestamp()
            if last is not None and time_s < last.time_s:
                raise self._error(
                    _TIME,
                    f"{time.isoformat()} is earlier than the row before; "
                    "sort the file oldest first",
                )
            readings = [
                (channel, self._number(cell, channel))
                for channel, at in channels
                if (cell := cells[at].strip())
            ]
            ghi = "" if ghi_at is None else cells[ghi_at].strip()
            last = Row(time, time_s, readings, self._number(ghi, GHI) if ghi else None)
            yield last
        if last is None:
            raise CommandError(f"{self._name} has a header but no readings")

    def _checked_lines(self) -> Iterator[list[str]]:
        try:
            yield from (cells for cells in self._csv if "".join(cells).strip())
        except csv.Error as error:
            raise CommandError(f"{self._where()}: not valid CSV ({error})") from error

    def _read_header(self) -> list[str]:
        cells = next(self._lines, [])
        columns = ["_".join(cell.lower().split()) for cell in cells]
        for name in self._required:
            if name not in columns:
                found = _quote(", ".join(cells), 4 * _LONGEST_QUOTE)
                raise self._error(name, f"missing from the header, which has {found}")
        for name in _KNOWN:
            if columns.count(name) > 1:
                raise self._error(name, "appears twice in the header")
        for column, cell in zip(columns, cells, strict=True):
            # Ignoring "Humidity (%)" would change the result without a word.
            name = column.partition("(")[0].partition("[")[0].strip("_")
            if name in _KNOWN and name not in columns:
                raise self._error(
                    _quote(cell),
                    f"name it {name}; values must be in °C, %, hPa, m/s and W/m²",
                )
        return columns

    def _check_length(self, cells: list[str]) -> None:
        expected = len(self._columns)
        counts = f"the row has {len(cells)} cells and the header {expected}"
        if len(cells) < expected:
            raise self._error(self._columns[len(cells)], f"missing; {counts}")
        if any(cell.strip() for cell in cells[expected:]):
            raise self._error(
                str(expected + 1), f"{counts}; are there decimal commas in it?"
            )

    def _time(self, cell: str) -> datetime:
        example = "such as 2026-06-21T12:00:00+02:00"
        try:
            time = datetime.fromisoformat(cell.strip())
        except ValueError:
            cause = f"{_quote(cell)} is not an ISO 8601 time {example}"
            raise self._error(_TIME, cause) from None
        if time.tzinfo is None:
            cause = f"{_quote(cell)} needs Z or a UTC offset, {example}"
            raise self._error(_TIME, cause)
        return time

    def _number(self, cell: str, column: str) -> float | None:
        try:
            value = float(cell.replace(",", ".") if self._decimal_comma else cell)
        except ValueError:
            if cell.lower() in _NO_VALUE:
                return None
            raise self._error(column, f"{_quote(cell)} is not a number") from None
        return value if isfinite(value) else None

    def _where(self) -> str:
        return f"{self._name}, row {self._blank_lines + self._csv.line_num}"

    def _error(self, column: str, cause: str) -> CommandError:
        return CommandError(f"{self._where()}, column {column}: {cause}")


def _quote(text: str, longest: int = _LONGEST_QUOTE) -> str:
    return repr(text if len(text) <= longest else text[:longest] + "...")
