"""Finds the quantity and the unit of each column."""

from collections.abc import Iterator, Sequence

from ..errors import CommandError
from .headings import (
    DATE,
    OTHER_TIMES,
    TIME,
    Heading,
    heading_of,
    plain,
    resembled,
    resembled_witness,
    witness_of,
)
from .hints import Hints
from .sheet import Sheet, quote
from .units import ALL_UNITS, LIGHT, UNITS, WITNESSES, Scale, scale_of

# A choice: in a message, the list of all columns may be this many times as long as a
# single quoted cell.
_HEADER_QUOTE_FACTOR = 6


class Header:
    """The columns of a file, or the entities of a history download."""

    def __init__(self, sheet: Sheet, cells: Sequence[str], hints: Hints) -> None:
        self._sheet, self.cells, self._hints = sheet, cells, hints
        self.headings = [heading_of(cell) for cell in cells]
        chosen = {self._find(source): name for name, source in hints.columns.items()}
        for at, heading in enumerate(self.headings):
            if at in chosen:
                self.headings[at] = Heading(chosen[at], _stated_unit(cells[at]))
            elif heading.name in hints.columns:
                self.headings[at] = Heading("")
        self.names = [heading.name for heading in self.headings]
        for heading in self.headings:
            is_known = heading.quantity in UNITS or heading.name == TIME
            if is_known and self.names.count(heading.name) > 1:
                raise self.error(heading.name, "appears twice in the header")

    def find_witnesses(self) -> dict[str, int]:
        """Give the witnesses their standard names, and return their indexes."""
        for at, cell in enumerate(self.cells):
            is_free = self.headings[at] == heading_of(cell)
            if (
                is_free
                and (found := witness_of(cell))
                and found.name not in self._hints.columns
            ):
                self.headings[at], self.names[at] = found, found.name
        for name in WITNESSES:
            if self.names.count(name) > 1:
                cause = (
                    f"appears twice in the header; choose with --column={name}=ITS_NAME"
                )
                raise self.error(name, cause)
        return {name: self.index(name) for name in WITNESSES if name in self.names}

    def index(self, name: str) -> int:
        """Return the index of a column. Raise CommandError if it is missing."""
        if name not in self.names:
            raise self.error(
                name,
                f"missing from the file, which has "
                f"{quote(', '.join(self.cells), _HEADER_QUOTE_FACTOR)}; "
                f"to use one of these, say --column={name}=ITS_NAME",
            )
        return self.names.index(name)

    def time_at(self) -> list[int]:
        """Return the index of the time column, or of the date and the time columns."""
        if DATE in self.names and TIME in self.names:
            date_at, time_at = self.index(DATE), self.index(TIME)
            _, cells = next(iter(self._sheet), (0, []))
            # The date column is needed only if the time starts with the hour.
            if ":" in "".join(cells[time_at : time_at + 1]).strip()[:3]:
                return [date_at, time_at]
        return [
            self.index(next((n for n in (TIME, *OTHER_TIMES) if n in self.names), TIME))
        ]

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

    def near_misses(self, *, of_witnesses: bool) -> Iterator[str]:
        """Yield a note for each unused column whose name resembles a missing one."""
        present = {heading.quantity for heading in self.headings}
        for cell, heading in zip(self.cells, self.headings, strict=True):
            if heading.quantity in ALL_UNITS:
                continue
            meant = resembled(heading)
            if meant is None and of_witnesses:
                meant = resembled_witness(heading)
            if meant not in (None, *present):
                yield f"{quote(cell)} is not read without --column={meant}=ITS_NAME"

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
        return self._sheet.error(self._sheet.header_row, column, cause)

    def _find(self, source: str) -> int:
        for normalise in (plain, _without_unit):
            found = [
                at
                for at, cell in enumerate(self.cells)
                if normalise(cell) == plain(source)
            ]
            if len(found) > 1:
                raise self.error(quote(source), "appears twice in the header")
            if found:
                return found[0]
        cause = (
            "missing from the file, which has "
            f"{quote(', '.join(self.cells), _HEADER_QUOTE_FACTOR)}"
        )
        raise self.error(quote(source), cause)


def _without_unit(cell: str) -> str:
    return plain(cell.replace("[", "(").partition("(")[0])


def _stated_unit(cell: str) -> str | None:
    """Return the unit at the end of a heading, even if its name is unknown."""
    _, bracket, rest = cell.replace("[", "(").rpartition("(")
    if bracket:
        return rest.strip(")] ")
    return cell[cell.index("°") :] if "°" in cell else heading_of(cell).unit
