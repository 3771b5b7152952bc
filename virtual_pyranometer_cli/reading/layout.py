"""Finds the columns of each pair of thermometers in a header."""

from collections.abc import Collection
import re
from typing import NamedTuple

from custom_components.virtual_pyranometer.engine import (
    MOST_PAIRS,
    TEMPERATURES,
    Channel,
)

DIFFERENCE, VOLTAGE = "temperature_difference", "thermocouple_voltage"
RIG_COLUMNS = (*Channel, DIFFERENCE, VOLTAGE)
THERMOMETERS = (*TEMPERATURES, DIFFERENCE, VOLTAGE)
SIGNALS = (Channel.FLUX.value, DIFFERENCE, VOLTAGE)
"""The quantities that tell how warm an absorber is."""

_NUMBERED = re.compile(rf"({'|'.join(RIG_COLUMNS)})_?([0-9]{{1,9}})")


class LayoutError(ValueError):
    """The columns cannot be grouped into pairs."""

    def __init__(self, column: str, cause: str | None = None) -> None:
        super().__init__(column, cause)
        self.column = column
        self.cause = cause
        """None if the column is missing."""


class PairColumns(NamedTuple):
    """The names of the columns that hold one pair's readings."""

    number: int
    columns: dict[Channel, str]
    signal: str
    """The quantity in the flux column: a temperature, a difference or a voltage."""

    @property
    def is_differential(self) -> bool:
        """Return whether the flux column holds a temperature difference or voltage."""
        return self.signal != Channel.FLUX


def split_number(column: str) -> tuple[str, int | None]:
    """Return a column's quantity, and its pair number or None."""
    match = _NUMBERED.fullmatch(column)
    return (match[1], int(match[2])) if match else (column, None)


def pairs_of(columns: Collection[str]) -> list[PairColumns]:
    """Return the pairs, sorted by number.

    A flux column without a number belongs to pair 1. Any other column without a
    number is shared by all pairs that have no such column of their own.
    """
    found: dict[tuple[str, int | None], str] = {}
    for column in columns:
        quantity, number = split_number(column)
        if quantity in SIGNALS and number is None:
            number = 1
        if quantity in RIG_COLUMNS and (quantity, number) in found:
            raise LayoutError(column, f"is the same as {found[quantity, number]}")
        found[quantity, number] = column
    numbers = sorted(
        {n for quantity, n in found if n is not None and quantity in SIGNALS}
    )
    if len(numbers) > MOST_PAIRS:
        first_excess = _pair(found, numbers[MOST_PAIRS]).columns[Channel.FLUX]
        raise LayoutError(first_excess, f"a station has at most {MOST_PAIRS} pairs")
    return [_pair(found, number) for number in numbers or [1]]


def _pair(found: dict[tuple[str, int | None], str], number: int) -> PairColumns:
    signal = next((s for s in SIGNALS if (s, number) in found), Channel.FLUX.value)
    columns = {}
    for channel in Channel:
        quantity = signal if channel is Channel.FLUX else channel.value
        if column := found.get((quantity, number), found.get((quantity, None))):
            columns[channel] = column
        elif signal == Channel.FLUX and channel in (Channel.REFERENCE, Channel.FLUX):
            raise LayoutError(quantity if number == 1 else f"{quantity}_{number}")
    return PairColumns(number, columns, signal)
