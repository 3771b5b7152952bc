"""Turns the sheets of an .xlsx workbook into CSV."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
import csv
from datetime import datetime, timedelta
import io
import tempfile
from typing import Any, BinaryIO
import warnings
from zipfile import ZipFile

from ..errors import CommandError, temporary_space
from .limits import MOST_COLUMNS, MOST_EMPTY_ROWS, MOST_GROWTH

# A workbook stores a time as a fraction of a day, which leaves it this far off.
_TIME_ERROR = timedelta(milliseconds=5)
_LAST_ROW = 1_048_576  # The format's limit. A damaged row number can be far larger.


def sheets_as_csv(raw: BinaryIO, name: str, stack: ExitStack) -> dict[str, BinaryIO]:
    """Return a temporary file for each visible sheet. `stack` deletes them."""
    from openpyxl import load_workbook  # noqa: PLC0415 - It is slow to import.

    copies: dict[str, BinaryIO] = {}
    room = MOST_GROWTH * raw.seek(0, io.SEEK_END)

    def count(size: int) -> None:
        nonlocal room
        if (room := room - size) < 0:
            raise CommandError(
                f"{name} unpacks to more than the limit of {MOST_GROWTH} times its "
                "size; save its readings as CSV"
            )

    try:
        with ZipFile(raw) as archive:
            count(sum(part.file_size for part in archive.infolist()))
        # openpyxl warns of styles and other parts that do not concern the values.
        with (
            warnings.catch_warnings(action="ignore"),
            closing(load_workbook(raw, read_only=True, data_only=True)) as book,
        ):
            for sheet in book.worksheets:
                if sheet.sheet_state == "visible":
                    rows = _rows(sheet, f"{name}, sheet {sheet.title}", count)
                    copies[sheet.title] = _as_csv(rows, stack)
    except (CommandError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise.
        raise CommandError(
            f"{name} is a zip, but no readable .xlsx workbook ({error!r:.100}); "
            "unpack it, or save it as CSV"
        ) from error
    if not copies:
        raise CommandError(f"{name} has no visible sheet")
    return copies


def _as_csv(rows: Iterator[list[str]], stack: ExitStack) -> BinaryIO:
    with temporary_space():
        copy = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        # With a buffer of its own, a full disk cannot fail again when `copy` closes.
        with open(
            copy.fileno(), "w", encoding="utf-8", newline="", closefd=False
        ) as text:
            csv.writer(text).writerows(rows)
    return copy


def _rows(
    sheet: Any,  # noqa: ANN401 - Its class is private.
    name: str,
    count: Callable[[int], None],
) -> Iterator[list[str]]:
    """Yield the rows up to the last value. A cell that only has a style is empty."""
    sheet.reset_dimensions()  # Some programs write a wrong size.
    width = last_filled = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        if number > _LAST_ROW:
            raise CommandError(f"{name} has a row beyond the limit of {_LAST_ROW}")
        count(1 + len(row))
        if not row or not (filled := [c for c in row if c.value not in (None, "")]):
            continue
        where = f"{name}, cell {filled[-1].coordinate}"
        if filled[-1].column > MOST_COLUMNS:
            cause = f"beyond the limit of {MOST_COLUMNS} columns"
            raise CommandError(f"{where}: {cause}; delete it")
        if (empty_rows := number - last_filled - 1) > MOST_EMPTY_ROWS:
            cause = f"follows {empty_rows} empty rows; the limit is {MOST_EMPTY_ROWS}"
            raise CommandError(f"{where}: {cause}, so delete it or move it up")
        yield from [[]] * empty_rows  # They keep the numbers of the rows.
        # A workbook leaves out the empty cells at the end of a row.
        width, last_filled = min(max(width, len(row)), MOST_COLUMNS), number
        cells = [""] * width
        for cell in filled:
            cells[cell.column - 1] = _text(cell.value, cell.number_format)
        count(width + sum(map(len, cells)))
        yield cells


def _text(value: object, number_format: str | None) -> str:
    if isinstance(value, datetime):
        if (later := value + _TIME_ERROR) - (
            whole := later.replace(microsecond=0)
        ) <= 2 * _TIME_ERROR:
            value = whole
        return value.isoformat()
    shown = number_format or ""
    # A % that is quoted or escaped is mere text, and does not scale the number.
    if isinstance(value, int | float) and shown.endswith(("0%", "0 %", "0\\ %")):
        return f"{100 * value:.12g}%"
    return " ".join(str(value).split())  # A line break would shift the row numbers.
