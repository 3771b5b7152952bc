"""Gives the columns of all files their standard names and their units."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import islice

from custom_components.virtual_pyranometer.engine import Channel

from ..errors import CommandError
from .cells import sort_cells
from .column import Column, called, fits_another, kinship, narrowed
from .headings import (
    SIGNALS,
    TIME,
    Heading,
    heading_of,
    plain,
    resembled,
    resembled_witness,
    short_name,
    witness_of,
)
from .hints import Hints
from .long_table import LongTable
from .sheet import SAMPLE_ROWS, cell_at, quote
from .suggestions import flag_for, not_found
from .table import Table
from .text_file import TextFile
from .units import ALL_UNITS, LIGHT, UNITS, WITNESSES, Scale, scale_of

_OF_THE_AIR = (Channel.HUMIDITY, Channel.PRESSURE, Channel.WIND)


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


def choose(tables: Sequence[Table], flags: Mapping[str, str]) -> dict[Column, Heading]:
    """Return the standard name of each column that has one. Raises CommandError."""
    found: defaultdict[str, list[Column]] = defaultdict(list)
    for name, source in flags.items():
        if name != TIME:
            found[name] = _named(tables, source, Heading(name).quantity)
            if not found[name]:
                raise not_found(tables, name, source)
    taken = {column for columns in found.values() for column in columns}
    stated: dict[Column, str | None] = {}
    for table in tables:
        for heading, column in _standard(table, taken):
            if heading.name not in flags:
                found[heading.name].append(column)
                stated[column] = heading.unit
    long_files = {t.sheet.file for t in tables if isinstance(t, LongTable)}
    _prefer_the_shield(found, flags, long_files)
    return _one_for_each_file(tables, found, flags, stated)


def _one_for_each_file(
    tables: Sequence[Table],
    found: Mapping[str, list[Column]],
    flags: Mapping[str, str],
    stated: Mapping[Column, str | None],
) -> dict[Column, Heading]:
    chosen: dict[Column, Heading] = {}
    for name, columns in found.items():
        quantity = Heading(name).quantity
        for table in tables:
            own = narrowed([c for c in columns if c.file is table.sheet.file], quantity)
            if len(own) > 1:
                trouble = "appears twice in the header"
                if isinstance(table, LongTable):
                    trouble = f"fits {len(own)} series"
                options = " or ".join(flag_for(tables, name, c, own) for c in own[:2])
                raise table.sheet.header_error(
                    quote(flags[name]) if name in flags else name,
                    f"{trouble}; choose with {options}",
                )
            for column in own:
                if column in chosen:
                    example = flag_for(tables, name, column, columns)
                    raise table.sheet.header_error(
                        quote(column.text),
                        f"cannot be both {chosen[column].name} and {name}; give each "
                        f"its own column, as in {example}",
                    )
                unit = stated.get(column) or column.unit(quantity)
                chosen[column] = Heading(name, unit)
    return chosen


def _named(tables: Sequence[Table], source: str, quantity: str) -> list[Column]:
    """Return the columns that a flag names. A file's name alone is the last resort."""
    found = [called(table.columns, source) for table in tables]
    if not any(found):
        found = [
            [
                column
                for column in table.columns
                if column.is_called(source)
                and column not in table.times
                and not fits_another(column, quantity)
            ]
            for table in tables
        ]
    return [column for own in found for column in narrowed(own, quantity)]


def _standard(table: Table, taken: set[Column]) -> list[tuple[Heading, Column]]:
    """Return the columns that have a standard name of their own."""
    free = [column for column in table.columns if column not in taken]
    found = []
    for column in free:
        headings = (heading_of(title) for title in column.titles)
        if heading := next((h for h in headings if h.quantity in UNITS), None):
            found.append((heading, column))
    if all(heading.name != Channel.HUMIDITY for heading, _ in found):
        spelt_out = [
            column
            for column in free
            if plain(short_name(column.text)) == "relative_humidity"
            and column.known_unit(Channel.HUMIDITY)
        ]
        if len(spelt_out) == 1:
            found.append((Heading(Channel.HUMIDITY.value), spelt_out[0]))
    return found


def _prefer_the_shield(
    found: dict[str, list[Column]], flags: Mapping[str, str], long_files: set[TextFile]
) -> None:
    """Drop the air's columns of the absorber's own logger, which the sun heats."""

    def of(*quantities: str) -> list[Column]:
        names = (name for name in found if Heading(name).quantity in quantities)
        return [column for name in names for column in found[name]]

    shields, absorbers = of(Channel.REFERENCE), of(*SIGNALS)
    for name, columns in found.items():
        if name not in _OF_THE_AIR:
            continue
        if not shields:
            # Without a pair, the error to show is that its columns are missing.
            found[name] = columns if absorbers else columns[:1]
            continue
        kept = [c for c in columns if kinship(c, absorbers) <= kinship(c, shields)]
        # The only such column beside the shield's is the shield's, whatever its tags.
        is_beside = any(
            kinship(c, shields) and c.file not in long_files for c in columns
        )
        if not kept and (is_beside or name in flags or name != Channel.HUMIDITY):
            continue
        # Within one file, the series or the group of the shield wins.
        found[name] = [
            column
            for column in kept
            if kinship(column, shields)
            == max(kinship(c, shields) for c in kept if c.file is column.file)
        ]
