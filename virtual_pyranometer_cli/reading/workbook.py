"""Copies the sheets of an .xlsx workbook to CSV, so that one reader serves both."""

from collections.abc import Iterator
from contextlib import ExitStack, closing
import csv
from datetime import datetime, timedelta
import io
import tempfile
from typing import Any, BinaryIO
import warnings

from ..errors import CommandError

# A workbook stores a time as a fraction of a day, which leaves it this far off.
_TIME_ERROR = timedelta(milliseconds=5)
_LAST_ROW = 1_048_576  # The format's limit. A damaged row number can be far larger.


def sheets_as_csv(raw: BinaryIO, name: str, stack: ExitStack) -> dict[str, BinaryIO]:
    """Return a temporary file for each visible sheet. `stack` deletes them."""
    from openpyxl import load_workbook  # noqa: PLC0415 - It is slow to import.

    copies: dict[str, BinaryIO] = {}
    try:
        # openpyxl warns of styles and other parts that do not concern the values.
        with (
            warnings.catch_warnings(action="ignore"),
            closing(load_workbook(raw, read_only=True, data_only=True)) as book,
        ):
            for sheet in book.worksheets:
                if sheet.sheet_state == "visible":
                    copy = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
                    text = io.TextIOWrapper(copy, "utf-8", newline="")
                    try:
                        csv.writer(text).writerows(_rows(sheet))
                    finally:
                        text.detach()
                    copies[sheet.title] = copy
    except Exception as error:  # openpyxl passes on whatever its parsers raise.
        raise CommandError(
            f"{name} is a zip, but no readable .xlsx workbook ({error!r:.100}); "
            "unpack it, or save it as CSV"
        ) from error
    if not copies:
        raise CommandError(f"{name} has no visible sheet")
    return copies


def _rows(sheet: Any) -> Iterator[list[str]]:  # noqa: ANN401 - Its class is private.
    sheet.reset_dimensions()  # Some programs write a wrong size.
    width = 0
    for row, _ in zip(sheet.iter_rows(), range(_LAST_ROW), strict=False):
        cells = [_text(cell.value, cell.number_format) for cell in row]
        # A workbook leaves out the empty cells at the end of a row.
        width = max(width, len(cells))
        yield cells + [""] * (width - len(cells))


def _text(value: object, number_format: str | None) -> str:
    if value is None:
        return ""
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
