"""Reads a CSV file of readings, a row at a time."""

from collections.abc import Iterator
import csv
from datetime import datetime
from itertools import chain
from math import isfinite
from typing import NamedTuple, TextIO

from ..estimator.inputs import TYPE_K_UV_K, Channel
from .errors import CommandError
from .layout import RIG_COLUMNS, VOLTAGE, LayoutError, PairColumns, pairs_of

_TIME = "time"
GHI = "ghi"
_KNOWN = (_TIME, *RIG_COLUMNS, GHI)
_NO_VALUE = frozenset({"unavailable", "unknown", "nan", "na", "n/a", "none", "null"})
_LONGEST_QUOTE = 40


class Row(NamedTuple):
    """One line of the file."""

    time: datetime
    time_s: float
    readings: list[tuple[int, Channel, float | None]]
    """By pair index. An empty cell is left out; None is a sensor with no value."""
    true_ghi: float | None
    other: float | None
    """From the column that `require_other` named."""


class Reader:
    """Checks the header at once, and each row as it is reached."""

    def __init__(
        self, text: TextIO, name: str, sensitivity_uv_k: float = TYPE_K_UV_K
    ) -> None:
        self._kelvin_per_mv = 1000 / sensitivity_uv_k
        self._other: str | None = None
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
        self._header = next(self._lines, [])
        self._columns = [_column_name(cell) for cell in self._header]
        self._pairs: list[PairColumns] = []
        self.require(_TIME)
        self._check_header()

    def require(self, column: str) -> None:
        """Refuse a file without a column."""
        if column not in self._columns:
            found = _quote(", ".join(self._header), 4 * _LONGEST_QUOTE)
            raise self._error(column, f"missing from the header, which has {found}")

    def require_other(self, name: str) -> str:
        """Read one more column, and return its name as it is matched."""
        self._other = _column_name(name)
        self.require(self._other)
        return self._other

    def require_pairs(self, only: int | None = None) -> list[PairColumns]:
        """Read the columns of every pair, or of the one with a number."""
        try:
            pairs = pairs_of(self._columns)
        except LayoutError as error:
            if error.cause is None:
                self.require(error.column)
            raise self._error(error.column, str(error.cause)) from None
        self._pairs = [pair for pair in pairs if only in (None, pair.number)]
        if not self._pairs:
            numbers = ", ".join(str(pair.number) for pair in pairs)
            raise CommandError(f"{self._name} has no pair {only}, only {numbers}")
        return self._pairs

    @property
    def has_ghi(self) -> bool:
        """Tell if the file holds a real pyranometer's readings."""
        return GHI in self._columns

    def __iter__(self) -> Iterator[Row]:
        columns = self._columns
        channels = [
            (
                index,
                c,
                name,
                columns.index(name),
                self._kelvin_per_mv if name.startswith(VOLTAGE) else 1,
            )
            for index, pair in enumerate(self._pairs)
            for c, name in pair.columns.items()
        ]
        other_at = None if self._other is None else columns.index(self._other)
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
                (index, channel, self._number(cell, name, scale))
                for index, channel, name, at, scale in channels
                if (cell := cells[at].strip())
            ]
            ghi, other = self._optional(cells, ghi_at), self._optional(cells, other_at)
            last = Row(time, time_s, readings, ghi, other)
            yield last
        if last is None:
            raise CommandError(f"{self._name} has a header but no readings")

    def _checked_lines(self) -> Iterator[list[str]]:
        try:
            yield from (cells for cells in self._csv if "".join(cells).strip())
        except csv.Error as error:
            raise CommandError(f"{self._where()}: not valid CSV ({error})") from error

    def _check_header(self) -> None:
        cells, columns = self._header, self._columns
        for name in _KNOWN:
            if columns.count(name) > 1:
                raise self._error(name, "appears twice in the header")
        for column, cell in zip(columns, cells, strict=True):
            # Ignoring "Humidity (%)" would change the result without a word.
            name = column.partition("(")[0].partition("[")[0].strip("_")
            if name in _KNOWN and name not in columns:
                raise self._error(
                    _quote(cell),
                    f"name it {name}; values are in °C, K, mV, %, hPa, m/s and W/m²",
                )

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

    def _optional(self, cells: list[str], at: int | None) -> float | None:
        if at is None or not (cell := cells[at].strip()):
            return None
        return self._number(cell, self._columns[at])

    def _number(self, cell: str, column: str, scale: float = 1) -> float | None:
        try:
            value = float(cell.replace(",", ".") if self._decimal_comma else cell)
        except ValueError:
            if cell.lower() in _NO_VALUE:
                return None
            raise self._error(column, f"{_quote(cell)} is not a number") from None
        return scale * value if isfinite(value) else None

    def _where(self) -> str:
        return f"{self._name}, row {self._blank_lines + self._csv.line_num}"

    def _error(self, column: str, cause: str) -> CommandError:
        return CommandError(f"{self._where()}, column {column}: {cause}")


def _column_name(cell: str) -> str:
    return "_".join(cell.lower().split())


def _quote(text: str, longest: int = _LONGEST_QUOTE) -> str:
    return repr(text if len(text) <= longest else text[:longest] + "...")
