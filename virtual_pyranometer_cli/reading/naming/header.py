"""Holds the standard name and the unit of each column of one file."""

from collections.abc import Collection, Iterator, Mapping
from itertools import islice

from ...errors import CommandError
from ..headings import Heading, heading_of, resembled, resembled_witness, witness_of
from ..hints import Hints
from ..numbers import sort_cells
from ..tables.column import Column
from ..tables.long_table import LongTable
from ..tables.sheet import SAMPLE_ROWS, cell_at, quote
from ..tables.table import Table
from ..units import ALL_UNITS, LIGHT, UNITS, WITNESSES, Scale, scale_of
from .suggestions import flag_for


class Header:
    """The columns of a wide table, or the series of a long one."""

    def __init__(
        self, table: Table, chosen: Mapping[Column, Heading], hints: Hints
    ) -> None:
        self.table, self._hints = table, hints
        self._free = [c for c in table.columns if c not in chosen]
        self.headings = [chosen.get(c) or self._unchosen(c) for c in table.columns]
        self.names = [heading.name for heading in self.headings]
        self.dispensable: set[int] = set()
        """The columns that the user did not ask for, and that replay can do without."""
        self.notes: list[str] = []

    def find_witnesses(self, *, are_needed: bool) -> dict[str, int]:
        """Give the witnesses their standard names, and return their indexes.

        Unless they are needed, one that cannot be read only gets a note. It may be
        something else of the same name, such as the state of a lamp.
        """
        for name in WITNESSES:
            found = {
                column: heading
                for column in self._free
                for heading in map(witness_of, column.titles)
                if heading and heading.name == name and name not in self._hints.columns
            }
            if not are_needed:
                found = {c: h for c, h in found.items() if self._is_usable(c, name)}
            if len(found) > 1:
                options = (flag_for([self.table], name, column) for column in found)
                cause = (
                    f"appears twice in the header; choose with {' or '.join(options)}"
                )
                if are_needed:
                    raise self.error(name, cause)
                self.notes.append(f"{name} is not read: it {cause}")
                continue
            for column, heading in found.items():
                unit = heading.unit or column.known_unit(name)
                self.headings[column.at] = Heading(name, unit)
                self.names[column.at] = name
                if not are_needed:
                    self.dispensable.add(column.at)
        return {
            name: self.names.index(name) for name in WITNESSES if name in self.names
        }

    def unit(self, at: int) -> str | None:
        """Return a column's unit, if the user or the file has stated it."""
        heading, units = self.headings[at], self._hints.units
        return units.get(heading.name, units.get(heading.quantity, heading.unit))

    def scale(self, at: int) -> Scale:
        """Return the conversion of a column's values."""
        quantity = self.headings[at].quantity
        unit = self.unit(at)
        if unit is None or quantity not in ALL_UNITS or quantity == LIGHT:
            return Scale()
        if (scale := scale_of(quantity, unit)) is None:
            known = ", ".join(ALL_UNITS[quantity])
            cause = f"{quote(unit)} is none of {known}; see --unit"
            raise self.error(self.names[at], cause)
        return scale

    def near_misses(
        self, present: Collection[str], *, of_witnesses: bool
    ) -> Iterator[str]:
        """Yield a note for each unused column whose name resembles a missing one."""
        for column in self._free:
            for title in column.titles:
                heading = heading_of(title)
                if heading.quantity in ALL_UNITS or witness_of(title):
                    continue
                meant = resembled(heading)
                if meant is None and of_witnesses:
                    meant = resembled_witness(heading)
                if meant is not None and meant not in present:
                    flag = flag_for([self.table], meant, column)
                    yield f"{quote(title)} is not read without {flag}"
                    break

    def wrong_unit(self, at: int, unit: str) -> CommandError:
        """Return the error for a column whose values look like another unit."""
        quantity = self.headings[at].quantity
        return self.error(
            self.names[at],
            f"its values look like {unit}, not {next(iter(ALL_UNITS[quantity]))}; give "
            f"the unit of each such column, as in --unit={quantity}={unit}",
        )

    def error(self, column: str, cause: str) -> CommandError:
        """Return an error that points to a column of the header row."""
        return self.table.sheet.header_error(column, cause)

    def _unchosen(self, column: Column) -> Heading:
        """Keep a column's own name, unless it is a standard one."""
        heading = heading_of(column.text)
        is_standard = heading.quantity in UNITS or heading.name in WITNESSES
        return Heading("") if is_standard else heading

    def _is_usable(self, column: Column, name: str) -> bool:
        cells = column.sample
        if not any(sort_cells(cells)) and not isinstance(self.table, LongTable):
            filled = (cell_at(row, column.at) for _, row in self.table.sheet)
            telling = (cell for cell in filled if cell and any(sort_cells([cell])))
            cells = list(islice(telling, SAMPLE_ROWS))
        numbers, texts = sort_cells(cells)
        if is_text := len(texts) > len(numbers):
            self.notes.append(
                f"{quote(column.text)} is not read as {name}, because it holds text "
                f"such as {quote(texts[0])}"
            )
        return not is_text
