"""Gives the columns of all files their standard names."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from custom_components.virtual_pyranometer.engine import Channel

from ..headings import TIME, Heading, heading_of, plain, short_name
from ..layout import SIGNALS
from ..tables.column import Column, called
from ..tables.long_table import LongTable
from ..tables.sheet import quote
from ..tables.table import Table
from ..text_file import TextFile
from ..units import UNITS
from .likeness import fits_another, kinship, narrowed
from .suggestions import flag_for, not_found

_OF_THE_AIR = (Channel.HUMIDITY, Channel.PRESSURE, Channel.WIND)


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
