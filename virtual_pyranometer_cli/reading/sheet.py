"""Splits a CSV file into its header and its rows, and says where an error is."""

from collections.abc import Collection, Iterable, Iterator, Sequence
import csv
from functools import partial
from itertools import islice
from typing import NamedTuple, TypeAlias

from ..errors import CommandError
from .cells import is_date, is_time, sort_cells
from .headings import TIME_NAMES, heading_of, names_of, plain, witness_of
from .text_file import TextFile
from .units import is_unit

# Far more than a real file needs, these limit the time and memory of a wrong one.
LONGEST_LINE = 100_000
MOST_TITLE_LINES = 200
MOST_COLUMNS = 1000

SAMPLE_ROWS = 100  # Enough to show what kind of cells a column has.
INFLUX_VALUE = "_value"

_DELIMITERS = ",;\t|"
_MOST_ROWS_BELOW = 5  # A Campbell logger writes two.
_LONGEST_QUOTE = 40  # Characters. It keeps an error message short.

Line: TypeAlias = tuple[int, list[str]]
"""A row's number in the file, and its cells."""


class HeaderRows(NamedTuple):
    """The row with the names of the columns, and those that say more about them."""

    number: int
    delimiter: str
    cells: list[str]
    above: list[str]
    """The row just above, if it may hold units or the names of groups."""
    below: list[list[str]]
    last_number: int


class Sheet:
    """The header and the rows of a CSV file. `sought` holds likely column names."""

    def __init__(self, file: TextFile, sought: Collection[str]) -> None:
        self.name, self.file = file.name, file
        found = _find_header(list(islice(self._lines(), MOST_TITLE_LINES)), sought)
        if found is None:
            raise CommandError(f"{self.name} is empty")
        self.header_rows, self.header = found, found.cells
        self.has_decimal_commas = found.delimiter != ","
        if INFLUX_VALUE in self.header:
            # InfluxDB starts a new table, with a new header, wherever the tags differ.
            headers = (cells for _, cells in self._rows() if INFLUX_VALUE in cells)
            more = dict.fromkeys(cell for cells in headers for cell in cells)
            self.header = self.header + [c for c in more if c not in self.header]
        if len(self.header) > MOST_COLUMNS:
            cause = f"{len(self.header)} columns; the limit is {MOST_COLUMNS}"
            raise CommandError(f"{self.name}, row {found.number}: {cause}")
        self._first_rows = [cells for _, cells in islice(self, SAMPLE_ROWS)]

    def __iter__(self) -> Iterator[Line]:
        """Yield the rows. Skip empty rows, comments and repeats of the header."""
        return self._aligned_rows() if INFLUX_VALUE in self.header else self._rows()

    def sample(self, at: int) -> list[str]:
        """Return a column's cells in the first rows."""
        return [cell_at(cells, at) for cells in self._first_rows]

    def error(self, row: int, column: str, cause: str) -> CommandError:
        """Return an error that names the file, the row and the column."""
        return CommandError(f"{self.name}, row {row}, column {column}: {cause}")

    def header_error(self, column: str, cause: str) -> CommandError:
        """Return an error that points to a column of the header row."""
        return self.error(self.header_rows.number, column, cause)

    def _rows(self) -> Iterator[Line]:
        skipped, header = self.header_rows.last_number, self.header_rows.cells
        # Only InfluxDB's tables need to know where the first header comes again.
        repeat = None if INFLUX_VALUE in header else header
        rows = csv.reader(
            islice(self._lines(), skipped, None),
            delimiter=self.header_rows.delimiter,
            skipinitialspace=True,
            strict=True,
        )
        try:
            for cells in rows:
                if cells and (
                    cells[0][:1].isdecimal()
                    or (
                        "".join(cells).strip()
                        and cells[0][:1] != "#"
                        and not cells[0].startswith("```")
                        and cells != repeat
                    )
                ):
                    yield skipped + rows.line_num, cells
        except csv.Error as error:
            where = f"{self.name}, row {skipped + rows.line_num}"
            raise CommandError(f"{where}: not valid CSV ({error})") from error

    def _aligned_rows(self) -> Iterator[Line]:
        names = self.header_rows.cells
        for row, cells in self._rows():
            if INFLUX_VALUE in cells:
                names = cells
            else:
                by_name = dict(zip(names, cells, strict=False))
                yield row, [by_name.get(name, "") for name in self.header]

    def _lines(self) -> Iterator[str]:
        read = partial(self.file.from_start().readline, LONGEST_LINE + 1)
        with self.file.reading():
            for number, line in enumerate(iter(read, ""), 1):
                if len(line) > LONGEST_LINE:
                    cause = f"longer than the limit of {LONGEST_LINE} characters"
                    raise CommandError(f"{self.name}, row {number}: {cause}")
                yield line


def cell_at(cells: list[str], at: int) -> str:
    """Return a cell without its spaces. It is empty if the row is too short."""
    return cells[at].strip() if at < len(cells) else ""


def quote(text: str, length_factor: int = 1) -> str:
    """Return the text in quotes for an error message, shortened if it is long."""
    longest = length_factor * _LONGEST_QUOTE
    return repr(text if len(text) <= longest else text[:longest] + "...")


def _find_header(lines: Sequence[str], sought: Collection[str]) -> HeaderRows | None:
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
