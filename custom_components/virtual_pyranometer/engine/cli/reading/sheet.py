"""Finds the header and the rows of a CSV file, and says where an error is."""

from collections.abc import Collection, Iterator
import csv
from functools import partial
from itertools import islice
from typing import TypeAlias

from ..errors import CommandError
from .headings import heading_of, plain, witness_of
from .text_file import TextFile

# Choices: far more than a real file needs. They limit the time and memory that a
# wrong file can take.
LONGEST_LINE = 100_000
MOST_COLUMNS = 1000
MOST_TITLE_LINES = 200

_DELIMITERS = ",;\t|"
_LONGEST_QUOTE = 40  # Characters. A choice: it keeps an error message short.

Line: TypeAlias = tuple[int, list[str]]
"""A row's number in the file, and its cells."""


class Sheet:
    """The header and the rows of a CSV file.

    The header is the line with the most names from `sought`. If several lines have
    equally many, it is the first of them.
    """

    def __init__(self, file: TextFile, sought: Collection[str]) -> None:
        self.name = file.name
        self._file = file
        best: tuple[int, int, str, list[str]] | None = None
        for number, line in enumerate(islice(self._lines(), MOST_TITLE_LINES), 1):
            for delimiter in sorted(_DELIMITERS, key=line.count, reverse=True):
                cells = next(
                    csv.reader([line], delimiter=delimiter, skipinitialspace=True), []
                )
                score = sum(
                    (witness_of(cell) or heading_of(cell)).quantity in sought
                    or plain(cell) in sought
                    for cell in cells[: MOST_COLUMNS + 1]
                    if not cell[:1].isdecimal() or plain(cell) in sought
                )
                if "".join(cells).strip() and (best is None or score > best[0]):
                    best = (score, number, delimiter, cells)
        if best is None:
            raise CommandError(f"{self.name} is empty")
        _, self.header_row, self.delimiter, self.header = best
        if len(self.header) > MOST_COLUMNS:
            cause = f"{len(self.header)} columns; the limit is {MOST_COLUMNS}"
            raise CommandError(f"{self.name}, row {self.header_row}: {cause}")

    def __iter__(self) -> Iterator[Line]:
        """Yield the rows. Skip empty rows, comments and repeats of the header."""
        skipped, header = self.header_row, self.header
        rows = csv.reader(
            islice(self._lines(), skipped, None),
            delimiter=self.delimiter,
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
                        and cells != header
                    )
                ):
                    yield skipped + rows.line_num, cells
        except csv.Error as error:
            where = f"{self.name}, row {skipped + rows.line_num}"
            raise CommandError(f"{where}: not valid CSV ({error})") from error

    def error(self, row: int, column: str, cause: str) -> CommandError:
        """Return an error that names the file, the row and the column."""
        return CommandError(f"{self.name}, row {row}, column {column}: {cause}")

    def _lines(self) -> Iterator[str]:
        read = partial(self._file.from_start().readline, LONGEST_LINE + 1)
        for number, line in enumerate(iter(read, ""), 1):
            if len(line) > LONGEST_LINE:
                cause = f"longer than the limit of {LONGEST_LINE} characters"
                raise CommandError(f"{self.name}, row {number}: {cause}")
            yield line


def quote(text: str, length_factor: int = 1) -> str:
    """Return the text in quotes for an error message, shortened if it is long."""
    longest = length_factor * _LONGEST_QUOTE
    return repr(text if len(text) <= longest else text[:longest] + "...")
