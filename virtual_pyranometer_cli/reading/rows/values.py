"""Reads the cells that are no plain numbers, and counts those that are text."""

from collections import Counter
from collections.abc import Iterator
from math import isnan

from ..light_units import factor_between
from ..naming.header import Header
from ..numbers import AmbiguousNumberError, local_number
from ..tables.sheet import quote
from ..units import ALL_UNITS, LIGHT, scale_of, spelling


class Values:
    """The slow path of one file's cells, for those that `float` rejects."""

    def __init__(self, header: Header) -> None:
        self._header, self._sheet = header, header.table.sheet
        self._last_rows: dict[int, int] = {}
        self._free_units: dict[int, str] = {}
        self._without_number: Counter[int] = Counter()
        self._texts: Counter[int] = Counter()
        self._first_texts: dict[int, tuple[int, str]] = {}

    def read(self, row: int, cell: str, at: int) -> float | None:
        """Return a number in the column's unit, NaN for "no value", or None to skip."""
        value = self._parse(row, cell, at) if cell.strip() else None
        # A column that several pairs share is read once for each of them.
        if (value is None or isnan(value)) and self._last_rows.get(at) != row:
            self._last_rows[at] = row
            self._without_number[at] += 1
            if value is None and cell.strip():
                self._count_text(row, cell, at)
        return value

    def is_readable(self, row: int, cell: str, at: int) -> bool:
        """Check a cell of a long table, while the number of its row is still known."""
        if self._parse(row, cell, at) is None:
            self._count_text(row, cell, at)
            return False
        return True

    def check(self, rows: int) -> None:
        """Raise CommandError for a column that has had more text than numbers."""
        header = self._header
        for at, (row, cell) in self._first_texts.items():
            is_mostly_text = self._texts[at] > rows - self._without_number[at]
            if is_mostly_text and at not in header.dispensable:
                cause = f"{quote(cell)} is not a number, nor is most of the column"
                raise self._sheet.error(row, header.names[at], cause)

    def notes(self) -> Iterator[str]:
        """Yield a note for each column in which text was skipped."""
        for at, (row, cell) in self._first_texts.items():
            count = self._texts[at]
            yield (
                f"skipped {count} cell{'s' * (count > 1)} of text in column "
                f"{self._header.names[at]}, such as {quote(cell)} in row {row}"
            )

    def _count_text(self, row: int, cell: str, at: int) -> None:
        self._texts[at] += 1
        self._first_texts.setdefault(at, (row, cell.strip()))

    def _parse(self, row: int, cell: str, at: int) -> float | None:
        try:
            value, unit = local_number(cell, self._sheet.has_decimal_commas)
        except AmbiguousNumberError as error:
            cause = f"{quote(cell.strip())} {error}"
            raise self._sheet.error(row, self._header.names[at], cause) from None
        except ValueError:
            return None
        return self._converted(value, unit, at) if spelling(unit) else value

    def _converted(self, value: float, unit: str, at: int) -> float | None:
        """Convert from a cell's own unit. A dashboard may write 900 W, then 1.2 kW."""
        quantity = self._header.headings[at].quantity
        if quantity == LIGHT or quantity not in ALL_UNITS:
            factor = factor_between(unit, self._free_units.setdefault(at, unit))
            return None if factor is None else value * factor
        if (own := scale_of(quantity, unit)) is None:
            return None
        if own == (usual := self._header.scale(at)):
            return value
        return (value * own.factor + own.shift - usual.shift) / usual.factor
