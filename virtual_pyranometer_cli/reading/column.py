"""What a file says about one series of values, and what that series may hold."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cached_property
import re

from custom_components.virtual_pyranometer.engine import Channel

from .cells import sort_cells
from .header_rows import is_unit_row
from .headings import bracketed_unit, label_of, names_of, plain, short_name, units_in
from .sheet import INFLUX_VALUE, Sheet, cell_at
from .text_file import TextFile
from .units import ALL_UNITS, CLOUD, GHI, LIGHT, is_unit, scale_of, spelling

SEPARATOR = ":"
"""Joins the parts of a name, as in FILE:TAG:HEADING."""

_WORDS: dict[str, str] = {
    Channel.REFERENCE: "temp",
    Channel.FLUX: "temp",
    Channel.HUMIDITY: r"hum|(?<![a-z])rh(?![a-z])",
    Channel.PRESSURE: "press|baro",
    Channel.WIND: "wind",
    GHI: "ghi|solar|radia|pyrano",
    LIGHT: "light|lux|illum|power",
    CLOUD: "cloud",
}

VALUE_NAMES = frozenset({INFLUX_VALUE, "value", "val", "state", "reading", "mean"})


@dataclass(eq=False)
class Column:
    """A column of a wide table, or one series of a long table."""

    file: TextFile
    at: int
    text: str
    """The heading as it is written."""
    tags: tuple[str, ...]
    """What else tells it apart: the other rows of the header, or a series' keys."""
    titles: tuple[str, ...]
    """The texts that may be a standard name, such as `humidity`."""
    sample: list[str]
    row_unit: str | None = None
    """Its cell in a row of units."""
    likely_units: tuple[str, ...] = ()
    stacked: tuple[str, ...] = ()
    """The heading read together with the row above or below, as in `Solar Rad.`."""
    needs_stacked: bool = False
    """Whether the header's own row is not enough to tell the columns apart."""

    @cached_property
    def numbers(self) -> list[tuple[float, str]]:
        """Return the numbers among the first cells, with their units."""
        return sort_cells(self.sample)[0]

    @cached_property
    def is_text(self) -> bool:
        """Return whether the first cells hold more text than numbers."""
        return len(sort_cells(self.sample)[1]) > len(self.numbers)

    @cached_property
    def names(self) -> frozenset[str]:
        """Return the normalised names of the heading and of the tags."""
        texts = (self.text, *self.stacked, *self.tags)
        return frozenset(name for text in texts for name in names_of(text))

    @property
    def full_text(self) -> str:
        """Return the heading as a person would read it."""
        return self.stacked[0] if self.needs_stacked and self.stacked else self.text

    def known_unit(self, quantity: str) -> str | None:
        """Return a unit of the quantity that the header or the cells state."""
        return next((u for u in self.possible_units() if scale_of(quantity, u)), None)

    def unit(self, quantity: str) -> str | None:
        """Return the stated unit, even if it is none of the quantity's."""
        return self.known_unit(quantity) or self.row_unit or bracketed_unit(self.text)

    def is_called(self, name: str, *, or_file: bool = True) -> bool:
        """Return whether each part of a name is the heading, a tag or the file."""
        if plain(name) in self.names or (or_file and self._is_in(name)):
            return True
        return any(
            (plain(name[:at]) in self.names or self._is_in(name[:at]))
            and self.is_called(name[at + 1 :], or_file=or_file)
            for at, letter in enumerate(name)
            if letter == SEPARATOR
        )

    def short_names(self) -> Iterator[str]:
        """Yield names for `--column`, from the simplest to the most exact."""
        short, tags = short_name(self.text), list(filter(None, self.tags))
        own = [short_name(self.full_text), short, self.text.strip(), *tags]
        own += (f"{tag}{SEPARATOR}{short}" for tag in tags)
        own += (f"{a}{SEPARATOR}{b}" for a in tags for b in tags if a != b)
        own.append(SEPARATOR.join((*tags, short)))
        yield from filter(None, own)
        for file in self.file.aliases:
            yield from (f"{file}{SEPARATOR}{name}" for name in own if name)

    def _is_in(self, pattern: str) -> bool:
        pattern = pattern.strip().lower()
        aliases = map(str.lower, self.file.aliases)
        return any(name == pattern or fnmatchcase(name, pattern) for name in aliases)

    def possible_units(self) -> Iterator[str]:
        """Yield what may be its unit, the likeliest first."""
        yield from filter(None, (self.row_unit, *self.likely_units))
        yield from units_in(self.text)
        for tag in self.tags:
            yield from units_in(tag)
        yield from (unit for _, unit in self.numbers[:1] if unit)


