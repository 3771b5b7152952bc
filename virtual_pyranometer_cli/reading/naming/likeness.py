"""Judges what a column may hold, from its names, its unit and its first values."""

from collections.abc import Callable, Sequence
import re

from custom_components.virtual_pyranometer.engine import Channel

from ..tables.column import Column
from ..tables.keys import VALUE_NAMES, is_value
from ..units import ALL_UNITS, CLOUD, GHI, LIGHT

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
