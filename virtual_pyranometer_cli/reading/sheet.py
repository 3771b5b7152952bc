"""Splits a text file into its header and its rows, and says where an error is."""

from collections.abc import Callable, Collection, Iterator
import csv
from functools import partial
from itertools import islice
from typing import TypeAlias

from ..errors import CommandError
from .aligned import tab_separator
from .header_rows import HeaderRows, find_header, find_readings, unwrapped
from .headings import with_narrow_brackets
from .limits import LONGEST_LINE, MOST_COLUMNS, MOST_TITLE_LINES
from .text_file import TextFile

SAMPLE_ROWS = 100  # Enough to show what kind of cells a column has.
INFLUX_VALUE = "_value"

_LONGEST_QUOTE = 40  # Characters. It keeps an error message short.

Line: TypeAlias = tuple[int, list[str]]
"""A row's number in the file, and its cells."""


class Sheet:
    """The header and the rows of a CSV file. `sought` holds likely column names."""

    def __init__(self, file: TextFile, sought: Collection[str]) -> None:
        self.name, self.file = file.name, file
        self._separate: Callable[[str], str] | None = None
        found = self._find_header(sought)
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

    def _find_header(self, sought: Collection[str]) -> HeaderRows:
        lines = unwrapped(islice(self._lines(), MOST_TITLE_LINES))
        if not any(line.strip(",;| \t\r\n") for line in lines):
            raise CommandError(f"{self.name} is empty")
        readings = find_readings(lines)
        self._separate = tab_separator(lines, readings)
        if self._separate:
            lines = list(map(self._separate, lines))
            readings = find_readings(lines)
        if (found := find_header(lines, readings, sought)) is None:
            raise CommandError(
                f"{self.name}: the header is missing from its first {MOST_TITLE_LINES} "
                "lines; put a row above the readings that names the columns, such as "
                "time, reference_temperature and flux_temperature, or time and light"
            )
        return found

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
                line = with_narrow_brackets(line)  # noqa: PLW2901
                yield self._separate(line) if self._separate else line


def cell_at(cells: list[str], at: int) -> str:
    """Return a cell without its spaces. It is empty if the row is too short."""
    return cells[at].strip() if at < len(cells) else ""


def quote(text: str, length_factor: int = 1) -> str:
    """Return the text in quotes for an error message, shortened if it is long."""
    longest = length_factor * _LONGEST_QUOTE
    return repr(text if len(text) <= longest else text[:longest] + "...")