def called(columns: Sequence[Column], name: str) -> list[Column]:
    """Return the columns of one file that a name stands for. A whole heading wins."""
    return [c for c in columns if plain(c.text) == plain(name)] or [
        c for c in columns if c.is_called(name, or_file=False)
    ]


def columns_of(sheet: Sheet) -> list[Column]:
    """Return a sheet's columns, with what all rows of its header say about each."""
    rows = sheet.header_rows
    # Above the header, one unit may be a remark that is not about its own column.
    above = rows.above if sum(map(is_unit, rows.above)) > 1 else []
    units = next(filter(is_unit_row, rows.below), [])
    others = [row for row in rows.below if row is not units]
    names = [plain(cell) for cell in sheet.header if cell.strip()]
    has_twins = len(set(names)) < len(names)
    upper, lower = [] if above else rows.above, next(filter(None, others), [])
    # Where the headings are enough to tell the columns apart, it is only a title.
    if not above and has_twins:
        # The name of a group stands only above its first column.
        groups = [cell.strip() for cell in rows.above]
        for at in range(1, len(groups)):
            groups[at] = groups[at] or groups[at - 1]
        others.insert(0, groups)
    return [
        Column(
            sheet.file,
            at,
            text,
            tuple(filter(None, (cell_at(row, at) for row in others))),
            tuple(filter(None, (text, label_of(text)))),
            sheet.sample(at),
            cell_at(units, at) if spelling(cell_at(units, at)) else None,
            tuple(filter(None, [cell_at(above, at)])),
            _stacked(cell_at(upper, at), text.strip(), cell_at(lower, at)),
            has_twins,
        )
        for at, text in enumerate(sheet.header)
    ]


def _stacked(upper: str, text: str, lower: str) -> tuple[str, ...]:
    pairs = [(upper, text)] * bool(upper) + [(text, lower)] * bool(lower)
    return tuple(" ".join(pair).strip() for pair in pairs)


def has_word(column: Column, quantity: str) -> bool:
    """Return whether a column's names mention the quantity."""
    pattern = _WORDS.get(quantity)
    return bool(pattern and any(re.search(pattern, name) for name in column.names))


def fits(column: Column, quantity: str) -> bool:
    """Return whether a column's names or its unit suit the quantity."""
    return has_word(column, quantity) or bool(column.known_unit(quantity))


def fits_another(column: Column, quantity: str) -> bool:
    """Return whether a column seems to hold something else."""
    return not fits(column, quantity) and any(fits(column, q) for q in ALL_UNITS)


def narrowed(columns: Sequence[Column], quantity: str) -> Sequence[Column]:
    """Return those of a sensor's columns that are likeliest to hold the quantity."""
    tests: list[Callable[[Column], bool]] = [
        lambda c: bool(c.numbers) and not c.is_text,
        lambda c: fits(c, quantity),
        lambda c: is_value(c) and not VALUE_NAMES.isdisjoint(c.tags),
    ]
    for test in tests:
        if len(columns) > 1:
            columns = list(filter(test, columns)) or columns
    return columns


def kinship(column: Column, others: Sequence[Column]) -> int:
    """Return how much a column shares with the closest other: its file and its tags."""
    return max(
        (
            1 + len(set(column.tags) & set(other.tags))
            for other in others
            if other.file is column.file
        ),
        default=0,
    )


def is_value(column: Column) -> bool:
    """Return whether a heading is as general as `value`."""
    return plain(short_name(column.text)) in VALUE_NAMES
